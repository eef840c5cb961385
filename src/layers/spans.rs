//! Labelled runs of tokens that do not overlap. The output `[X` opens one, and any bracket closes it.

use super::path::Decoded;
use crate::sentence::{ChunkData, Sentence};
use crate::span::Span;

pub(super) fn write(decoded: &mut Decoded, layer: usize, sentence: &mut Sentence) {
    let all = &mut sentence.layers.spans;
    all.resize_with(all.len().max(layer + 1), Vec::new);
    fill(decoded, &mut all[layer]);
}

/// Chunks are spans that input may bring too, and their path's cost is the sentence's.
pub(super) fn write_chunks(decoded: &mut Decoded, _: usize, sentence: &mut Sentence) {
    fill(decoded, &mut sentence.layers.chunks);
    sentence.layers.cost = Some(decoded.path.cost.nats());
}

pub(super) fn write_entities(decoded: &mut Decoded, _: usize, sentence: &mut Sentence) {
    fill(decoded, &mut sentence.layers.entities);
    sentence.layers.has_entities = true;
}

/// Every candidate is written and then kept or not, since branches on brackets mispredict.
fn fill(decoded: &mut Decoded, spans: &mut Vec<ChunkData>) {
    let candidates = decoded.path.spans(decoded.brackets);
    spans.clear();
    spans.resize(candidates.len(), ChunkData::new(0..0, Span::default()));
    let mut count = 0;
    for (tokens, bracket) in candidates {
        let label = decoded.outputs[bracket.0 as usize]
            .name
            .shifted(decoded.names);
        (spans[count].tokens, spans[count].label) = (Span::new(tokens.start, tokens.end), label);
        count += usize::from(!label.is_empty());
    }
    spans.truncate(count);
}
