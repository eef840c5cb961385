//! Cutting inputs into blocks of whole sentences. This is the one step of reading that threads take in turn.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::block::{Block, Start, count_lines};
use super::corpora::{conll, susanne, trees, wsj_pos};
use super::documents::Records;
use super::syntax::{File, Syntax};
use super::{Input, Reader};
use crate::error::{Error, InFile, Result};
use crate::input::{Bytes, READ_SIZE, Source};
use crate::limits;
use crate::text::{Splitter, column_after};

/// A file of at most this many bytes is better read whole by one thread.
const SMALL_FILE: u64 = 64 << 10;

/// The input being read.
struct Current<'a> {
    source: Source<'a>,
    file: Arc<File>,
    is_typed: bool,
    /// Where the next block starts.
    start: Start,
}

/// The blocks of a list of inputs.
pub(crate) struct Blocks<'a> {
    reader: Reader,
    inputs: VecDeque<Input<'a>>,
    current: Option<Current<'a>>,
    /// Setting this ends any wait for a pipe.
    pub stopped: Arc<AtomicBool>,
}

impl<'a> Blocks<'a> {
    pub fn new(reader: Reader, inputs: impl IntoIterator<Item = Input<'a>>) -> Blocks<'a> {
        Blocks {
            reader,
            inputs: inputs.into_iter().collect(),
            current: None,
            stopped: Arc::default(),
        }
    }

    pub fn stop(&mut self) {
        self.inputs.clear();
        self.current = None;
    }

    /// Takes out the next input, if its turn has come and it is a small file.
    pub fn small_file(&mut self) -> Option<Input<'a>> {
        let path = self
            .inputs
            .front()?
            .path()
            .filter(|_| self.current.is_none())?;
        let is_small = path
            .metadata()
            .is_ok_and(|file| file.is_file() && file.len() <= SMALL_FILE);
        if is_small {
            self.inputs.pop_front()
        } else {
            None
        }
    }

    /// Fills `block` with the next block, or returns false after the last.
    pub fn next(&mut self, block: &mut Block) -> Result<bool> {
        if self.current.is_none() {
            let Some(input) = self.inputs.pop_front() else {
                return Ok(false);
            };
            let name = input.name.clone();
            self.current = Some(self.open(input).in_file(name)?);
        }
        let Some(current) = &mut self.current else {
            return Ok(false);
        };
        let (end, count) = current.find_end(block).in_file(&current.file.name)?;
        if let Some(note) = current.source.note.take() {
            self.reader
                .note(format!("{}: {note}", current.file.name.display()));
        }
        current.take(end, count, block);
        if block.is_last {
            self.current = None;
        }
        Ok(true)
    }

    /// Whether the sentences of the last block must be [counted](Blocks::count) for those after to have their indices.
    pub fn awaits_count(&self) -> bool {
        let is_counted = |syntax: &Syntax| {
            matches!(
                syntax,
                Syntax::Text | Syntax::Markup(_) | Syntax::Records(_)
            )
        };
        self.current
            .as_ref()
            .is_some_and(|current| !is_counted(&current.file.syntax))
    }

    /// Says how many sentences the last block had.
    pub fn count(&mut self, sentences: usize) {
        let awaits_count = self.awaits_count();
        if let Some(current) = self.current.as_mut().filter(|_| awaits_count) {
            current.start.count += sentences;
        }
    }

    fn open(&self, input: Input<'a>) -> Result<Current<'a>> {
        let reader = self.reader.clone();
        let name = input.name.clone();
        let document = input.document();
        let is_typed = input.is_typed();
        let mut bytes = input.open(&self.stopped)?;
        if let Some(listener) = reader.on_progress.clone() {
            bytes = Box::new(Counted(bytes, listener));
        }
        let mut source = Source::new(bytes, reader.encoding)?;
        let syntax = Syntax::of(&mut source, &name, is_typed, &reader)?;
        if let Syntax::Records(Records::Csv(table)) = &syntax {
            let header = table.header_length(&source.text);
            source.lines += count_lines(&source.text[..header]);
            source.text.drain(..header);
        }
        let file = Arc::new(File {
            name,
            document,
            syntax,
            reader,
            has_warned: AtomicBool::new(false),
        });
        Ok(Current {
            source,
            file,
            is_typed,
            start: Start::default(),
        })
    }
}

impl Current<'_> {
    /// Reads until the text holds a whole sentence. Returns where the last one ends, and the count up to there.
    fn find_end(&mut self, block: &mut Block) -> Result<(usize, usize)> {
        // What is left from an earlier block is known to hold no whole sentence.
        let mut wanted = if self.start.offset.bytes == 0 {
            0
        } else {
            self.source.text.len() + 1
        };
        loop {
            while self.source.text.len() < wanted && !self.source.finished {
                self.source.read()?;
            }
            if let Some(cut) = self
                .cut(block)
                .filter(|cut| cut.0 > 0 || self.source.finished)
            {
                return Ok(cut);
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

    /// The end of the last whole sentence so far, and the sentences or records up to there if they are plain
    /// to see. Whatever this has to work out on the way is left in `block`.
    fn cut(&self, block: &mut Block) -> Option<(usize, usize)> {
        let text = &self.source.text;
        let is_last = self.source.finished;
        let spelling = self.file.reader.spelling();
        block.ranges.clear();
        let end = match &self.file.syntax {
            Syntax::Text => {
                let splitter = Splitter::new(spelling, text, self.start.column);
                if is_last || (self.is_typed && text.trim_end().ends_with(['.', '!', '?'])) {
                    block.ranges.extend(splitter);
                } else {
                    block.ranges.extend(splitter.settled());
                }
                if is_last {
                    text.len()
                } else {
                    block.ranges.last()?.end
                }
            }
            Syntax::Markup(extract) => {
                let end = extract(
                    text,
                    self.start.offset.bytes == 0,
                    is_last,
                    &mut block.prose,
                );
                block
                    .ranges
                    .extend(Splitter::new(spelling, &block.prose.text, 0));
                end
            }
            _ if is_last => text.len(),
            Syntax::Records(records) => return records.cut(text),
            Syntax::Tokens | Syntax::Brackets(_) | Syntax::Brown => text.rfind('\n')? + 1,
            Syntax::Conll(columns) => {
                conll::cut(text, columns.delimiter).max(conll::cut_by_number(text, columns))?
            }
            Syntax::Conllu => conll::cut(text, None)?,
            Syntax::WsjPos => wsj_pos::cut(text)?,
            Syntax::Trees(_) => trees::cut(text)?,
            Syntax::Susanne => susanne::cut(text)?,
        };
        Some((end, block.ranges.len()))
    }

    /// Moves the text up to `end` into `block`.
    fn take(&mut self, end: usize, count: usize, block: &mut Block) {
        block.text.clear();
        block.text.push_str(&self.source.text[end..]);
        std::mem::swap(&mut block.text, &mut self.source.text);
        block.text.truncate(end);
        block.file = Some(self.file.clone());
        block.start = Start {
            lines: self.source.lines,
            ..self.start
        };
        block.is_last = self.source.finished;
        self.source.lines += count_lines(&block.text);
        self.start.count += count;
        if matches!(self.file.syntax, Syntax::Text | Syntax::Markup(_)) {
            self.start.offset = self.start.offset.after(&block.text);
            self.start.column = column_after(&block.text, self.start.column);
        } else {
            self.start.offset.bytes += end;
        }
    }
}

/// A stream that reports how much is read from it.
struct Counted<'a>(Bytes<'a>, Arc<dyn Fn(u64) + Send + Sync>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1(count as u64))
    }
}
