//! Counts of chunks, and the rates that follow from them.

/// Chunks counted as `conlleval` counts them: one is correct if its label and both its ends are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChunkCounts {
    /// Chunks in the gold corpus.
    pub gold: usize,
    /// Chunks that the model found.
    pub predicted: usize,
    /// Chunks in both.
    pub correct: usize,
}

impl ChunkCounts {
    /// The share of the predicted chunks that are correct.
    pub fn precision(&self) -> f64 {
        percent(self.correct, self.predicted)
    }

    /// The share of the gold chunks that were found.
    pub fn recall(&self) -> f64 {
        percent(self.correct, self.gold)
    }

    /// The harmonic mean of precision and recall.
    pub fn f1(&self) -> f64 {
        percent(2 * self.correct, self.gold + self.predicted)
    }
}

pub(super) fn percent(part: usize, whole: usize) -> f64 {
    if whole == 0 {
        0.0
    } else {
        100.0 * part as f64 / whole as f64
    }
}
