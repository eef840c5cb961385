//! A block: whole sentences of one input, which any thread can parse.

use std::fmt::Write;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::Emit;
use super::corpora::{brackets, brown, conll, conllu, susanne, tokens, trees, wsj_pos};
use super::documents::{Prose, Records};
use super::language_check::LanguageCheck;
use super::syntax::{File, Syntax};
use crate::error::Result;
use crate::sentence::{Offset, Sentence};
use crate::text::Splitter;

/// A longer sentence of `conll` suggests that the blank lines are missing.
const LONG_SENTENCE: usize = 2_000;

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

#[derive(Default)]
pub(crate) struct Block {
    pub(super) text: String,
    pub(super) file: Option<Arc<File>>,
    pub(super) start: Start,
    /// Whether it ends its file.
    pub is_last: bool,
    /// For raw text, its sentences. For markup, those of its prose.
    pub(super) ranges: Vec<Range<usize>>,
    pub(super) prose: Prose,
    separators: Vec<u32>,
    sentence: Sentence,
}

pub(super) fn count_lines(text: &str) -> u64 {
    memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64
}

impl Block {
    /// The name of the block's file.
    pub fn name(&self) -> PathBuf {
        self.file
            .as_ref()
            .map(|file| file.name.clone())
            .unwrap_or_default()
    }

    /// Hands each sentence to `emit`. An empty one stands for lines between sentences that output keeps.
    pub fn parse(&mut self, emit: Emit) -> Result<()> {
        let Block {
            text,
            file: Some(file),
            start,
            ranges,
            prose,
            separators,
            sentence,
            ..
        } = self
        else {
            return Ok(());
        };
        let reader = &file.reader;
        let mut index = start.count;
        let mut strange_tags = 0;
        let mut tokens = 0;
        let mut language = LanguageCheck::new(reader, start.offset.bytes == 0 && start.count == 0);
        let emit = &mut |sentence: &mut Sentence| {
            if sentence.index.is_none() && !sentence.is_empty() {
                sentence.set_document(&file.document, index);
                index += 1;
            }
            match &file.syntax {
                Syntax::Conll(_) if sentence.len() > LONG_SENTENCE => {
                    file.warn_once("a sentence has thousands of tokens: the blank lines between sentences seem to be missing");
                }
                Syntax::Trees(table) if start.offset.bytes == 0 => {
                    let is_strange =
                        |tag: &str| tag.starts_with(char::is_alphabetic) && !table.knows(tag);
                    strange_tags += (0..sentence.len())
                        .filter(|&index| is_strange(sentence.tag(index)))
                        .count();
                    tokens += sentence.len();
                }
                _ => {}
            }
            language.add(sentence);
            if let Some(map) = &reader.tag_map {
                map.apply(sentence);
            }
            let derived = reader
                .dependencies
                .as_ref()
                .map_or(Ok(()), |table| table.apply(sentence));
            derived
                .and_then(|()| emit(sentence))
                .map_err(|error| match error.io_error() {
                    Some(_) => error,
                    None => error.at_line(count_lines(&text[..sentence.position]) + 1),
                })
        };
        let mut raw = Raw {
            file,
            text,
            start: *start,
            sentence,
        };
        let parsed = match &file.syntax {
            Syntax::Text => raw.text(ranges, emit),
            Syntax::Markup(_) => raw.markup(prose, ranges, emit),
            Syntax::Records(records) => raw.records(records, emit),
            Syntax::Tokens => tokens::parse(text, separators, sentence, emit),
            Syntax::Brackets(style) => brackets::parse(text, *style, sentence, emit),
            Syntax::Conll(columns) => {
                let parser = conll::Parser {
                    columns,
                    keep_chunks: !reader.skip_chunks,
                    first: start.offset.bytes == 0,
                };
                parser.parse(text, separators, sentence, emit)
            }
            Syntax::Conllu => conllu::parse(text, reader.upos, sentence, emit),
            Syntax::WsjPos => wsj_pos::parse(text, sentence, emit),
            Syntax::Brown => brown::parse(text, sentence, emit),
            Syntax::Trees(table) => trees::parse(text, table, sentence, emit),
            Syntax::Susanne => susanne::parse(text, sentence, emit),
        };
        language.finish(file);
        if strange_tags * 4 > tokens {
            file.warn_once("the table that turns trees into chunks lacks many of these tags, so chunks are lost; `--chunking` names another");
        }
        parsed.map_err(|error| error.after_lines(start.lines).in_file(&file.name))
    }
}

/// The parsing of a block whose text must still be tokenized.
struct Raw<'b> {
    file: &'b File,
    text: &'b str,
    start: Start,
    sentence: &'b mut Sentence,
}

impl Raw<'_> {
    fn text(&mut self, ranges: &[Range<usize>], emit: Emit) -> Result<()> {
        let mut origin = self.start.offset;
        for range in ranges {
            origin = origin.after(&self.text[origin.bytes - self.start.offset.bytes..range.start]);
            self.file
                .reader
                .spelling()
                .tokenize(&self.text[range.clone()], origin, self.sentence);
            self.sentence.position = range.start;
            emit(self.sentence)?;
        }
        Ok(())
    }

    fn markup(&mut self, prose: &Prose, ranges: &[Range<usize>], emit: Emit) -> Result<()> {
        let mut cursor = Offset::default();
        for range in ranges {
            self.file.reader.spelling().tokenize(
                &prose.text[range.clone()],
                Offset::default(),
                self.sentence,
            );
            prose.locate(
                self.sentence,
                range.start,
                self.text,
                self.start.offset,
                &mut cursor,
            );
            self.sentence.position = cursor.bytes;
            emit(self.sentence)?;
        }
        Ok(())
    }

    fn records(&mut self, records: &Records, emit: Emit) -> Result<()> {
        let spelling = self.file.reader.spelling();
        let mut number = self.start.count;
        let mut name = String::new();
        records.parse(self.text, &mut |record| {
            number += 1;
            name.clear();
            let _ = write!(name, "{}:{number}", self.file.document);
            let mut origin = Offset::default();
            for (index, range) in Splitter::new(spelling, record.text, 0).enumerate() {
                origin = origin.after(&record.text[origin.bytes..range.start]);
                spelling.tokenize(&record.text[range], origin, self.sentence);
                self.sentence
                    .set_document(record.id.unwrap_or(&name), index);
                self.sentence.position = record.at;
                emit(self.sentence)?;
            }
            Ok(())
        })
    }
}
