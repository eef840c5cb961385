//! The inputs of a run, in order. Taking the next block is the one step of reading that threads do in turn.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::binary::{BinaryStream, read_more};
use super::block::{Block, Opened, Parser};
use super::input::{Input, Origin};
use super::open::{Hints, open};
use super::stream::Stream;
use super::{Reader, folder};
use crate::error::{InFile, Result};
use crate::formats::Format;
use crate::formats::file::File;
use crate::formats::notes::Notes;
use crate::formats::settings::Settings;
use crate::input::{Bytes, Source, unpack};

/// A file of at most this many bytes is better read whole by one thread; and one of this many, if others are waiting.
const SMALL_FILE: u64 = 64 << 10;
const SMALL_AMONG_MANY: u64 = 1 << 20;

/// An input whose turn has not come.
struct Waiting<'a> {
    number: usize,
    input: Input<'a>,
    is_doubted: bool,
}

/// The input being read.
enum Current<'a> {
    Text(Box<Stream<'a>>),
    Binary(BinaryStream<'a>),
}

pub(crate) struct Queue<'a> {
    reader: Arc<Reader>,
    settings: Arc<Settings>,
    notes: Arc<Notes>,
    /// Whether a file of a folder that cannot be read only gets a warning.
    forgives_folders: bool,
    waiting: VecDeque<Waiting<'a>>,
    current: Option<Current<'a>>,
    /// Setting this ends any wait for a pipe.
    pub stopped: Arc<AtomicBool>,
}

impl<'a> Queue<'a> {
    /// A queue of those `inputs` that may be documents. Unless `forgives_folders`, they are taken for a corpus.
    pub fn new(
        reader: &Reader,
        inputs: impl IntoIterator<Item = Input<'a>>,
        forgives_folders: bool,
    ) -> Queue<'a> {
        let inputs = Vec::from_iter(inputs);
        let notes = Notes::new(reader.on_note.clone(), inputs.len());
        let may_be_corpus =
            !forgives_folders || reader.format.is_some_and(|format| format != Format::Text);
        let mut waiting = VecDeque::new();
        for (number, input) in inputs.into_iter().enumerate() {
            let wanted = input
                .is_in_folder()
                .then(|| reader.selection.wants(&input.name, input.depth));
            let other_kind = match wanted {
                Some(Some(false)) => continue,
                _ if matches!(input.origin, Origin::Repeated) => {
                    Some("link to what is read already")
                }
                Some(None) if input.is_generated => Some("file of a build or a package"),
                Some(None) => folder::other_kind(&input.name, may_be_corpus),
                _ => None,
            };
            match other_kind {
                Some(kind) => notes.pass_over(number, kind),
                None => waiting.push_back(Waiting {
                    number,
                    input,
                    is_doubted: wanted == Some(None) && forgives_folders,
                }),
            }
        }
        Queue {
            reader: Arc::new(reader.clone()),
            settings: Arc::new(reader.settings.clone()),
            notes: Arc::new(notes),
            forgives_folders,
            waiting,
            current: None,
            stopped: Arc::default(),
        }
    }

    pub fn stop(&mut self) {
        self.waiting.clear();
        self.current = None;
    }

    /// Gives the notes that have waited for the end of the run. It is an error if no file could be read.
    pub fn finish(&self) -> Result<()> {
        self.notes.finish()
    }

    /// Takes out the next input as a queue of its own, if its turn has come and it is small.
    pub fn small_file(&mut self) -> Option<Queue<'a>> {
        let next = &self
            .waiting
            .front()
            .filter(|_| self.current.is_none())?
            .input;
        let length = next
            .path()?
            .metadata()
            .ok()
            .filter(|file| file.is_file())?
            .len();
        let most = if self.waiting.len() > 8 {
            SMALL_AMONG_MANY
        } else {
            SMALL_FILE
        };
        (length <= most).then(|| Queue {
            reader: self.reader.clone(),
            settings: self.settings.clone(),
            notes: self.notes.clone(),
            forgives_folders: self.forgives_folders,
            waiting: self.waiting.pop_front().into_iter().collect(),
            current: None,
            stopped: self.stopped.clone(),
        })
    }

    /// Fills `block` with the next block, or returns false after the last. After an error, which is about the block's
    /// [file](Block::file), the next call goes on with the next input.
    pub fn next(&mut self, block: &mut Block) -> Result<bool> {
        let mut current = match self.current.take() {
            Some(current) => current,
            None => {
                let Some(waiting) = self.waiting.pop_front() else {
                    return Ok(false);
                };
                let file = Arc::new(self.file_of(&waiting));
                block.file = Some(file.clone());
                self.open(waiting, file.clone()).in_file(&file.name)?
            }
        };
        let (read, opened) = match &mut current {
            Current::Text(stream) => (stream.next(block), &stream.opened),
            Current::Binary(stream) => (stream.next(block), &stream.opened),
        };
        block.file = Some(opened.file.clone());
        read.in_file(&opened.file.name)?;
        self.current = (!block.is_last).then_some(current);
        Ok(true)
    }

    /// How many sentences come before the next block, if it is of a corpus. Only parsing the blocks before it can
    /// tell, so the caller adds those of each, if it wants their indices.
    pub fn sentence_count(&mut self) -> Option<&mut usize> {
        match &mut self.current {
            Some(Current::Text(stream)) if matches!(stream.opened.parser, Parser::Corpus(_)) => {
                Some(&mut stream.start.count)
            }
            _ => None,
        }
    }

    fn file_of(&self, Waiting { number, input, .. }: &Waiting) -> File {
        File {
            number: *number,
            name: input.name.clone(),
            document: input.document(),
            is_found: input.is_in_folder(),
            is_forgiven: self.reader.keep_going || (input.is_in_folder() && self.forgives_folders),
            spelling: self.reader.spelling().clone(),
            settings: self.settings.clone(),
            notes: self.notes.clone(),
        }
    }

    fn open(
        &self,
        Waiting {
            input, is_doubted, ..
        }: Waiting<'a>,
        file: Arc<File>,
    ) -> Result<Current<'a>> {
        let hints = Hints {
            is_typed: input.is_typed(),
            is_doubted,
        };
        let is_string = matches!(input.origin, Origin::Text(_));
        let mut bytes = input.open(&self.stopped)?;
        if let Some(listener) = self.reader.on_progress.clone() {
            bytes = Box::new(Counted(bytes, listener));
        }
        if is_string {
            return self.open_text(Source::of_string(bytes)?, file, hints, None);
        }
        let (head, mut bytes) = unpack(bytes)?;
        let mut buffer = Vec::new();
        if head.starts_with(b"PK\x03\x04") {
            read_more(&mut bytes, usize::MAX, &mut buffer)?;
        }
        let recognised = || Format::recognised(if buffer.is_empty() { &head } else { &buffer });
        let named = Format::with_extension(&folder::extension(&file.name));
        // Mail is text, so a name such as `a.txt` outweighs what it starts with.
        let is_named_text = matches!(&*folder::extension(&file.name), "txt" | "text")
            || named.is_some_and(|named| named.binary().is_none());
        let guess = || {
            recognised()
                .filter(|format| !is_named_text || !matches!(format, Format::Eml | Format::Mbox))
                .or(named)
        };
        let format = self.reader.format.or_else(guess);
        let Some((format, binary)) = format.and_then(|format| Some((format, format.binary()?)))
        else {
            let source = Source::of_unpacked(&head, bytes, self.reader.encoding)?;
            return self.open_text(source, file, hints, Some(&self.notes));
        };
        self.notes
            .expect_text(file.number, &file.name, format.declaration().why_empty);
        let opened = Arc::new(Opened {
            file,
            reader: self.reader.clone(),
            parser: Parser::Binary(binary),
        });
        Ok(Current::Binary(BinaryStream {
            bytes,
            buffer,
            binary,
            opened,
            start: Default::default(),
        }))
    }

    /// `notes` are to hear if the input has no text.
    fn open_text(
        &self,
        mut source: Source<'a>,
        file: Arc<File>,
        hints: Hints,
        notes: Option<&Notes>,
    ) -> Result<Current<'a>> {
        let (format, syntax) = open(&mut source, &file, &self.reader, hints)?;
        if let Some(notes) = notes {
            let is_empty = source.finished && source.text.trim().is_empty();
            let cause = if is_empty {
                "it is empty"
            } else {
                format.declaration().why_empty
            };
            notes.expect_text(file.number, &file.name, cause);
        }
        Ok(Current::Text(Box::new(Stream::new(
            source,
            syntax,
            file,
            self.reader.clone(),
            hints.is_typed,
        ))))
    }
}

/// A stream that reports how much is read from it.
struct Counted<'a>(Bytes<'a>, Arc<dyn Fn(u64) + Send + Sync>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1(count as u64))
    }
}
