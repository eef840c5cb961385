//! A block: whole sentences or records of one input, which any thread can parse.

use std::ops::Range;
use std::sync::Arc;

use super::language_check::LanguageCheck;
use super::split::{Piece, Splitting};
use super::{Reader, guard};
use crate::error::Result;
use crate::formats::document::Document;
use crate::formats::file::File;
use crate::formats::prose::Prose;
use crate::formats::syntax::{Binary, Corpus, CorpusBlock, Emit, RecordReader};
use crate::sentence::{Offset, Sentence};

/// The part of a syntax that all threads share.
pub(super) enum Parser {
    /// The block is a piece of one document, whose sentences were found as it was cut.
    Prose,
    Table(Box<dyn RecordReader>),
    Corpus(Box<dyn Corpus>),
    Binary(&'static Binary),
}

/// All that parsing needs to know about one input.
pub(super) struct Opened {
    pub file: Arc<File>,
    pub reader: Arc<Reader>,
    pub parser: Parser,
}

/// Where a block starts in its file.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub lines: u64,
    /// The characters are counted only in raw text and markup.
    pub offset: Offset,
    /// The sentences before it, or the records if the file has those.
    pub count: usize,
    /// The column, in raw text.
    pub column: usize,
}

impl Start {
    pub fn is_first(&self) -> bool {
        self.offset.bytes == 0
    }
}

#[derive(Default)]
pub(crate) struct Block {
    /// The input that it is of, or that could not give it.
    pub file: Option<Arc<File>>,
    /// Whether it ends its file.
    pub is_last: bool,
    pub(super) opened: Option<Arc<Opened>>,
    pub(super) start: Start,
    pub(super) text: String,
    /// In place of that, the bytes of a binary format.
    pub(super) bytes: Vec<u8>,
    /// What a reader sees of the text, if that differs from it.
    pub(super) prose: Prose,
    pub(super) has_prose: bool,
    /// Its records, or the sentences of its prose.
    pub(super) ranges: Vec<Range<usize>>,
    separators: Vec<u32>,
    sentence: Sentence,
}

pub(super) fn count_lines(text: &str) -> u64 {
    memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64
}

impl Block {
    pub fn holds_whole_documents(&self) -> bool {
        let has_records =
            |opened: &Arc<Opened>| matches!(opened.parser, Parser::Table(_) | Parser::Binary(_));
        (self.start.is_first() && self.is_last) || self.opened.as_ref().is_some_and(has_records)
    }

    /// Hands each sentence to `emit`. One with no tokens stands for lines between sentences that output keeps.
    pub fn parse(&mut self, emit: Emit) -> Result<()> {
        let Some(opened) = self.opened.clone() else {
            return Ok(());
        };
        let Opened {
            file,
            reader,
            parser,
        } = &*opened;
        let (text, start) = (self.text.as_str(), self.start);
        let mut index = start.count;
        let mut has_text = false;
        let mut language =
            LanguageCheck::new(&reader.language_checks, reader.spelling(), start.is_first());
        let emit = &mut |sentence: &mut Sentence| {
            if sentence.origin.index.is_none() && !sentence.is_empty() {
                sentence.set_document(&file.document, index);
                index += 1;
            }
            has_text = has_text || !sentence.text.trim().is_empty();
            language.add(sentence);
            reader
                .convert(sentence)
                .and_then(|()| emit(sentence))
                .map_err(|error| match error.io_error() {
                    Some(_) => error,
                    None => error.at_line(count_lines(&text[..sentence.origin.position]) + 1),
                })
        };
        let mut splitting = Splitting::new(file, reader, &mut self.sentence);
        let parsed = match parser {
            Parser::Prose => {
                let prose = self.has_prose.then_some(&self.prose);
                let piece = Piece {
                    source: text,
                    prose,
                    origin: start.offset,
                    is_last: self.is_last,
                };
                splitting.piece(&piece, &self.ranges, emit)
            }
            Parser::Table(table) => records(
                table.as_ref(),
                text,
                &self.ranges,
                start,
                &mut splitting,
                emit,
            ),
            Parser::Binary(format) => {
                guard::documents(format, std::mem::take(&mut self.bytes), file).and_then(|all| {
                    all.iter()
                        .try_for_each(|document| splitting.document(document, start.count, 0, emit))
                })
            }
            Parser::Corpus(corpus) => {
                let (sentence, separators) = (&mut self.sentence, &mut self.separators);
                corpus.parse(
                    CorpusBlock {
                        text,
                        starts_file: start.is_first(),
                        file,
                        sentence,
                        separators,
                    },
                    emit,
                )
            }
        };
        language.finish(file);
        if parsed.is_ok() || has_text {
            file.notes.has_read(file.number, has_text);
        }
        parsed.map_err(|error| error.after_lines(start.lines).in_file(&file.name))
    }
}

/// Reads the records at `ranges` of `text`. One that is broken need not end the run.
fn records(
    table: &dyn RecordReader,
    text: &str,
    ranges: &[Range<usize>],
    start: Start,
    splitting: &mut Splitting,
    emit: Emit,
) -> Result<()> {
    let file = splitting.file;
    let mut document = Document::default();
    // A place in the text, and the lines before it.
    let mut counted = (0, 0);
    for (number, range) in (1..).zip(ranges) {
        document.start_record(number);
        match table.read(&text[range.clone()], file, &mut document) {
            Ok(()) => splitting.document(&document, start.count, range.start, emit)?,
            Err(error) => {
                counted = (
                    range.start,
                    counted.1 + count_lines(&text[counted.0..range.start]),
                );
                let error = error.after_lines(counted.1);
                match file.is_forgiven {
                    true => file.forgive(error.after_lines(start.lines))?,
                    false => return Err(error),
                }
            }
        }
    }
    Ok(())
}
