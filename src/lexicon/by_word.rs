//! Remembering something about each word, by the numbers that a network has given the words already.
//!
//! Common words have low numbers, so a plain array by number stays in the processor's cache, where a hash table
//! of the same words would not.

/// The numbers of a sentence's words. Equal forms have equal numbers.
#[derive(Clone, Copy)]
pub(crate) struct WordNumbers<'n> {
    pub of_tokens: &'n [u32],
    /// How many numbers are in use.
    pub count: usize,
    pub cuts: Cuts,
}

/// How the numbering has been cut back, to give the higher numbers to other words.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Cuts {
    count: u64,
    /// No number below this has changed its word.
    lowest: usize,
}

impl Cuts {
    pub fn add(&mut self, kept: usize) {
        self.lowest = match self.count {
            0 => kept,
            _ => kept.min(self.lowest),
        };
        self.count += 1;
    }
}

#[derive(Default)]
pub(super) struct ByWord<T> {
    values: Vec<T>,
    cuts: Cuts,
}

impl<T: Copy + Default> ByWord<T> {
    /// A value for each of `numbers`, which is the default for a word that has been given none.
    #[inline]
    pub fn values(&mut self, numbers: WordNumbers) -> &mut [T] {
        if self.cuts != numbers.cuts {
            self.cuts = numbers.cuts;
            self.values.truncate(numbers.cuts.lowest);
        }
        self.values.resize(numbers.count, T::default());
        &mut self.values
    }
}
