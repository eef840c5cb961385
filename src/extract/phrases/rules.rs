//! Choosing the rules for phrases.

use crate::compile::Grammar;
use crate::compile::phrase_rules::{self, PHRASE};
use crate::error::{Error, Result};
use crate::layers::Layer;
use crate::model::Model;

/// `model` with the stages that find phrases: by `own` rules, or else by those that were compiled into it, or else by
/// those that suit its language and its tags.
pub(super) fn with_rules(model: &Model, own: Option<&Grammar>, long: bool) -> Result<Model> {
    if let Some(grammar) = own {
        return phrase_rules::add(model, grammar, long);
    }
    if model.writes(Layer::LongPhrases) {
        return Ok(model.clone());
    }
    model.variant(usize::from(long), || {
        phrase_rules::add(model, &Grammar::parse(usual(model)?)?, long)
    })
}

fn usual(model: &Model) -> Result<&str> {
    let suits = |tag: &Option<&str>| tag.is_none_or(|wanted| model.tags().any(|tag| tag == wanted));
    match model
        .language()
        .phrases
        .iter()
        .find(|rules| suits(&rules.0))
    {
        _ if !model.labels().any(|label| label == PHRASE) => {
            Err(Error::usage("a model that finds `NP` chunks", "none"))
        }
        Some((_, rules)) => Ok(&**rules),
        None => Err(Error::usage(
            "a model with Penn Treebank or Universal tags",
            "others",
        )),
    }
    .map_err(|error| error.hint("`--rules` names rules of your own"))
}
