//! The declaration of an extractor.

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
    pub(crate) examples: &'static str,
    pub(crate) options: &'static [ExtractOption],
    #[serde(skip)]
    pub(crate) formats: &'static [RecordFormat],
    /// Whether the name of the output file picks the format.
    #[serde(skip)]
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
