//! Settling how one input is read, from its name and its start.
//!
//! All that is decided here depends on the bytes alone, and not on how many have arrived.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::corpora::brackets::Style;
use super::corpora::columns::Columns;
use super::documents::{Extract, Records, Table, extractor};
use super::{Format, Reader, guess};
use crate::error::{Error, Result};
use crate::input::{LineEnds, Source};
use crate::sentence::tree_chunks::Chunking;

/// How much text the guesses look at.
const SAMPLE: usize = 32 << 10;

/// A format, with what a sample showed about one file of it.
pub(super) enum Syntax {
    Text,
    Markup(Extract),
    Records(Records),
    Tokens,
    Brackets(Style),
    Conll(Columns),
    Conllu,
    WsjPos,
    Brown,
    Trees(Arc<Chunking>),
    Susanne,
}

/// All that parsing needs to know about one input.
pub(super) struct File {
    pub name: PathBuf,
    pub document: String,
    pub syntax: Syntax,
    pub reader: Reader,
    pub has_warned: AtomicBool,
}

impl File {
    /// Passes on a warning, unless this file has had one.
    pub fn warn_once(&self, warning: &str) {
        if !self.has_warned.swap(true, Ordering::Relaxed) {
            self.reader
                .note(format!("{}: {warning}", self.name.display()));
        }
    }
}

impl Syntax {
    /// Reads as much of `source` as it takes. Someone who types gets an answer to the first line.
    pub fn of(source: &mut Source, name: &Path, is_typed: bool, reader: &Reader) -> Result<Syntax> {
        let has_columns = reader.columns.is_some() || reader.reserved.is_some();
        let given = reader.format.or(has_columns.then_some(Format::Conll));
        let sample = loop {
            let sample = sample(source);
            if let Some(length) = given.and_then(|format| telling_start(format, &sample, reader)) {
                break sample[..length].to_owned();
            }
            if source.finished
                || source.text.len() >= SAMPLE
                || (is_typed && given.is_none() && sample.ends_with('\n'))
            {
                break sample;
            }
            source.read()?;
        };
        let note = |note: &str| reader.note(format!("{}: {note}", name.display()));
        let format = match given {
            Some(format) => format,
            None => {
                let (format, doubt) = guess::format(&sample, name, &reader.fields)?;
                if let Some(doubt) = doubt {
                    note(doubt);
                }
                format
            }
        };
        if !matches!(
            format,
            Format::Text | Format::Html | Format::Markdown | Format::Csv
        ) {
            source.use_plain_lines();
        }
        Ok(match format {
            Format::Text => Syntax::Text,
            Format::Html | Format::Markdown => Syntax::Markup(extractor(format)?),
            Format::Lines => Syntax::Records(Records::Lines),
            Format::Csv => Syntax::Records(Records::Csv(Table::of(&sample, &reader.fields)?)),
            Format::Jsonl => Syntax::Records(Records::Jsonl(reader.fields.clone())),
            Format::Tokens => Syntax::Tokens,
            Format::Brackets => Syntax::Brackets(Style::of(&sample)),
            Format::Conll => {
                let columns = Columns::of(&sample, reader.columns.as_deref(), reader.reserved);
                if let Some(column) = columns
                    .second_chunk
                    .filter(|_| !reader.skip_chunks && reader.columns.is_none())
                {
                    note(&format!(
                        "column {} holds chunk tags too, and is not read or scored; see `--columns`",
                        column + 1
                    ));
                }
                Syntax::Conll(columns)
            }
            Format::Conllu => Syntax::Conllu,
            Format::WsjPos => Syntax::WsjPos,
            Format::Brown => Syntax::Brown,
            Format::Trees => Syntax::Trees(reader.chunking.clone().unwrap_or_else(Chunking::penn)),
            Format::Susanne => Syntax::Susanne,
            Format::Phrases => return Err(Error::usage("a format that can be read", format)),
        })
    }
}

/// The length of a start of `sample` that leaves no doubt of how the file is laid out. It lets a program
/// that waits for each answer get one before a whole sample has come.
fn telling_start(format: Format, sample: &str, reader: &Reader) -> Option<usize> {
    let first = |end: &str| {
        let blank = sample.len() - sample.trim_start().len();
        Some(blank + sample[blank..].find(end)? + end.len())
    };
    match format {
        Format::Conll => first("\n\n").filter(|&end| {
            Columns::are_plain(&sample[..end], reader.columns.as_deref(), reader.reserved)
        }),
        Format::Brackets => {
            first("\n").filter(|&end| Style::is_plain(&sample[..end], reader.skip_chunks))
        }
        Format::Csv => None,
        _ => Some(0),
    }
}

/// The start of the text, with `\n` line ends, and no half line if there is more.
fn sample(source: &Source) -> String {
    let text = &source.text;
    let start = (0..=SAMPLE.min(text.len()))
        .rev()
        .find_map(|end| text.get(..end))
        .unwrap_or("");
    let mut sample = LineEnds::default()
        .mend(start, false)
        .unwrap_or_else(|| start.to_owned());
    if text.len() >= SAMPLE {
        sample.truncate(
            sample
                .trim_end()
                .rfind('\n')
                .or(sample.rfind(' '))
                .unwrap_or(sample.len()),
        );
    }
    sample
}
