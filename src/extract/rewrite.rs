//! Each line of some text, through rules that rewrite.

use super::Command;
use super::job::Job;
use crate::driver::{Extractor, Found};
use crate::error::{Error, Result};
use crate::formats::records::{Columns, Output, RecordFormat, record};
use crate::formats::{Format, Input};
use crate::options::options;
use crate::rewrite::{Rewriter, Rules};
use crate::sentence::Sentence;

options! {
    /// The command `rewrite`.
    pub struct RewriteOptions {
        /// The rules, as text or as a compiled model
        rules: Option<Rules> => positional() shown_as("RULES"),
        /// Give up to so many outputs for each line, the cheapest first
        n_best: usize = 1,
    }
}

record! {
    /// One output for a line.
    pub struct Rewriting {
        /// The line that was read.
        input: String,
        /// Its place among the outputs for that line, from 1.
        rank: usize,
        /// What the rules write.
        text: String => exact,
        /// The sum of their costs.
        cost: f64,
    }
}

impl Command for RewriteOptions {
    type Record = Rewriting;
    const NAME: &str = "rewrite";
    const SUMMARY: &str = "Send each line through weighted rules that rewrite";
    const EXAMPLES: &str = "chunkfst rewrite spelling.rules words.txt\nchunkfst rewrite spelling.rules words.txt --n-best 3 --to tsv";
    const FORMATS: &[RecordFormat] = {
        use RecordFormat::{Csv, Html, Jsonl, Lines, Table, Tsv};
        &[Lines, Table, Tsv, Csv, Jsonl, Html]
    };

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let rules = self
            .rules
            .as_ref()
            .ok_or_else(|| Error::usage("`--rules`", "none"))?;

        let mut job = job.clone();
        let settings = &mut job.reader.settings;
        (settings.skips_tokens, settings.skips_splitting) = (true, true);
        match settings.format {
            None | Some(Format::Text) if settings.fields.text.is_empty() => {
                settings.format = Some(Format::Lines)
            }
            None
            | Some(Format::Lines | Format::Csv | Format::Json | Format::Jsonl | Format::Xlsx) => {}
            Some(other) => return Err(Error::usage("lines or a table to rewrite", other)),
        }
        let worker = |_| {
            Ok(LineRewriter {
                rewriter: rules.rewriter()?,
                n_best: self.n_best,
            })
        };
        job.list(inputs, &worker, Columns::all(), output)?;
        output.finish("Rewritten lines")
    }
}

struct LineRewriter {
    rewriter: Rewriter,
    n_best: usize,
}

impl Extractor for LineRewriter {
    type Record = Rewriting;
    type Finding = ();

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        let line = sentence.text_of(0..sentence.len());
        let outputs = self
            .rewriter
            .n_best(&line, self.n_best)
            .map_err(Error::without_line)?;
        let record = |(output, rank): (crate::rewrite::Output, usize)| Rewriting {
            input: line.to_string(),
            rank,
            text: output.text,
            cost: output.cost,
        };
        found
            .records
            .extend(outputs.into_iter().zip(1..).map(record));
        Ok(())
    }
}
