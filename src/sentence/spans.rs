//! A sentence's layers of spans: its chunks, its constituents and its entities.

use std::ops::Range;

use super::{Alternative, Chunk, ChunkData, Sentence, chunk_tags};
use crate::error::{Error, Result};
use crate::layers::{Layer, LayerSet};
use crate::span::Span;

impl Sentence {
    /// The chunks, in order. They never overlap.
    pub fn chunks(&self) -> impl ExactSizeIterator<Item = Chunk<'_>> + DoubleEndedIterator {
        self.spans(Layer::Chunks)
    }

    /// The chunks of every level, outer ones first, if the model [nests](crate::Model::nests).
    pub fn constituents(&self) -> impl ExactSizeIterator<Item = Chunk<'_>> + DoubleEndedIterator {
        self.spans(Layer::Constituents)
    }

    /// The names, dates and amounts, in order, if the decoder was [asked](crate::Decoder::entities) for them.
    ///
    /// ```
    /// # #[cfg(feature = "english")] {
    /// let sentences = chunkfst::Model::english().decoder().entities(true).text("She left Bank of America.")?;
    /// let name = sentences[0].entities().next().unwrap();
    /// assert_eq!((&*name.text(), name.label()), ("Bank of America", "ORG"));
    /// # }
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub fn entities(&self) -> impl ExactSizeIterator<Item = Chunk<'_>> + DoubleEndedIterator {
        self.spans(Layer::Entities)
    }

    /// The cost in nats of the path that chunked this sentence, once it is decoded.
    pub fn cost(&self) -> Option<f64> {
        self.layers.span_layer(Layer::Chunks)?.cost
    }

    /// The cheapest distinct chunkings, best first, if the decoder was asked for them.
    pub fn alternatives(&self) -> impl ExactSizeIterator<Item = Alternative<'_>> {
        self.alternatives_of(Layer::Chunks)
    }

    /// The same as [`alternatives`](Sentence::alternatives), whose chunks are entities.
    pub fn entity_alternatives(&self) -> impl ExactSizeIterator<Item = Alternative<'_>> {
        self.alternatives_of(Layer::Entities)
    }

    pub(crate) fn spans(
        &self,
        layer: Layer,
    ) -> impl ExactSizeIterator<Item = Chunk<'_>> + DoubleEndedIterator {
        self.layers.spans(layer).iter().map(|&data| Chunk {
            sentence: self,
            data,
        })
    }

    pub(crate) fn alternatives_of(
        &self,
        layer: Layer,
    ) -> impl ExactSizeIterator<Item = Alternative<'_>> {
        let choices = self
            .layers
            .span_layer(layer)
            .map_or(&[][..], |spans| &spans.alternatives);
        choices.iter().map(|choice| Alternative {
            sentence: self,
            choice,
        })
    }

    /// Adds a chunk over tokens that come after those of every chunk so far. An empty label is `X`.
    pub fn push_chunk(&mut self, tokens: Range<usize>, label: &str) -> Result<()> {
        let free = self.chunks().last().map_or(0, |chunk| chunk.tokens().end)..self.len();
        if tokens.is_empty() || tokens.start < free.start || tokens.end > free.end {
            return Err(Error::input(
                format!("a chunk of some tokens in {free:?}"),
                format!("{tokens:?}"),
            ));
        }
        self.add_chunk(tokens, label);
        Ok(())
    }

    /// Replaces the chunks with those that one chunk tag for each token spells, in any [`Scheme`](super::Scheme).
    pub fn set_chunk_tags(&mut self, tags: &[impl AsRef<str>]) -> Result<()> {
        if tags.len() != self.len() {
            return Err(Error::input(
                format!("{} chunk tags", self.len()),
                tags.len(),
            ));
        }
        self.clear_chunks();
        self.mark_as_chunked();
        let mut reader = chunk_tags::ChunkReader::new(Layer::Chunks);
        for (token, tag) in tags.iter().enumerate() {
            let field = Span::append(&mut self.text, tag.as_ref());
            reader.read(self, token, field)?;
        }
        Ok(())
    }

    pub(crate) fn add_chunk(&mut self, tokens: Range<usize>, label: &str) {
        let label = Span::append(&mut self.text, if label.is_empty() { "X" } else { label });
        self.layers
            .spans_mut(Layer::Chunks)
            .best
            .push(ChunkData::new(tokens, label));
    }

    /// Whether the source marks chunks, so that having none is itself information.
    pub(crate) fn is_chunked(&self) -> bool {
        self.layers.has(Layer::Chunks)
    }

    pub(crate) fn mark_as_chunked(&mut self) {
        self.layers.spans_mut(Layer::Chunks);
    }

    /// Removes the chunks. A compiler then learns only tags from this sentence.
    pub fn clear_chunks(&mut self) {
        self.layers
            .remove(LayerSet::of(&[Layer::Chunks, Layer::Constituents]));
    }

    /// Keeps only the spans of `layer` whose label passes `keep`, in the alternatives too. Where chunks nest, the
    /// chunks become the outermost constituents that are kept.
    pub(crate) fn retain_spans(&mut self, layer: Layer, keep: &dyn Fn(&str) -> bool) {
        if !self.layers.has(layer) {
            return;
        }
        let spans = self.layers.spans_mut(layer);
        let alternatives = spans
            .alternatives
            .iter_mut()
            .map(|choice| &mut choice.chunks);
        for list in alternatives.chain([&mut spans.best]) {
            list.retain(|span| keep(&self.text[span.label.range()]));
        }
        if layer == Layer::Chunks && self.layers.has(Layer::Constituents) {
            self.retain_spans(Layer::Constituents, keep);
            self.layers.spans_mut(Layer::Chunks).best = self.outermost_constituents();
        }
    }

    /// A constituent that is also a flat chunk is given as that chunk, which may have a confidence.
    fn outermost_constituents(&self) -> Vec<ChunkData> {
        let flat = self.layers.spans(Layer::Chunks);
        let mut outermost: Vec<ChunkData> = Vec::new();
        for constituent in self.layers.spans(Layer::Constituents) {
            if outermost
                .last()
                .is_none_or(|last| last.tokens.end <= constituent.tokens.start)
            {
                let next =
                    flat.partition_point(|chunk| chunk.tokens.start < constituent.tokens.start);
                let same = flat
                    .get(next)
                    .filter(|chunk| chunk.tokens == constituent.tokens);
                outermost.push(*same.unwrap_or(constituent));
            }
        }
        outermost
    }

    /// A copy whose chunks are the spans of `layer`, for whatever shows one layer of spans.
    pub(crate) fn with_chunks_from(&self, layer: Layer) -> Sentence {
        let mut copy = self.clone();
        copy.layers
            .remove(LayerSet::of(&[layer, Layer::Constituents]));
        copy.layers.spans_mut(Layer::Chunks).best = self.layers.spans(layer).to_vec();
        copy
    }

    /// The sentence as runs of tokens: each chunk with its label, and each other token alone with none.
    pub(crate) fn segments(&self) -> impl Iterator<Item = (Range<usize>, Option<&str>)> {
        let mut chunks = self.layers.spans(Layer::Chunks).iter().peekable();
        let mut at = 0;
        std::iter::from_fn(move || {
            let chunk = chunks.next_if(|chunk| chunk.tokens.start as usize == at);
            let tokens = chunk.map_or(at..at + 1, |chunk| chunk.tokens.range());
            at = tokens.end;
            (tokens.start < self.len()).then(|| (tokens, chunk.map(|chunk| self.str(chunk.label))))
        })
    }
}
