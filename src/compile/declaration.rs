//! What a kind of model declares, and the values that its options are given.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use super::KindOption;
use crate::error::Result;
use crate::model::Model;
use crate::sentence::Sentence;

/// All that the command line and the bindings need to know of a kind.
pub(super) struct Declaration {
    pub options: &'static [KindOption],
    pub source: Source,
}

/// What a kind is compiled from, and how.
pub(super) enum Source {
    Corpus(fn(&Given, &[Sentence]) -> Result<Model>),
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

/// The values of the options that were set, by name.
#[derive(Clone, Default)]
pub(super) struct Given {
    pub texts: BTreeMap<&'static str, OsString>,
    pub corpora: BTreeMap<&'static str, Vec<Sentence>>,
    pub models: BTreeMap<&'static str, Option<Model>>,
    pub on_pass: Listener,
}

impl Given {
    /// The value of `option`, or its default.
    pub fn value<T: FromStr>(&self, option: &KindOption) -> Result<T> {
        match self.texts.get(option.name()) {
            Some(text) => option.parse(&text.to_string_lossy()),
            None => option.parse(option.default().unwrap_or("")),
        }
    }

    pub fn path(&self, option: &KindOption) -> Option<&Path> {
        self.texts.get(option.name()).map(Path::new)
    }

    pub fn corpus(&self, option: &KindOption) -> Vec<Sentence> {
        self.corpora.get(option.name()).cloned().unwrap_or_default()
    }

    pub fn model(&self, option: &KindOption) -> Option<Model> {
        match self.models.get(option.name()) {
            Some(model) => model.clone(),
            #[cfg(feature = "english")]
            None => Some(Model::english().clone()),
            #[cfg(not(feature = "english"))]
            None => None,
        }
    }
}
