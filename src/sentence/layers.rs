//! What is known of a sentence's tokens, beyond their tags.

use std::ops::Range;

use super::{HeadRules, Tree};
use crate::span::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Layers {
    /// Empty, or one for each token. An empty one is none.
    pub lemmas: Vec<Span>,
    /// Whether a decoder was asked for those, so that output shows them.
    pub shows_lemmas: bool,
    pub chunks: Vec<ChunkData>,
    /// Whether the source marks chunks, so that having none is itself information.
    pub chunked: bool,
    /// The cost of the chunks, the alternatives to them, and the rules for their heads.
    pub cost: Option<f64>,
    pub choices: Vec<Choice>,
    pub heads: Option<HeadRules>,
    pub tree: Option<Tree>,
    /// The chunks of every level, outer ones first, if a model that nests has found them.
    pub constituents: Option<Vec<ChunkData>>,
    /// Whether those make a full parse, whose root is no constituent of its own.
    pub is_parse: bool,
    pub entities: Vec<ChunkData>,
    /// Whether a decoder has looked for those, and the alternatives to them.
    pub has_entities: bool,
    pub entity_choices: Vec<Choice>,
    /// Each of these is empty, or has one for each token. The root has no governor.
    pub universal_tags: Vec<Span>,
    pub governors: Vec<Option<u32>>,
    pub relations: Vec<Span>,
    /// Every other layer of spans, by its number.
    pub spans: Vec<Vec<ChunkData>>,
}

impl Layers {
    /// Removes the layers that are found only on request.
    pub fn clear_entities_and_tree(&mut self) {
        self.entities.clear();
        self.has_entities = false;
        self.entity_choices.clear();
        self.universal_tags.clear();
        self.governors.clear();
        self.relations.clear();
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ChunkData {
    pub tokens: Span,
    pub label: Span,
    pub confidence: Option<f32>,
    /// The head token of a constituent. That of a flat chunk is found when it is asked for.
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
