//! The input layer under every reader: decompression, character encodings and line ends.
//!
//! Whatever was saved, what comes out is UTF-8 with no byte-order mark and with `\n` line ends.

mod bytes;
mod encodings;
mod pipe;

use std::io::Read;
use std::path::Path;

pub(crate) use bytes::{Bytes, unpack};
use encoding_rs::{DecoderResult, Encoding, UTF_8, WINDOWS_1252};
pub(crate) use encodings::Named;
pub(crate) use pipe::Pipe;

use crate::error::{Error, ErrorKind, InFile, Result};
use crate::limits;

/// Bytes asked for in one read: a block of text and its output then fit in the second-level cache.
pub(crate) const READ_SIZE: usize = 128 << 10;

/// How many bytes, from the first that is not UTF-8, decide whether the input is Windows-1252.
const EVIDENCE: usize = 32 << 10;

/// How far into a page the declaration of its encoding may be.
const DECLARATION: usize = 8 << 10;

/// A stream of decoded text. The caller takes text off the front of `text`.
pub(crate) struct Source<'a> {
    pub text: String,
    /// Lines that the caller has taken, for error messages.
    pub lines: u64,
    pub finished: bool,
    /// A guess that the user should hear of.
    pub note: Option<&'static str>,
    bytes: Bytes<'a>,
    raw: Vec<u8>,
    /// The bytes at the start of `raw` that are half a character, or await more evidence.
    held: usize,
    /// `None` while the input is taken as UTF-8.
    decoder: Option<encoding_rs::Decoder>,
    /// Whether the input could still be Windows-1252: nothing has said or shown that it is UTF-8.
    may_guess: bool,
    /// Whether the user said that it is UTF-8, so that any other byte is an error.
    is_strict: bool,
    /// Its first bytes, while they are ASCII. A page declares its encoding there.
    start: Vec<u8>,
    line_ends: Option<LineEnds>,
}

impl<'a> Source<'a> {
    /// A source of what [`unpack`] gave.
    pub fn of_unpacked(head: &[u8], bytes: Bytes<'a>, named: Option<Named>) -> Result<Source<'a>> {
        bytes::check_is_text(head)?;
        Source::starting(head, bytes, named)
    }

    /// A source of the bytes of a string, which are text whatever they start with.
    pub fn of_string(bytes: Bytes<'a>) -> Result<Source<'a>> {
        let (head, bytes) = bytes::peek(bytes)?;
        Source::starting(&head, bytes, Some(Named::new("utf-8")?))
    }

    fn starting(head: &[u8], mut bytes: Bytes<'a>, named: Option<Named>) -> Result<Source<'a>> {
        let marked = Encoding::for_bom(head);
        bytes.read_exact(&mut [0; 3][..marked.map_or(0, |(_, length)| length)])?;
        let known = marked
            .map(|(encoding, _)| encoding)
            .or_else(|| encodings::unmarked(head, named));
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
            is_strict: named.is_some(),
            start: Vec::new(),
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

    /// Appends `raw[..length]` as far as it is UTF-8, and returns how far that is.
    fn take_utf8(&mut self, length: usize) -> Result<usize> {
        let mut done = 0;
        if self.may_guess {
            done = Encoding::ascii_valid_up_to(&self.raw[..length]);
            let room = DECLARATION.saturating_sub(self.start.len());
            self.start.extend(&self.raw[..done.min(room)]);
            self.text
                .push_str(std::str::from_utf8(&self.raw[..done]).unwrap_or(""));
            if done < length && !self.settle_encoding(done..length)? {
                self.hold(done..length);
                return Ok(length);
            }
        }
        while done < length && self.decoder.is_none() {
            let raw = &self.raw[done..length];
            let (valid, fault) = match std::str::from_utf8(raw) {
                Ok(text) => (text, None),
                Err(fault) => (
                    std::str::from_utf8(&raw[..fault.valid_up_to()]).unwrap_or(""),
                    Some(fault),
                ),
            };
            self.text.push_str(valid);
            done += valid.len();
            match fault.map(|fault| fault.error_len()) {
                None => {}
                Some(None) if !self.finished => {
                    self.hold(done..length);
                    break;
                }
                Some(_) if self.is_strict => return Err(self.undecodable("UTF-8")),
                Some(_) => {
                    self.text.push_str(
                        &WINDOWS_1252
                            .decode_without_bom_handling(&self.raw[done..=done])
                            .0,
                    );
                    self.note =
                        Some("some bytes are not UTF-8, and were read as Windows-1252 (Latin-1)");
                    done += 1;
                }
            }
        }
        Ok(done)
    }

    /// Keeps `range` of `raw` for the next read.
    fn hold(&mut self, range: std::ops::Range<usize>) {
        self.held = range.len();
        self.raw.copy_within(range, 0);
    }

    /// Decides on the encoding from `range` of `raw`, which starts at the first byte that is not ASCII. Returns false if
    /// that needs more bytes.
    fn settle_encoding(&mut self, range: std::ops::Range<usize>) -> Result<bool> {
        let evidence = &self.raw[range.start..range.end.min(range.start + EVIDENCE)];
        let is_page = self.start.trim_ascii_start().starts_with(b"<");
        let starts_as_utf8 = evidence
            .utf8_chunks()
            .next()
            .is_some_and(|first| !first.valid().is_empty());
        if starts_as_utf8 && !is_page {
            self.may_guess = false;
            return Ok(true);
        }
        if evidence.len() < EVIDENCE && !self.finished {
            return Ok(false);
        }
        self.may_guess = false;
        if evidence.contains(&0) && !starts_as_utf8 {
            return Err(Error::input("text", "binary data").of_other_kind("data file"));
        }
        if encodings::mostly_not_utf8(evidence) {
            let declared = encodings::declared(&[&self.start, evidence].concat());
            self.decoder = Some(
                declared
                    .unwrap_or(WINDOWS_1252)
                    .new_decoder_without_bom_handling(),
            );
            let guess = "not UTF-8, so read as Windows-1252 (Latin-1); `--encoding` names another";
            self.note = declared.is_none().then_some(guess);
        }
        Ok(true)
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

/// Calls `each` with the place of each whole line of `text`, and returns where the last one ends. A line ends as in
/// [`LineEnds`], and a byte-order mark is no part of it.
pub(crate) fn whole_lines(
    text: &str,
    is_last: bool,
    mut each: impl FnMut(std::ops::Range<usize>),
) -> usize {
    let mut start = 0;
    while start < text.len() {
        let rest = &text[start..];
        let length = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        let returns = rest[length..]
            .bytes()
            .take(3)
            .take_while(|&byte| byte == b'\r')
            .count();
        let ending = match rest.as_bytes().get(length + returns) {
            Some(b'\n') => returns + 1,
            None if !is_last => break,
            _ => returns.min(1),
        };
        each(start + if rest.starts_with('\u{feff}') { 3 } else { 0 }..start + length);
        start += length + ending;
    }
    start
}

/// The text of a part of a file, in whatever encoding it shows.
#[cfg(any(feature = "office", feature = "mail"))]
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let mut source = Source::starting(&bytes[..bytes.len().min(512)], Box::new(bytes), None)?;
    while !source.finished {
        source.read()?;
    }
    Ok(source.text)
}

/// The whole of a file of settings or rules. `-` is standard input.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let read = || {
        let bytes: Bytes = if path == Path::new("-") {
            Box::new(std::io::stdin())
        } else {
            Box::new(std::fs::File::open(path)?)
        };
        let (head, bytes) = unpack(bytes)?;
        let mut source = Source::of_unpacked(&head, bytes, None)?;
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
