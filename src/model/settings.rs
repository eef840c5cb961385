//! What a decoder has been asked for.

use super::{Extras, Model};
use crate::error::{Error, Result};
use crate::layers::{Layer, LayerSet};

#[derive(Clone, Debug)]
pub(crate) struct DecoderSettings {
    pub wanted: LayerSet,
    pub retag: bool,
    pub extras: Extras,
    /// Whether the caller judges unknown tags over a whole input, so that one sentence need not be.
    pub is_lenient: bool,
}

impl Default for DecoderSettings {
    fn default() -> DecoderSettings {
        let wanted = LayerSet::of(&[Layer::Tags, Layer::Chunks, Layer::Constituents]);
        DecoderSettings {
            wanted,
            retag: false,
            extras: Extras::default(),
            is_lenient: false,
        }
    }
}

impl DecoderSettings {
    pub fn parse(&mut self, parse: bool) {
        let layers = [
            Layer::Tags,
            Layer::UniversalTags,
            Layer::Governors,
            Layer::Relations,
        ];
        self.wanted = match parse {
            true => self.wanted.and(LayerSet::of(&layers)),
            false => self.wanted.without(LayerSet::of(&layers[1..])),
        };
    }

    /// The layer of spans that constraints and `only` are about.
    pub fn spans(&self) -> Layer {
        if self.wanted.has(Layer::Entities) {
            Layer::Entities
        } else {
            Layer::Chunks
        }
    }

    /// An error if `model` cannot write a layer that is wanted.
    pub fn check(&self, model: &Model) -> Result<()> {
        let lacks = |layer| self.wanted.has(layer) && !model.writes(layer);
        if lacks(Layer::Entities) {
            return Err(Error::usage("a model that finds entities", "none")
                .hint("`chunkfst compile entities` teaches them to a model"));
        }
        if lacks(Layer::Relations) {
            return Err(Error::usage("a model that parses", "none")
                .hint("`chunkfst compile language --parse` makes one from a treebank"));
        }
        Ok(())
    }
}
