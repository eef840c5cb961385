//! Rules for phrases as stages of a model. `docs/phrases.md` says what their labels mean.

use super::Grammar;
use crate::error::{Error, Result};
use crate::layers::Layer;
use crate::model::{Contents, Model};

pub(crate) const PHRASE: &str = "NP";
pub(crate) const PRONOUN: &str = "PRONOUN";
pub(crate) const LONG: &str = "LONG";
pub(crate) const IDIOM: &str = "IDIOM";
pub(crate) const LEAD: &str = "LEAD";
pub(crate) const MODIFIER: &str = "MODIFIER";
pub(crate) const VERB: &str = "FINITE";
pub(crate) const NAME: &str = "NAME";

impl Model {
    /// This model with `rules` for [phrases](crate::phrases) compiled into it, so that no run has to compile them.
    pub fn with_phrase_rules(self, rules: &Grammar) -> Result<Model> {
        add(&self, rules, true)
    }
}

/// `model` with `rules` in place of any that it has. The stage for long phrases is slow to compile, and may be left out.
pub(crate) fn add(model: &Model, rules: &Grammar, with_long: bool) -> Result<Model> {
    if !rules.labels().iter().any(|label| label == PHRASE) {
        let error = Error::input(
            format!("rules with the label `{PHRASE}`"),
            format!("only {}", rules.labels().join(", ")),
        );
        return Err(error.hint("`NP` is what a phrase is called; `chunkfst compile grammar` makes a model of rules with any labels"));
    }
    // The stages that mark single words see none of the others.
    let marks_words = |label: &str| matches!(label, IDIOM | LEAD | MODIFIER | NAME | VERB);
    let is_in = |layer: Layer, label: &str| match layer {
        Layer::Phrases => !marks_words(label) && label != LONG,
        Layer::LongPhrases => !marks_words(label),
        _ => marks_words(label),
    };
    let mut stages = model.contents.stages.clone();
    for layer in [Layer::Phrases, Layer::LongPhrases, Layer::WordKinds] {
        stages.retain(|stage| !stage.writes.has(layer));
        if with_long || layer != Layer::LongPhrases {
            let stage = rules.part(&model.contents.tags, |label| is_in(layer, label))?;
            stages.push(stage.writing(layer, &[Layer::Tags, Layer::Chunks]));
        }
    }
    Ok(Model::new(Contents {
        stages,
        ..(*model.contents).clone()
    })?
    .with_heads(model.heads.clone()))
}
