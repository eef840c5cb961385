//! The values of a sentence's layers. All are stored alike, by their [`Shape`].
//!
//! A label is a [`Span`] of the sentence's text. A layer that is removed keeps its memory for the next sentence.

use std::ops::Range;

use crate::layers::{Layer, LayerSet, Shape};
use crate::span::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Layers {
    /// By layer, as far as any has been used.
    values: Vec<Values>,
    /// The layers that the sentence has. One of spans may be here with no span, which is itself information.
    present: LayerSet,
    /// The layers that a decoder wrote. The input brought the others.
    predicted: LayerSet,
    /// The layers that a decoder was asked for, which output shows.
    shown: LayerSet,
}

#[derive(Clone, Debug)]
enum Values {
    Labels(Vec<Span>),
    Spans(SpanLayer),
    Heads(Vec<Option<u32>>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SpanLayer {
    pub best: Vec<ChunkData>,
    /// The cost of the path that wrote them, if one did.
    pub cost: Option<f64>,
    pub alternatives: Vec<Choice>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ChunkData {
    pub tokens: Span,
    pub label: Span,
    pub confidence: Option<f32>,
    /// The head token of a constituent. A flat chunk's is found when it is asked for.
    pub head: Option<u32>,
}

impl ChunkData {
    #[inline]
    pub fn new(tokens: Range<usize>, label: Span) -> ChunkData {
        ChunkData {
            tokens: Span::new(tokens.start, tokens.end),
            label,
            confidence: None,
            head: None,
        }
    }
}

/// One of the N best chunkings.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub chunks: Vec<ChunkData>,
    pub cost: f64,
    pub probability: Option<f64>,
}

impl Layers {
    #[inline]
    pub fn has(&self, layer: Layer) -> bool {
        self.present.has(layer)
    }

    /// The layers that the input brought.
    pub fn given(&self) -> LayerSet {
        self.present.without(self.predicted)
    }

    pub fn shown(&self) -> LayerSet {
        self.shown.within(self.present)
    }

    /// Removes every layer but the `kept` ones.
    pub fn retain(&mut self, kept: LayerSet) {
        self.remove(self.present.without(kept));
    }

    pub fn remove(&mut self, layers: LayerSet) {
        self.present = self.present.without(layers);
        self.predicted = self.predicted.without(layers);
        self.shown = self.shown.without(layers);
    }

    /// Records that a decoder has written all but the `given` layers, and was asked for the `wanted` ones.
    pub fn finish_decoding(&mut self, given: LayerSet, wanted: LayerSet) {
        self.predicted = self.present.without(given);
        self.shown = wanted;
    }

    #[inline]
    fn get(&self, layer: Layer) -> Option<&Values> {
        self.values.get(layer as usize).filter(|_| self.has(layer))
    }

    /// The values of `layer`, which is added with none if the sentence lacks it.
    #[inline]
    fn get_or_add(&mut self, layer: Layer) -> &mut Values {
        while self.values.len() <= layer as usize {
            self.values
                .push(match Layer::ALL[self.values.len()].declaration().shape {
                    Shape::Labels => Values::Labels(Vec::new()),
                    Shape::Spans => Values::Spans(SpanLayer::default()),
                    Shape::Heads(_) => Values::Heads(Vec::new()),
                });
        }
        let values = &mut self.values[layer as usize];
        if !self.present.has(layer) {
            self.present = self.present.with(layer, true);
            match values {
                Values::Labels(labels) => labels.clear(),
                Values::Heads(heads) => heads.clear(),
                Values::Spans(spans) => {
                    spans.best.clear();
                    spans.alternatives.clear();
                    spans.cost = None;
                }
            }
        }
        values
    }

    /// One label for each token, or none if the sentence lacks `layer`. An empty label is a missing one.
    #[inline]
    pub fn labels(&self, layer: Layer) -> &[Span] {
        match self.get(layer) {
            Some(Values::Labels(labels)) => labels,
            _ => &[],
        }
    }

    /// One head for each token, or none if the sentence lacks `layer`.
    pub fn heads(&self, layer: Layer) -> &[Option<u32>] {
        match self.get(layer) {
            Some(Values::Heads(heads)) => heads,
            _ => &[],
        }
    }

    pub fn span_layer(&self, layer: Layer) -> Option<&SpanLayer> {
        match self.get(layer) {
            Some(Values::Spans(spans)) => Some(spans),
            _ => None,
        }
    }

    /// The best spans of `layer`, in order.
    #[inline]
    pub fn spans(&self, layer: Layer) -> &[ChunkData] {
        self.span_layer(layer).map_or(&[], |spans| &spans.best)
    }

    pub fn labels_mut(&mut self, layer: Layer) -> &mut Vec<Span> {
        match self.get_or_add(layer) {
            Values::Labels(labels) => labels,
            _ => unreachable!("{layer:?} is no layer of labels"),
        }
    }

    pub fn heads_mut(&mut self, layer: Layer) -> &mut Vec<Option<u32>> {
        match self.get_or_add(layer) {
            Values::Heads(heads) => heads,
            _ => unreachable!("{layer:?} is no layer of heads"),
        }
    }

    #[inline]
    pub fn spans_mut(&mut self, layer: Layer) -> &mut SpanLayer {
        match self.get_or_add(layer) {
            Values::Spans(spans) => spans,
            _ => unreachable!("{layer:?} is no layer of spans"),
        }
    }
}

impl SpanLayer {
    /// Adds those of `others` that overlap none of its own.
    pub fn add_beside(&mut self, mut others: Vec<ChunkData>) {
        others.retain(|other| {
            let next = self
                .best
                .partition_point(|own| own.tokens.end <= other.tokens.start);
            self.best
                .get(next)
                .is_none_or(|own| own.tokens.start >= other.tokens.end)
        });
        self.best.append(&mut others);
        self.best.sort_by_key(|span| span.tokens.start);
    }
}
