//! Writing what a search found into a sentence.

use std::ops::Range;

use crate::decode::{Mark, Path, Trellis, chunk_spans};
use crate::lexicon::{NO_TAG, TagId};
use crate::sentence::{Choice, ChunkData, Sentence};
use crate::span::Span;
use crate::wfst::Label;

/// What a stage's output labels mean for one sentence.
pub(super) struct Outputs<'m> {
    pub by_label: &'m [(TagId, Span)],
    /// Where the model's names start in the sentence's text.
    pub names: u32,
}

impl Outputs<'_> {
    pub fn write_tags(
        &self,
        marks: &[Mark],
        spans: &[Span],
        tags: &mut [TagId],
        sentence: &mut Sentence,
    ) {
        for ((mark, tag), token) in marks
            .iter()
            .zip(tags)
            .zip(&mut sentence.tokens)
            .filter(|((_, tag), _)| **tag == NO_TAG)
        {
            *tag = self.by_label[mark.tag.0 as usize].0;
            token.tag = spans[*tag as usize].shifted(self.names);
        }
    }

    fn chunk(&self, tokens: Range<usize>, bracket: Label) -> ChunkData {
        ChunkData::new(
            tokens,
            self.by_label[bracket.0 as usize].1.shifted(self.names),
        )
    }

    /// Every candidate is written and then kept or not, since branches on brackets mispredict.
    #[inline(never)]
    pub fn write_chunks(
        &self,
        path: &Path,
        brackets: &mut Vec<(u32, Label)>,
        sentence: &mut Sentence,
    ) {
        let spans = path.spans(brackets);
        let chunks = &mut sentence.chunks;
        chunks.resize(spans.len(), ChunkData::new(0..0, Span::default()));
        let mut count = 0;
        for (tokens, bracket) in spans {
            let chunk = self.chunk(tokens, bracket);
            (chunks[count].tokens, chunks[count].label) = (chunk.tokens, chunk.label);
            count += usize::from(!chunk.label.is_empty());
        }
        chunks.truncate(count);
        sentence.cost = Some(path.cost.nats());
    }

    pub fn write_extras(
        &self,
        path: &Path,
        trellis: &Trellis,
        n_best: usize,
        confidence: bool,
        keep: &dyn Fn(Label) -> bool,
        sentence: &mut Sentence,
    ) {
        let spans = chunk_spans(path.marks.iter().map(|mark| mark.bracket));
        let best: Vec<_> = spans
            .filter(|(_, bracket)| {
                !self.by_label[bracket.0 as usize].1.is_empty() && keep(*bracket)
            })
            .collect();
        let mut chunkings = trellis.n_best(n_best, keep);
        // Among chunkings of equal cost, the one that plain decoding gives comes first.
        chunkings.retain(|(_, chunks)| *chunks != best);
        chunkings.insert(0, (path.cost, best));
        chunkings.truncate(n_best.max(1));
        let posteriors = confidence.then(|| trellis.posteriors());
        for (cost, spans) in chunkings {
            let chunk = |(tokens, bracket): (Range<usize>, Label)| ChunkData {
                confidence: posteriors
                    .as_ref()
                    .and_then(|posteriors| posteriors.of(tokens.clone(), bracket))
                    .map(|confidence| confidence as f32),
                ..self.chunk(tokens, bracket)
            };
            sentence.choices.push(Choice {
                chunks: spans.into_iter().map(chunk).collect(),
                cost: cost.nats(),
                probability: posteriors
                    .as_ref()
                    .and_then(|posteriors| posteriors.of_path(cost)),
            });
        }
        sentence.chunks.clone_from(&sentence.choices[0].chunks);
        sentence.choices.truncate(n_best);
    }
}
