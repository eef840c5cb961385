//! The chunkings beyond the best, and the confidence in each chunk.

use std::ops::Range;

use super::read_back::Decoded;
use crate::decode::{Trellis, chunk_spans};
use crate::sentence::{Choice, ChunkData, Sentence};
use crate::wfst::{Cost, Label};

/// What a decoder is to add to its chunks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    pub n_best: usize,
    pub confidence: bool,
    /// Whether confidence is wanted only to four places.
    pub is_rounded: bool,
    /// In place of the others: find how likely each token is to lie in a span with one of these labels.
    pub by_token: Option<Vec<String>>,
    /// The labels by which alternatives must differ, if not all.
    pub only: Option<Vec<String>>,
}

impl Extras {
    pub fn are_wanted(&self) -> bool {
        self.n_best > 0 || self.confidence || self.by_token.is_some()
    }

    /// The best spans, and then the alternatives to them. `only` counts if they are `in_focus`.
    pub(super) fn choices(
        &self,
        decoded: &Decoded,
        trellis: &Trellis,
        sentence: &Sentence,
        in_focus: bool,
    ) -> Vec<Choice> {
        let is_wanted = |label: &str| {
            self.only
                .as_ref()
                .filter(|_| in_focus)
                .is_none_or(|only| only.iter().any(|wanted| wanted == label))
        };
        let keep = |bracket: Label| is_wanted(sentence.str(decoded.name(bracket)));
        let spans = chunk_spans(decoded.path.marks.iter().map(|mark| mark.bracket));
        let best = Vec::from_iter(
            spans.filter(|&(_, bracket)| !decoded.name(bracket).is_empty() && keep(bracket)),
        );
        let mut chunkings = trellis.n_best(self.n_best, &keep);
        // Among chunkings of equal cost, the one that plain decoding gives comes first.
        chunkings.retain(|(_, chunks)| *chunks != best);
        chunkings.insert(0, (decoded.path.cost, best));
        chunkings.truncate(self.n_best.max(1));
        let posteriors = self.confidence.then(|| trellis.posteriors());
        let chunk = |(tokens, bracket): (Range<usize>, Label)| {
            let confidence = posteriors
                .as_ref()
                .and_then(|all| all.of(tokens.clone(), bracket));
            ChunkData {
                confidence: confidence.map(|it| it as f32),
                ..ChunkData::new(tokens, decoded.name(bracket))
            }
        };
        let choice = |(cost, spans): (Cost, Vec<_>)| Choice {
            chunks: spans.into_iter().map(chunk).collect(),
            cost: cost.nats(),
            probability: posteriors.as_ref().and_then(|all| all.of_path(cost)),
        };
        chunkings.into_iter().map(choice).collect()
    }
}
