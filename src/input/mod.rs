//! The input layer under every reader: decompression, character encodings and line ends.
//!
//! Whatever was saved, what comes out is UTF-8 with no byte-order mark and with `\n` line ends.

mod bytes;
mod encodings;
mod pipe;

use std::io::Read;
use std::path::Path;

pub(crate) use bytes::Bytes;
use encoding_rs::{DecoderResult, Encoding, UTF_8, WINDOWS_1252};
pub(crate) use encodings::Named;
pub(crate) use pipe::Pipe;

use crate::error::{Error, ErrorKind, InFile, Result};
use crate::limits;

/// Bytes asked for in one read: a block of text and its output then fit in the second-level cache.
pub(crate) const READ_SIZE: usize = 128 << 10;

/// How many bytes, from the first that is not UTF-8, decide whether the input is Windows-1252.
const EVIDENCE: usize = 32 << 10;

/// A stream of decoded text. The caller takes text off the front of `text`.
pub(crate) struct Source<'a> {
    pub text: String,
    /// Lines that the caller has taken, for error messages.
    pub lines: u64,
    pub finished: bool,
    /// A guess that the user should hear of.
    pub note: Option<String>,
    bytes: Bytes<'a>,
    raw: Vec<u8>,
    /// The bytes at the start of `raw` that are half a character, or await more evidence.
    held: usize,
    /// `None` while the input is taken as UTF-8.
    decoder: Option<encoding_rs::Decoder>,
    /// Whether the input could still be Windows-1252: nothing has said or shown that it is UTF-8.
    may_guess: bool,
    line_ends: Option<LineEnds>,
}

impl<'a> Source<'a> {
    pub fn new(bytes: Bytes<'a>, named: Option<Named>) -> Result<Source<'a>> {
        let (head, mut bytes) = bytes::open(bytes)?;
        let marked = Encoding::for_bom(&head);
        bytes.read_exact(&mut [0; 3][..marked.map_or(0, |(_, length)| length)])?;
        let known = marked
            .map(|(encoding, _)| encoding)
            .or_else(|| encodings::unmarked(&head, named));
        Ok(Source {
            text: String::new(),
            lines: 0,
            finished: false,

            note: None,
            bytes,
            raw: vec![0; 2048],
            held: 0,
            decoder: known
                .filter(|&encoding| encoding != UTF_8)
                .map(Encoding::new_decoder_without_bom_handling),
            may_guess: known.is_none(),
            line_ends: None,
        })
    }

    /// Turns every line end into `\n`, from the start of `text` on. Raw text does without, so that
    /// its offsets hold.
    pub fn use_plain_lines(&mut self) {
        self.line_ends = Some(LineEnds::default());
        self.mend_lines(0);
    }

    /// Appends the next piece of the input to `text`.
    pub fn read(&mut self) -> Result<()> {
        let count = bytes::read_some(&mut self.bytes, &mut self.raw[self.held..])?;
        let length = std::mem::take(&mut self.held) + count;
        // A short input is not worth clearing a large buffer for, so it grows only when it has been filled.
        if length == self.raw.len() {
            self.raw.resize((8 * length).min(READ_SIZE), 0);
        }
        let old = self.text.len();
        self.finished = count == 0;
        let done = if self.decoder.is_none() {
            self.take_utf8(length)?
        } else {
            0
        };
        if let Some(decoder) = &mut self.decoder {
            self.text.reserve(
                decoder
                    .max_utf8_buffer_length_without_replacement(length)
                    .unwrap_or(0),
            );
            let raw = &self.raw[done..length];
            let (result, _) =
                decoder.decode_to_string_without_replacement(raw, &mut self.text, self.finished);
            if let DecoderResult::Malformed(..) = result {
                let name = decoder.encoding().name();
                return Err(self.undecodable(name));
            }
        }
        self.mend_lines(old);
        Ok(())
    }

    /// Appends the valid start of `raw[..length]` and returns its length.
    fn take_utf8(&mut self, length: usize) -> Result<usize> {
        let raw = &self.raw[..length];
        let (valid, fault) = match std::str::from_utf8(raw) {
            Ok(text) => (text, None),
            Err(fault) => (
                std::str::from_utf8(&raw[..fault.valid_up_to()]).unwrap_or(""),
                Some(fault),
            ),
        };
        self.text.push_str(valid);
        self.may_guess = self.may_guess && valid.is_ascii();
        let done = valid.len();
        let evidence = &raw[done..length.min(done + EVIDENCE)];
        let undecided = self.may_guess && evidence.len() < EVIDENCE;
        match fault {
            None => {}
            Some(fault) if (fault.error_len().is_none() || undecided) && !self.finished => {
                self.raw.copy_within(done..length, 0);
                self.held = length - done;
            }
            Some(_) if self.may_guess && evidence.contains(&0) => {
                return Err(Error::input("text", "binary data"));
            }
            Some(_) if self.may_guess && encodings::mostly_not_utf8(evidence) => {
                self.decoder = Some(WINDOWS_1252.new_decoder_without_bom_handling());
                self.note = Some(
                    "not UTF-8, so read as Windows-1252 (Latin-1); `--encoding` names another"
                        .into(),
                );
            }
            Some(_) => return Err(self.undecodable("UTF-8")),
        }
        Ok(done)
    }

    fn undecodable(&self, name: &str) -> Error {
        let error = Error::input(format!("{name} text"), "bytes that are not")
            .at(&self.text, self.text.len());
        error
            .after_lines(self.lines)
            .hint("name the right encoding with `--encoding`, or repair the file")
    }

    fn mend_lines(&mut self, from: usize) {
        if let Some(mended) = self
            .line_ends
            .as_mut()
            .and_then(|ends| ends.mend(&self.text[from..], self.finished))
        {
            self.text.replace_range(from.., &mended);
        }
    }
}

/// Turns `\r\n`, `\r\r\n` and a lone `\r` into `\n`, and drops the byte-order marks of files joined by `cat`.
#[derive(Default)]
pub(crate) struct LineEnds {
    /// The `\r`s that have come since the last other character. The first is already written.
    returns: usize,
    starts_line: bool,
}

impl LineEnds {
    /// What the next piece of a text becomes, if it changes.
    pub fn mend(&mut self, piece: &str, is_last: bool) -> Option<String> {
        if self.returns == 0 && memchr::memchr2(b'\r', 0xEF, piece.as_bytes()).is_none() {
            self.starts_line = piece.ends_with('\n') || (piece.is_empty() && self.starts_line);
            return None;
        }
        let mut mended = String::with_capacity(piece.len());
        for c in piece.chars() {
            let returns = std::mem::take(&mut self.returns);
            match c {
                '\r' => {
                    self.returns = returns + 1;
                    mended.extend((returns == 0).then_some('\n'));
                }
                '\n' if returns > 0 => {}
                _ => {
                    mended.extend(std::iter::repeat_n('\n', returns.saturating_sub(1)));
                    mended.extend((c != '\u{feff}' || !self.starts_line).then_some(c));
                }
            }
            self.starts_line = matches!(c, '\r' | '\n');
        }
        if is_last {
            mended.extend(std::iter::repeat_n(
                '\n',
                std::mem::take(&mut self.returns).saturating_sub(1),
            ));
        }
        Some(mended)
    }
}

/// The whole of a file of settings or rules. `-` is standard input.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let read = || {
        let bytes: Bytes = if path == Path::new("-") {
            Box::new(std::io::stdin())
        } else {
            Box::new(std::fs::File::open(path)?)
        };
        let mut source = Source::new(bytes, None)?;
        source.use_plain_lines();
        while !source.finished {
            source.read()?;
            if source.text.len() > limits::MODEL_BYTES {
                return Err(Error::new(
                    ErrorKind::Limit,
                    "the file is over the limit of 1 GiB",
                ));
            }
        }
        Ok(source.text)
    };
    read().in_file(path)
}

/// The words of each line of a file of settings. A line that starts with `#` and holds more is a comment.
pub(crate) fn settings(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let lines = text
        .lines()
        .map(|line| line.split_ascii_whitespace().collect::<Vec<_>>());
    lines.filter(|words| {
        words
            .first()
            .is_some_and(|first| !first.starts_with('#') || words[..] == ["#"])
    })
}
