//! What a decoder has been asked for.

use super::{Extras, Model};
use crate::error::{Error, Result};
use crate::layers::{Layer, LayerSet, Request};

#[derive(Clone, Debug)]
pub(crate) struct DecoderSettings {
    pub wanted: LayerSet,
    /// More layers, which are wanted only if the model has them.
    pub included: LayerSet,
    /// Whether the wanted layers are predicted even where the input brings them, as `chunk` and `eval` ask.
    /// Tags are predicted so only with `retag`.
    pub predicts_wanted: bool,
    pub retag: bool,
    pub extras: Extras,
    /// Whether the caller judges unknown tags over a whole input, so that one sentence need not be.
    pub is_lenient: bool,
}

impl Default for DecoderSettings {
    fn default() -> DecoderSettings {
        DecoderSettings {
            wanted: LayerSet::of(&[Layer::Tags, Layer::Chunks, Layer::Constituents]),
            included: LayerSet::default(),
            predicts_wanted: true,
            retag: false,
            extras: Extras::default(),
            is_lenient: false,
        }
    }
}

impl DecoderSettings {
    /// For a job that needs these layers, and takes them from the input where it can.
    pub fn needing(wanted: LayerSet) -> DecoderSettings {
        DecoderSettings {
            wanted,
            predicts_wanted: false,
            is_lenient: true,
            ..DecoderSettings::default()
        }
    }

    pub fn request(&mut self, request: &Request, is_wanted: bool) {
        let included = LayerSet::of(request.includes);
        self.wanted = self.wanted.without(request.layers());
        self.included = self.included.without(included);
        if is_wanted {
            self.included = self.included.union(included);
            self.wanted = self.wanted.union(request.layers());
        }
    }

    /// The layer of spans that constraints and `only` are about: the last one that was requested, or else chunks.
    pub fn focus(&self) -> Layer {
        let is_requested =
            |layer: &Layer| layer.has_spans() && layer.declaration().request.is_some();
        self.wanted
            .iter()
            .filter(is_requested)
            .last()
            .unwrap_or(Layer::Chunks)
    }

    /// An error if a requested layer is neither `given` nor one that `model` writes.
    pub fn check(&self, model: &Model, given: LayerSet) -> Result<()> {
        if model.rewrites() {
            return Err(Error::usage(
                "a model that tags and chunks",
                "rules that rewrite characters",
            )
            .hint("`chunkfst rewrite` and `chunkfst values --rules` run them"));
        }
        self.check_limits()?;
        let missing = self.wanted.without(given).without(model.tables.layers);
        match missing.iter().find_map(|layer| layer.declaration().request) {
            Some(request) => Err(Error::usage(request.able_model, "none").hint(request.hint)),
            None => Ok(()),
        }
    }

    pub fn check_limits(&self) -> Result<()> {
        if self.extras.n_best > crate::limits::N_BEST {
            return Err(Error::limit(crate::limits::N_BEST, "alternatives"));
        }
        Ok(())
    }
}
