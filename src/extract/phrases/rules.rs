//! The rules for phrases, compiled for one model.

use crate::compile::Grammar;
use crate::error::{Error, Result};
use crate::model::{Model, Stage};

pub(super) const PHRASE: &str = "NP";
pub(super) const PRONOUN: &str = "PRONOUN";
pub(super) const LONG: &str = "LONG";
pub(super) const IDIOM: &str = "IDIOM";
pub(super) const LEAD: &str = "LEAD";
pub(super) const NAME: &str = "NAME";

/// The stages of the rules, as three transducers.
pub(super) struct Rules {
    pub phrases: Stage,
    /// The same stages, and then those that join phrases.
    pub long: Option<Stage>,
    /// The stages that mark single words, which see none of the others.
    pub words: Stage,
}

impl Rules {
    /// Compiles `own`, or else the rules that suit the tags of `model`.
    pub fn new(model: &Model, own: Option<&Grammar>, long: bool) -> Result<Rules> {
        let grammar = match own {
            Some(grammar) => grammar,
            None => &Grammar::parse(shipped(model)?)?,
        };
        let part = |number: usize, keep: &dyn Fn(&str) -> bool| -> Result<Stage> {
            let kept = own.is_none().then(|| &model.phrase_stages()[number]);
            if let Some(stage) = kept.and_then(|kept| kept.get()) {
                return Ok(stage.clone());
            }
            let stage = grammar.part(&model.contents.tags, keep)?;
            Ok(kept
                .map_or(&stage, |kept| kept.get_or_init(|| stage.clone()))
                .clone())
        };
        let marks_words = |label: &str| matches!(label, IDIOM | LEAD | NAME);
        Ok(Rules {
            phrases: part(0, &|label| !marks_words(label) && label != LONG)?,
            long: long
                .then(|| part(1, &|label| !marks_words(label)))
                .transpose()?,
            words: part(2, &marks_words)?,
        })
    }
}

fn shipped(model: &Model) -> Result<&str> {
    let has = |wanted: &str| model.tags().any(|tag| tag == wanted);
    match &model.contents.language {
        _ if !model.labels().any(|label| label == "NP") => {
            Err(Error::usage("a model that finds `NP` chunks", "none"))
        }
        Some(language) => Ok(language.phrases.as_str()),
        None if has("NOUN") => Ok(include_str!("../../../grammars/universal.phrases")),
        None if has("NN") => Ok(include_str!("../../../grammars/penn.phrases")),
        None => Err(Error::usage(
            "a model with Penn Treebank or Universal tags",
            "others",
        )),
    }
    .map_err(|error| error.hint("`--rules` names rules of your own"))
}
