//! What a format declares: how its files are known, and how one is opened.
//!
//! An input is read in parts. Threads take turns to *cut* the next part off it, which must be quick, and each
//! then parses its own.

use std::ops::Range;
use std::sync::Arc;

use super::draft::Draft;
use super::file::File;
use super::prose::Markup;
use super::settings::Settings;
use crate::error::Result;
use crate::sentence::Sentence;

/// What a parser does with each sentence. The sentence's memory is reused for the next one.
pub(crate) type Emit<'a> = &'a mut dyn FnMut(&mut Sentence) -> Result<()>;

pub(super) struct Declaration {
    /// The endings of its files' names, in lower case.
    pub extensions: &'static [&'static str],
    /// The likely cause when a file of it gives no text.
    pub why_empty: &'static str,
    pub opener: Opener,
}

pub(super) enum Opener {
    /// The format is decoded as text first.
    Text {
        open: Open,
        /// The length of a start of a sample that leaves no doubt of how the file is laid out. It lets a program
        /// that waits for each answer get one before a whole sample has come.
        telling_start: fn(sample: &str, &Settings) -> Option<usize>,
    },
    #[cfg_attr(
        not(any(feature = "pdf", feature = "office", feature = "mail")),
        allow(dead_code)
    )]
    Binary(Binary),
    /// It is only written.
    None,
}

/// The end of the last whole record of some bytes, and the number of records up to there.
type Cut = fn(&[u8]) -> (usize, usize);

/// A format that is read from bytes. It has no source text, so offsets count in the text that it gives.
pub(super) struct Binary {
    /// Whether a file that starts with these bytes is of it. Of a ZIP archive, they are all the bytes.
    pub recognises: fn(&[u8]) -> bool,
    pub read: fn(Vec<u8>, &File) -> Result<Vec<Draft>>,
    /// Only a series of records has one.
    pub cut: Option<Cut>,
    pub has_pages: bool,
}

#[cfg_attr(
    not(any(feature = "pdf", feature = "office", feature = "mail")),
    allow(dead_code)
)]
impl Binary {
    pub const fn new(
        recognises: fn(&[u8]) -> bool,
        read: fn(Vec<u8>, &File) -> Result<Vec<Draft>>,
    ) -> Binary {
        Binary {
            recognises,
            read,
            cut: None,
            has_pages: false,
        }
    }
}

/// Opens a file that starts with `sample`, whose line ends have all been made `\n`.
pub(super) type Open = fn(sample: &str, &File) -> Result<Syntax>;

impl Declaration {
    pub const WRITTEN_ONLY: Declaration = Declaration {
        extensions: &[],
        why_empty: "",
        opener: Opener::None,
    };

    /// A format of text whose files are all laid out alike.
    pub const fn text(extensions: &'static [&'static str], open: Open) -> Declaration {
        Declaration::sampled(extensions, open, |_, _| Some(0))
    }

    /// A format of text whose layout a sample must show.
    pub const fn sampled(
        extensions: &'static [&'static str],
        open: Open,
        telling_start: fn(&str, &Settings) -> Option<usize>,
    ) -> Declaration {
        Declaration {
            extensions,
            why_empty: "it is empty",
            opener: Opener::Text {
                open,
                telling_start,
            },
        }
    }

    #[cfg_attr(
        not(any(feature = "pdf", feature = "office", feature = "mail")),
        allow(dead_code)
    )]
    pub const fn binary(extensions: &'static [&'static str], binary: Binary) -> Declaration {
        Declaration {
            extensions,
            why_empty: "it is empty, or holds only pictures",
            opener: Opener::Binary(binary),
        }
    }

    pub const fn why_empty(self, why_empty: &'static str) -> Declaration {
        Declaration { why_empty, ..self }
    }
}

/// A format, with what a sample showed about one file of it.
pub(super) enum Syntax {
    /// One document of raw text.
    Text,
    /// One document with markup.
    #[cfg_attr(not(feature = "markup"), allow(dead_code))]
    Markup(Box<dyn Markup>),
    /// A document in each record.
    Table(Box<dyn RecordFinder>, Arc<dyn RecordReader>),
    /// Sentences with their own tokens.
    Corpus(Arc<dyn Corpus>),
}

/// Cuts a table into records.
pub(super) trait RecordFinder: Send {
    /// Adds the whole records at the start of `text` to `records`, and returns the length of that start. The next
    /// call gets what comes after it. With `is_last`, `text` is all that is left.
    fn find(&mut self, text: &str, is_last: bool, records: &mut Vec<Range<usize>>)
    -> Result<usize>;
}

pub(super) trait RecordReader: Send + Sync {
    /// Fills `document` from `record`. An error's place counts from the start of the record.
    fn read(&self, record: &str, file: &File, document: &mut Draft) -> Result<()>;
}

pub(super) trait Corpus: Send + Sync {
    /// The end of the last whole sentence of `text`, whose line ends are `\n`.
    fn cut(&self, text: &str) -> Option<usize> {
        Some(text.rfind('\n')? + 1)
    }

    fn parse(&self, part: CorpusPart, emit: Emit) -> Result<()>;
}

/// Whole sentences of a corpus, with memory for parsing them.
pub(super) struct CorpusPart<'b> {
    pub text: &'b str,
    pub starts_file: bool,
    pub file: &'b File,
    pub sentence: &'b mut Sentence,
}

/// Where the first `end` ends in `sample`, after any blank lines.
pub(super) fn first_end(sample: &str, end: &str) -> Option<usize> {
    let blank = sample.len() - sample.trim_start().len();
    Some(blank + sample[blank..].find(end)? + end.len())
}
