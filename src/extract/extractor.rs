//! The declaration of an extractor.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use serde::Serialize;

use super::option::{ExtractOption, Options};
use crate::error::Result;
use crate::formats::records::{Output, RecordFormat};
use crate::formats::{Input, Reader};
use crate::model::Model;

/// A type of record, with the options for finding it. Each is a command, and a function in Python and JavaScript.
#[derive(Debug, Serialize)]
pub struct Extractor {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    #[serde(skip)]
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) examples: &'static str,
    pub(crate) options: &'static [ExtractOption],
    #[serde(skip)]
    pub(crate) formats: &'static [RecordFormat],
    /// Whether the name of the output file picks the format.
    #[serde(skip)]
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) follows_extension: bool,
    #[serde(skip)]
    pub(super) run: Run,
}

type Run = fn(&Job, Vec<Input>, &mut Output) -> Result<()>;

/// What an extractor has to work with.
#[derive(Clone, Debug)]
pub(super) struct Job {
    pub model: Model,
    pub reader: Reader,
    pub threads: usize,
    pub options: Options,
    /// What the extractor has built from those, for every run.
    pub built: Arc<OnceLock<Box<dyn Any + Send + Sync>>>,
}

impl Job {
    /// What `build` makes on the first run.
    pub fn built<T: Any + Send + Sync>(&self, build: impl FnOnce(&Job) -> Result<T>) -> Result<&T> {
        if self.built.get().is_none() {
            let built = build(self)?;
            self.built.get_or_init(|| Box::new(built));
        }
        Ok(self
            .built
            .get()
            .and_then(|built| built.downcast_ref())
            .expect("a job has one extractor"))
    }
}

impl Extractor {
    pub(super) const fn new(
        name: &'static str,
        summary: &'static str,
        options: &'static [ExtractOption],
        run: Run,
    ) -> Extractor {
        use RecordFormat::{Csv, Html, Jsonl, Table, Tsv};
        Extractor {
            name,
            summary,
            examples: "",
            options,
            formats: &[Table, Tsv, Csv, Jsonl, Html],
            follows_extension: true,
            run,
        }
    }

    /// The name of its command.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line on what it finds.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Its own options.
    pub fn options(&self) -> &'static [ExtractOption] {
        self.options
    }
}
