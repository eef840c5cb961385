//! What a kind of model declares, and the values that its options are given.

use std::path::Path;

use std::sync::Arc;

use crate::error::Result;
use crate::model::Model;
use crate::options::{OptionDeclaration, OptionField, OptionValue, Options};
use crate::sentence::Sentence;

/// All that the command line and the bindings need to know of a kind.
pub(super) struct Declaration {
    pub options: &'static [OptionDeclaration],
    pub source: Source,
}

/// What a kind is compiled from, and how.
pub(super) enum Source {
    Corpus(fn(&Given, &[Sentence]) -> Result<Model>),
    /// A corpus in which every word must have a head.
    Treebank(fn(&Given, &[Sentence]) -> Result<Model>),
    Path(fn(&Given, &Path) -> Result<Model>),
}

/// A report on one pass of training, for [`Compiler::on_pass`](super::Compiler::on_pass).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Pass {
    /// What is being trained, such as `tagger`, `jackknife`, `chunker` or `calibration`.
    pub stage: &'static str,
    /// The pass, from 1, within that stage.
    pub number: usize,
    /// The passes finished, over all stages.
    pub done: usize,
    /// The passes that there will be, over all stages.
    pub total: usize,
    /// On the [development set](super::Perceptron::dev): the tagger's accuracy or the chunker's F1, in percent.
    pub dev_score: Option<f64>,
}

pub(super) type Listener = Option<Arc<dyn Fn(Pass) + Send + Sync>>;

/// The options that were set by name.
#[derive(Clone, Default)]
pub(super) struct Given {
    pub values: Vec<(String, OptionValue)>,
    pub on_pass: Listener,
}

impl Given {
    /// A compiler with these options. One that takes a model has the built-in one by default.
    pub fn compiler<C: Options>(&self) -> Result<C> {
        let mut compiler = C::default();
        #[cfg(feature = "english")]
        for option in C::DECLARATIONS {
            if option.kind() == crate::options::OptionType::Model {
                compiler.set(
                    option.field,
                    OptionValue::Model(Some(Model::english().clone())),
                )?;
            }
        }
        for (name, value) in &self.values {
            compiler.set(name, value.clone())?;
        }
        Ok(compiler)
    }
}

impl OptionField for super::Templates {
    const TYPE: crate::options::OptionType = crate::options::OptionType::File;

    fn from_value(value: &OptionValue) -> Option<Result<Self>> {
        value.path().map(Self::load)
    }
}
