//! Cutting one input of text into blocks of whole sentences or records.

use std::sync::Arc;

use super::Reader;
use super::block::{Block, Opened, Parser, Start, count_lines};
use crate::error::{Error, Result};
use crate::formats::escapes;
use crate::formats::file::File;
use crate::formats::prose::Markup;
use crate::formats::syntax::{RecordFinder, Syntax};
use crate::input::{READ_SIZE, Source};
use crate::limits;
use crate::text::{Splitter, column_after};

/// The part of a syntax that finds where a block may end. It goes through the input once, in order.
enum Cutter {
    Text { is_typed: bool },
    Markup(Box<dyn Markup>),
    Table(Box<dyn RecordFinder>),
    Corpus,
}

pub(super) struct Stream<'a> {
    source: Source<'a>,
    cutter: Cutter,
    pub opened: Arc<Opened>,
    /// Where the next block starts.
    pub start: Start,
}

impl<'a> Stream<'a> {
    pub fn new(
        mut source: Source<'a>,
        syntax: Syntax,
        file: Arc<File>,
        reader: Arc<Reader>,
        is_typed: bool,
    ) -> Stream<'a> {
        let (cutter, parser) = match syntax {
            Syntax::Text => (Cutter::Text { is_typed }, Parser::Prose),
            Syntax::Markup(markup) => (Cutter::Markup(markup), Parser::Prose),
            Syntax::Table(finder, records) => (Cutter::Table(finder), Parser::Table(records)),
            Syntax::Corpus(corpus) => {
                // Raw text keeps its line ends, so that its offsets hold.
                source.use_plain_lines();
                (Cutter::Corpus, Parser::Corpus(corpus))
            }
        };
        Stream {
            source,
            cutter,
            opened: Arc::new(Opened {
                file,
                reader,
                parser,
            }),
            start: Start::default(),
        }
    }

    /// Fills `block` with the next block.
    pub fn next(&mut self, block: &mut Block) -> Result<()> {
        let end = self.find_end(block)?;
        if let Some(note) = self.source.note.take() {
            self.opened.file.note(note);
        }
        self.take(end, block);
        Ok(())
    }

    /// Reads until the text holds a whole sentence, and returns where the last one ends.
    fn find_end(&mut self, block: &mut Block) -> Result<usize> {
        // What is left from an earlier block is known to hold no whole sentence.
        let mut wanted = if self.start.is_first() {
            0
        } else {
            self.source.text.len() + 1
        };
        loop {
            while self.source.text.len() < wanted && !self.source.finished {
                self.source.read()?;
            }
            let end = self.cut(block)?;
            if end > 0 || self.source.finished {
                return Ok(end);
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

    /// The end of the last whole sentence or record so far. What this has to work out on the way is left in `block`.
    fn cut(&mut self, block: &mut Block) -> Result<usize> {
        let text = &self.source.text;
        let is_last = self.source.finished;
        let spelling = self.opened.reader.spelling();
        block.ranges.clear();
        block.has_prose = false;
        Ok(match (&mut self.cutter, &self.opened.parser) {
            (Cutter::Text { is_typed }, _) => {
                block.has_prose = escapes::strip(text, &mut block.prose);
                let shown = if block.has_prose {
                    &block.prose.text
                } else {
                    text
                };
                let splitter = Splitter::new(spelling, shown, self.start.column);
                if is_last || (*is_typed && shown.trim_end().ends_with(['.', '!', '?'])) {
                    block.ranges.extend(splitter);
                } else {
                    block.ranges.extend(splitter.settled());
                }
                let end = block.ranges.last().map_or(0, |last| last.end);
                self.start.column = column_after(&shown[..end], self.start.column);
                match block.has_prose {
                    _ if is_last => text.len(),
                    true if end > 0 => block.prose.source_end(end),
                    _ => end,
                }
            }
            (Cutter::Markup(markup), _) => {
                let end = markup.extract(text, is_last, &mut block.prose);
                block.has_prose = true;
                block
                    .ranges
                    .extend(Splitter::new(spelling, &block.prose.text, 0));
                end
            }
            (Cutter::Table(finder), _) => finder.find(text, is_last, &mut block.ranges)?,
            (_, Parser::Corpus(corpus)) if !is_last => corpus.cut(text).unwrap_or(0),
            _ => text.len(),
        })
    }

    /// Moves the text up to `end` into `block`.
    fn take(&mut self, end: usize, block: &mut Block) {
        let length = if self.source.finished {
            self.source.text.len()
        } else {
            end
        };
        block.text.clear();
        block.text.push_str(&self.source.text[length..]);
        std::mem::swap(&mut block.text, &mut self.source.text);
        block.text.truncate(length);
        block.opened = Some(self.opened.clone());
        block.start = Start {
            lines: self.source.lines,
            ..self.start
        };
        block.is_last = self.source.finished;
        self.source.lines += count_lines(&block.text);
        self.start.count += block.ranges.len();
        match self.opened.parser {
            Parser::Prose => self.start.offset = self.start.offset.after(&block.text),
            _ => self.start.offset.bytes += length,
        }
    }
}
