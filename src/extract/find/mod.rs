//! The places where documents have a term of a list, or match a pattern.

mod finder;

mod searches;
mod sieve;

use super::Command;
use super::job::Job;
use crate::compile::Query;
use crate::error::Result;
use crate::error::{Error, quote};
use crate::formats::Input;
use crate::formats::records::Record;
use crate::formats::records::{Columns, Output, record};
use crate::options::Source;
use crate::options::options;
use finder::MatchFinder;
use searches::Searches;
use sieve::Sieve;

options! {
    /// The command `find`.
    pub struct FindOptions {
        /// Find these terms: one a line, perhaps with a tab and a label, or a table with a column `term`
        list: Option<Source>,
        /// Find this pattern, such as `(?<thing><NN.*>+)<{lemma=break}>`
        pattern: Vec<String> => letter('e'),
        /// Take a list's terms only as they are spelled, and not by lemma or in any letter case
        exact: bool,
/// Give every match of the list under each of its labels, and not just the longest
overlap: bool,
        /// Give each distinct value once, with its count and its documents
        count: bool,
    }
}

record! {
    /// A match of a term or a pattern.
    pub struct Match {
        /// The name of its document.
        doc: String,
        /// The index of its sentence there.
        sentence: usize,
        /// The label of its term or its pattern.
        label: String,
        /// As it is written.
        text: String,
        /// Where it starts, in code points, if the document is raw text.
        start: Option<usize> as Offset,
        /// Where it ends.
        end: Option<usize> as Offset,
        /// The words before it.
        left: String,
        /// The words after it.
        right: String,
    }
    other fields {
        /// One for each name of a part, in all the patterns.
        parts: Vec<Option<String>>,
    }
    added values in parts
}

impl Command for FindOptions {
    type Record = Match;
    const NAME: &str = "find";
    const COUNTED: &[&str] = &["label", "text"];
    const SUMMARY: &str = "Find the terms of a list, or a pattern, with their context";
    const EXAMPLES: &str = "chunkfst find reports/ --list products.txt --count\n\
        chunkfst find reviews.csv -e '(?<thing><NN.*>+)<{lemma=be}><RB>*(?<opinion><JJ>)'";

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let finder = |job| self.finder(job);
        let names = &self.part_names()?;
        if self.count {
            let counted = Columns::only(Self::COUNTED).with_added(names);
            return job
                .count(inputs, &finder, counted)?
                .write("Matches", output);
        }
        job.list(inputs, &finder, Columns::all().with_added(names), output)?;
        output.finish_concordance("Matches")
    }
}

impl FindOptions {
    fn finder<'j>(&self, job: &'j Job) -> Result<MatchFinder<'j>> {
        let (searches, sieve) = job.built(|| {
            let searches = Searches::new(self, job)?;
            let sieve = searches
                .need_model()
                .then(|| Sieve::new(&searches, &job.model));
            Ok((searches, sieve.flatten()))
        })?;
        Ok(MatchFinder::new(searches, sieve.as_ref(), job, self.count))
    }

    /// The names of the parts of all the patterns, each of which is a field.
    fn part_names(&self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for pattern in &self.pattern {
            for name in Query::part_names(pattern)? {
                names.extend((!names.contains(&name)).then_some(name));
            }
        }
        let is_taken = |name: &&String| {
            let own = Match::COLUMNS.iter().map(|column| column.field.name());
            own.chain(["page", "context", "count", "documents"])
                .any(|taken| taken == *name)
        };
        if let Some(name) = names.iter().find(is_taken) {
            return Err(Error::usage("a part whose name no field has", quote(name)));
        }
        Ok(names)
    }
}
