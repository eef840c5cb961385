//! Cutting one input of text into parts of whole sentences or records.

use crate::formats::settings::Splitting;
use std::sync::Arc;

use super::part::{Content, Part, Start, count_lines};
use super::split::Shown;
use crate::document::{BlockKind, Document};
use crate::error::{Error, Result};
use crate::formats::blocks::Outline;
use crate::formats::file::File;
use crate::formats::prose::Prose;
use crate::formats::syntax::Syntax;
use crate::formats::{Format, escapes};
use crate::input::{READ_SIZE, Source};
use crate::limits;
use crate::text::{Splitter, column_after};

pub(super) struct Stream<'a> {
    source: Source<'a>,
    syntax: Syntax,
    format: Format,
    file: Arc<File>,
    /// The document that the whole input is, unless it holds records.
    document: Arc<Document>,
    outline: Outline,
    /// How that is split, once it has had a sentence.
    splitting: Option<Splitting>,
    is_typed: bool,
    /// Where the next part starts, and its column there. It is none after the last part.
    start: Option<Start>,
    column: usize,
}

impl<'a> Stream<'a> {
    pub fn new(
        mut source: Source<'a>,
        syntax: Syntax,
        format: Format,
        file: Arc<File>,
        is_typed: bool,
    ) -> Stream<'a> {
        // Raw text keeps its line ends, so that its offsets hold.
        if matches!(syntax, Syntax::Corpus(_)) {
            source.use_plain_lines();
        }
        // A table that lacks a wanted field is an error of its own.
        if matches!(format, Format::Csv | Format::Json | Format::Jsonl) {
            file.report.has_fields(|_| true);
        }
        let document = Document {
            name: file.document.clone(),
            format: Some(format.name()),
            kept: file.kept.clone(),
            ..Document::default()
        };
        Stream {
            source,
            syntax,
            format,
            file,
            document: Arc::new(document),
            outline: Outline::default(),
            splitting: None,
            is_typed,
            start: Some(Start::default()),
            column: 0,
        }
    }

    fn part(&mut self, start: Start) -> Result<Part> {
        let (end, content) = self.read_to_an_end(start)?;
        if let Some(warning) = self.source.warning.take() {
            self.file.warn(&warning);
        }
        let is_last = self.source.finished;
        let rest = self
            .source
            .text
            .split_off(if is_last { self.source.text.len() } else { end });
        let text = std::mem::replace(&mut self.source.text, rest);
        let part = Part {
            file: self.file.clone(),
            format: self.format,
            start,
            is_last,
            text,
            content,
        };
        if !is_last {
            self.source.lines += count_lines(&part.text);
            self.start = Some(Start {
                lines: self.source.lines,
                offset: start.offset.after(&part.text),
                count: start.count + part.count(),
            });
        }
        Ok(part)
    }

    /// Reads until the text holds a whole sentence or record, and returns where the last one ends.
    fn read_to_an_end(&mut self, start: Start) -> Result<(usize, Content)> {
        // What is left from an earlier part is known to hold no whole sentence.
        let mut wanted = if start.is_first() {
            0
        } else {
            self.source.text.len() + 1
        };
        loop {
            while self.source.text.len() < wanted && !self.source.finished {
                self.source.read()?;
            }
            let (end, content) = self.cut()?;
            if end > 0 || self.source.finished {
                return Ok((end, content));
            }
            let length = self.source.text.len();
            if length > limits::SENTENCE_BYTES {
                let error = Error::limit(
                    limits::SENTENCE_BYTES,
                    "bytes in one sentence, record or block of markup",
                );
                let hint = "check the format; in `conll` a blank line ends each sentence, and in `csv` each `\"` needs its pair";
                return Err(error.at_line(self.source.lines + 1).hint(hint));
            }
            // Doubling keeps the search for an end linear in a very long sentence.
            wanted = if length > READ_SIZE {
                (2 * length).min(limits::SENTENCE_BYTES + 1)
            } else {
                length + 1
            };
        }
    }

    /// The end of the last whole sentence or record so far, and what lies before it.
    fn cut(&mut self) -> Result<(usize, Content)> {
        let (text, is_last) = (&self.source.text, self.source.finished);
        Ok(match &mut self.syntax {
            Syntax::Text => self.cut_raw_text(),
            Syntax::Markup(markup) => {
                let mut prose = Prose::default();
                let end = markup.extract(text, is_last, &mut prose);
                let shown = Shown::of_prose(
                    prose,
                    &mut self.outline,
                    self.splitting.clone(),
                    &self.file.settings,
                );
                (end, self.prose(shown))
            }
            Syntax::Table(finder, reader) => {
                let mut records = Vec::new();
                let end = finder.find(text, is_last, &mut records)?;
                (end, Content::Records(records, reader.clone()))
            }
            Syntax::Corpus(corpus) => {
                let end = if is_last {
                    text.len()
                } else {
                    corpus.cut(text).unwrap_or(0)
                };
                (end, Content::Corpus(self.document.clone(), corpus.clone()))
            }
        })
    }

    fn cut_raw_text(&mut self) -> (usize, Content) {
        let prose = escapes::strip(&self.source.text);
        let text = prose
            .as_ref()
            .map_or(&self.source.text, |prose| &prose.text);
        let splitting = self
            .splitting
            .clone()
            .unwrap_or_else(|| self.file.settings.splitting(text));
        let splitter = Splitter::new(&splitting.rules, text, self.column);
        let is_whole =
            self.source.finished || (self.is_typed && text.trim_end().ends_with(['.', '!', '?']));
        let mut sentences: Vec<_> = if is_whole {
            splitter.collect()
        } else {
            splitter.settled().collect()
        };
        let mut end = sentences.last().map_or(0, |last| last.end);
        self.column = column_after(&text[..end], self.column);
        if let Some(prose) = prose.as_ref().filter(|_| end > 0) {
            end = prose.source_end(end);
        }
        if !self.file.settings.wants(BlockKind::Paragraph) {
            sentences.clear();
        }
        let shown = Shown {
            prose,
            sentences,
            blocks: Vec::new(),
            splitting,
        };
        (end, self.prose(shown))
    }

    /// The first piece that has a sentence settles the document's language.
    fn prose(&mut self, shown: Shown) -> Content {
        if self.splitting.is_none() && !shown.sentences.is_empty() {
            Arc::make_mut(&mut self.document).language = shown.splitting.language;
            self.splitting = Some(shown.splitting.clone());
        }
        Content::Prose(self.document.clone(), shown)
    }
}

impl Iterator for Stream<'_> {
    type Item = Result<Part>;

    fn next(&mut self) -> Option<Result<Part>> {
        let start = self.start.take()?;
        Some(self.part(start))
    }
}
