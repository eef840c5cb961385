//! The terms that a collection is about.

mod contrast;
mod counting;
mod ranking;
mod report;
mod selection;
mod term;

pub use selection::TermOrder;
pub use term::Term;

use super::Command;
use super::job::Job;
use super::tally::Collection;
use crate::compile::Grammar;
use crate::error::{Error, Result};
use crate::formats::Input;
use crate::formats::records::{Columns, Output, RecordFormat};
use crate::options::{OptionType, Source, options};
use selection::Selection;

/// How many sentences a term opens on in `html`.
const PAGE_EXAMPLES: usize = 3;
/// The fields that `--details` adds.
const DETAILS: [&str; 5] = ["mentions", "variants", "acronym", "example", "example_doc"];

options! {
    /// The command `terms`.
    pub struct TermOptions {
        /// How many terms to keep; 0 keeps all
        top: usize = 50,
        /// Add each term's mentions, variants, acronym and an example, as for a glossary
        details: bool,
        /// For each value of this field of a table, the terms that set its documents apart
        by: Option<String>,
        /// Rank against these documents [default: the general use of the language]
        against: Option<Source> => typed(OptionType::Documents) many(),
        /// What to rank by [default: score]
        sort: TermOrder,
        /// Leave out these terms, one a line, in any of their spellings
        stop: Option<Source>,
        /// Keep only those that are used at least so often
        min_count: usize,
        /// Keep only those that at least so many documents have
        min_documents: usize,
        /// Keep only those of at least so many words
        min_words: usize,
        /// Keep only those of at most so many words
        max_words: usize,
        /// Keep a phrase together with its own prepositional phrase, as in "degrees of freedom"
        long: bool,
        /// Rules for phrases [default: those that suit the model, such as grammars/penn.phrases]
        rules: Option<Grammar>,
    }
}

impl Command for TermOptions {
    type Record = Term;
    const NAME: &str = "terms";
    const SUMMARY: &str = "Rank the terms that a collection of documents is about";
    const EXAMPLES: &str = "chunkfst terms reports/ --top 20\n\
        chunkfst terms manual.pdf --details --top 200 -o glossary.csv\n\
        chunkfst terms reviews.csv --by stars --top 10\n\
        chunkfst terms 2025/ --against 2024/ -o new-terms.html";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        job.refuse_added_fields("terms")?;
        let is_page = output.format() == Some(RecordFormat::Html);
        let examples = if is_page {
            PAGE_EXAMPLES
        } else {
            self.details.into()
        };
        let selection = Selection::new(self, examples)?;
        let mut left_out = if self.details {
            Vec::new()
        } else {
            DETAILS.to_vec()
        };
        let mut job = job.on_main_content();
        let terms = if let Some(field) = &self.by {
            if self.against.is_some() {
                return Err(Error::usage("either `--by` or `--against`", "both"));
            }
            job.reader = job.reader.keep(field);

            selection.contrasted(
                &Collection::new(self.tally(&job, inputs, &selection.filter, examples)?),
                field,
            )?
        } else {
            let other = self.other_collection(&job, &selection.filter)?;
            left_out.extend(["group", "other_documents"]);
            left_out.extend((other.is_none() || !self.details).then_some("other_count"));
            let own = Collection::new(self.tally(&job, inputs, &selection.filter, examples)?);
            selection.ranked(&own, other.as_ref(), &job)
        };
        if is_page {
            return report::write_page(&terms, output);
        }
        Columns::without(&left_out).write_all(&terms, "Terms", output)
    }
}
