//! The layers of a sentence, and how each is read back from a path.
//!
//! A stage names the layers that it needs and those that it writes. A decoder runs only the stages that lead to the
//! layers that were asked for.

mod path;
mod spans;
mod tags;
pub(crate) mod tree;

pub(crate) use path::{Decoded, Output, ReadBack};

use crate::sentence::{ChunkData, Sentence};

macro_rules! layers {
    ($($(#[$doc:meta])* $layer:ident = $name:literal => $read_back:expr,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Layer {
            $($(#[$doc])* $layer,)+
        }

        impl Layer {
            /// Each layer, its name in a model file, and how a path writes it, if one does.
            const ALL: &[(Layer, &str, Option<ReadBack>)] = &[$((Layer::$layer, $name, $read_back),)+];
        }
    };
}

layers! {
    Tags = "tags" => Some(tags::write),
    Lemmas = "lemmas" => None,
    Chunks = "chunks" => Some(spans::write_chunks),
    /// The chunks of every level, in a model that nests them.
    Constituents = "constituents" => None,
    Phrases = "phrases" => Some(spans::write),
    /// The same, joined with their own prepositional phrases.
    LongPhrases = "long phrases" => Some(spans::write),
    /// The words that lead a phrase, are names, or lie in a fixed expression.
    WordKinds = "word kinds" => Some(spans::write),
    Entities = "entities" => Some(spans::write_entities),
    UniversalTags = "universal tags" => Some(tags::write_universal),
    /// The word that each word depends on.
    Governors = "governors" => Some(tree::write),
    Relations = "relations" => Some(tags::write_relations),
}

impl Layer {
    pub fn name(self) -> &'static str {
        Layer::ALL[self as usize].1
    }

    pub fn named(name: &str) -> Option<Layer> {
        Layer::ALL
            .iter()
            .find(|layer| layer.1 == name)
            .map(|layer| layer.0)
    }

    /// Writes what a path says of this layer into `sentence`.
    pub fn read_back(self, decoded: &mut Decoded, sentence: &mut Sentence) {
        if let Some(write) = Layer::ALL[self as usize].2 {
            write(decoded, self as usize, sentence);
        }
    }

    /// The spans that a decoder has found for this layer, in order.
    pub fn spans(self, sentence: &Sentence) -> &[ChunkData] {
        sentence
            .layers
            .spans
            .get(self as usize)
            .map_or(&[], Vec::as_slice)
    }
}

/// Some layers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LayerSet(u32);

impl LayerSet {
    pub fn of(layers: &[Layer]) -> LayerSet {
        layers
            .iter()
            .fold(LayerSet(0), |set, &layer| set.with(layer, true))
    }

    /// This set, with `layer` or without it.
    pub fn with(self, layer: Layer, has_it: bool) -> LayerSet {
        LayerSet(self.0 & !(1 << layer as u32) | u32::from(has_it) << layer as u32)
    }

    pub fn has(self, layer: Layer) -> bool {
        self.0 >> layer as u32 & 1 == 1
    }

    pub fn and(self, other: LayerSet) -> LayerSet {
        LayerSet(self.0 | other.0)
    }

    pub fn without(self, other: LayerSet) -> LayerSet {
        LayerSet(self.0 & !other.0)
    }

    pub fn meets(self, other: LayerSet) -> bool {
        self.0 & other.0 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Layer> {
        Layer::ALL
            .iter()
            .map(|layer| layer.0)
            .filter(move |&layer| self.has(layer))
    }
}
