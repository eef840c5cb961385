//! Cutting inputs into blocks of whole sentences, and parsing a block in its format.

use std::collections::VecDeque;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use super::corpora::columns::Columns;
use super::corpora::{brackets, brown, conll, conllu, susanne, tokens, trees, wsj_pos};
use super::{Emit, Format, Input, Reader, guess};
use crate::error::{Error, InFile, Result};
use crate::input::{Bytes, READ_SIZE, Source};
use crate::limits;
use crate::sentence::Sentence;

/// How much text the guesses look at.
const SAMPLE: usize = 32 << 10;

/// A format, with what a sample showed about one file of it.
enum Syntax {
    Text,
    Tokens,
    Brackets(brackets::Style),
    Conll(Columns),
    Conllu,
    WsjPos,
    Brown,
    Trees,
    Susanne,
}

impl Syntax {
    /// The end of the last whole sentence of `text`.
    fn cut(&self, text: &str) -> Option<usize> {
        match self {
            Syntax::Text => crate::text::cut(text),
            Syntax::Tokens | Syntax::Brackets(_) | Syntax::Brown => text.rfind('\n').map(|at| at + 1),
            Syntax::Conll(columns) => conll::cut(text, columns.delimiter),
            Syntax::Conllu => conll::cut(text, None),
            Syntax::WsjPos => wsj_pos::cut(text),
            Syntax::Trees => trees::cut(text),
            Syntax::Susanne => susanne::cut(text),
        }
    }
}

/// All that parsing needs to know about one input.
struct File {
    name: PathBuf,
    syntax: Syntax,
    reader: Reader,
}

/// Whole sentences of one file, and the scratch space to parse them.
#[derive(Default)]
pub(crate) struct Block {
    text: String,
    file: Option<Arc<File>>,
    lines_before: u64,
    /// The bytes and the characters before the block; the second only for raw text.
    before: (usize, usize),
    separators: Vec<u32>,
    sentence: Sentence,
}

impl Block {
    /// Hands each sentence to `emit`. An empty one stands for lines between sentences that output keeps.
    pub fn parse(&mut self, emit: Emit) -> Result<()> {
        let Block { text, file: Some(file), separators, sentence, .. } = self else { return Ok(()) };
        let reader = &file.reader;
        let emit = &mut |sentence: &mut Sentence| {
            reader.tag_map.iter().for_each(|map| map.apply(sentence));
            emit(sentence).map_err(|error| match error.io_error() {
                Some(_) => error,
                None => error.at_line(count_lines(&text[..sentence.position]) + 1),
            })
        };
        let parsed = match &file.syntax {
            Syntax::Text => tokens::split_text(text, self.before, sentence, emit),
            Syntax::Tokens => tokens::parse(text, separators, sentence, emit),
            Syntax::Brackets(style) => brackets::parse(text, *style, sentence, emit),
            Syntax::Conll(columns) => {
                let parser =
                    conll::Parser { columns, keep_chunks: !reader.skip_chunks, first: self.before.0 == 0 };
                parser.parse(text, separators, sentence, emit)
            }
            Syntax::Conllu => conllu::parse(text, reader.upos, sentence, emit),
            Syntax::WsjPos => wsj_pos::parse(text, sentence, emit),
            Syntax::Brown => brown::parse(text, sentence, emit),
            Syntax::Trees => trees::parse(text, sentence, emit),
            Syntax::Susanne => susanne::parse(text, sentence, emit),
        };
        parsed.map_err(|error| error.after_lines(self.lines_before).in_file(&file.name))
    }

    /// The name of the block's file.
    pub fn name(&self) -> PathBuf {
        self.file.as_ref().map(|file| file.name.clone()).unwrap_or_default()
    }
}

fn count_lines(text: &str) -> u64 {
    memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64
}

/// The blocks of a list of inputs.
pub(crate) struct Blocks<'a> {
    reader: Reader,
    inputs: VecDeque<Input<'a>>,
    current: Option<(Source<'a>, Arc<File>)>,
    before: (usize, usize),
}

impl<'a> Blocks<'a> {
    pub fn new(reader: Reader, inputs: impl IntoIterator<Item = Input<'a>>) -> Blocks<'a> {
        Blocks { reader, inputs: inputs.into_iter().collect(), current: None, before: (0, 0) }
    }

    pub fn stop(&mut self) {
        self.inputs.clear();
        self.current = None;
    }

    /// Fills `block` with the next block, or returns false after the last.
    pub fn next(&mut self, block: &mut Block) -> Result<bool> {
        if self.current.as_ref().is_none_or(|(source, _)| source.finished && source.text.is_empty()) {
            let Some(input) = self.inputs.pop_front() else { return Ok(false) };
            let name = input.name.clone();
            (self.current, self.before) = (Some(self.open(input).in_file(name)?), (0, 0));
        }
        let Some((source, file)) = &mut self.current else { return Ok(false) };
        let end = find_end(source, &file.syntax, self.before.0 == 0).in_file(&file.name)?;
        source
            .note
            .take()
            .into_iter()
            .for_each(|note| self.reader.note(format!("{}: {note}", file.name.display())));
        block.text.clear();
        block.text.push_str(&source.text[end..]);
        std::mem::swap(&mut block.text, &mut source.text);
        block.text.truncate(end);
        (block.file, block.lines_before, block.before) = (Some(file.clone()), source.lines, self.before);
        source.lines += count_lines(&block.text);
        self.before.0 += end;
        if let Syntax::Text = file.syntax {
            self.before.1 += block.text.chars().count();
        }
        Ok(true)
    }

    fn open(&self, input: Input<'a>) -> Result<(Source<'a>, Arc<File>)> {
        let reader = &self.reader;
        let mut bytes = input
            .stream
            .map_or_else(|| std::fs::File::open(&input.name).map(|file| Box::new(file) as Bytes), Ok)?;
        if let Some(listener) = reader.on_progress.clone() {
            bytes = Box::new(Counted(bytes, listener));
        }
        let mut source = Source::new(bytes, reader.encoding)?;
        let given = reader
            .format
            .or((reader.columns.is_some() || reader.reserved.is_some()).then_some(Format::Conll));
        // Someone who types, or a program that waits for each answer, gets it without filling a sample.
        let enough = |source: &Source| match given {
            _ if source.finished || source.text.len() >= SAMPLE => true,
            None => input.interactive && source.text.ends_with('\n'),
            Some(Format::Conll) => {
                source.drained && source.text.trim_start().contains("\n\n") && source.text.ends_with("\n\n")
            }
            Some(Format::Brackets) => source.drained && source.text.trim_start().ends_with('\n'),
            Some(_) => true,
        };
        while !enough(&source) {
            source.read()?;
        }
        let sample = sample(&source);
        let (format, note) = given.map_or_else(|| guess::format(&sample), |format| Ok((format, None)))?;
        note.into_iter().for_each(|note| reader.note(format!("{}: {note}", input.name.display())));
        let syntax = match format {
            Format::Text => Syntax::Text,
            Format::Tokens => Syntax::Tokens,
            Format::Brackets => Syntax::Brackets(brackets::Style::of(&sample)),
            Format::Conll => Syntax::Conll(Columns::of(&sample, reader.columns.as_deref(), reader.reserved)),
            Format::Conllu => Syntax::Conllu,
            Format::WsjPos => Syntax::WsjPos,
            Format::Brown => Syntax::Brown,
            Format::Trees => Syntax::Trees,
            Format::Susanne => Syntax::Susanne,
            Format::Jsonl | Format::Phrases => return Err(Error::usage("a format that can be read", format)),
        };
        if format != Format::Text {
            source.use_plain_lines();
        }
        Ok((source, Arc::new(File { name: input.name, syntax, reader: reader.clone() })))
    }
}

/// The start of the text, the same however it arrived, with `\n` line ends and no half line.
fn sample(source: &Source) -> String {
    let length =
        (0..=SAMPLE.min(source.text.len())).rfind(|&at| source.text.is_char_boundary(at)).unwrap_or(0);
    let mut sample = source.text[..length].replace("\r\n", "\n").replace('\r', "\n");
    if source.text.len() >= SAMPLE {
        sample.truncate(sample.trim_end().rfind('\n').or(sample.rfind(' ')).unwrap_or(sample.len()));
    }
    sample
}

/// Reads until the text holds a whole sentence, and returns where the last one ends.
fn find_end(source: &mut Source, syntax: &Syntax, fresh: bool) -> Result<usize> {
    // What is left from an earlier block is known to hold no whole sentence.
    let mut wanted = if fresh { 0 } else { source.text.len() + 1 };
    loop {
        while source.text.len() < wanted && !source.finished {
            source.read()?;
        }
        let length = source.text.len();
        if let Some(end) = if source.finished { Some(length) } else { syntax.cut(&source.text) } {
            return Ok(end);
        }
        if length > limits::SENTENCE_BYTES {
            let error =
                Error::limit(limits::SENTENCE_BYTES, "bytes in one sentence").at_line(source.lines + 1);
            return Err(error.hint("check the format; in `conll`, a blank line ends each sentence"));
        }
        // Doubling keeps the search for an end linear in a very long sentence.
        wanted = if length > READ_SIZE { (2 * length).min(limits::SENTENCE_BYTES + 1) } else { length + 1 };
    }
}

/// A stream that reports how much is read from it.
struct Counted<'a>(Bytes<'a>, Arc<dyn Fn(u64) + Send + Sync>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1(count as u64))
    }
}
