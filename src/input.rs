//! The input layer under every reader: decompression, character encodings and line ends.
//!
//! Whatever was saved, what comes out is UTF-8 with no byte-order mark and with `\n` line ends.

use std::io::{Cursor, Read};
use std::path::Path;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, ErrorKind, InFile, Result};
use crate::limits;

/// Bytes asked for in one read: a block of text and its output then fit in the second-level cache.
pub(crate) const READ_SIZE: usize = 128 << 10;

/// File types that people mistake for text, by their first bytes.
const NOT_TEXT: [(&[u8], &str); 9] = [
    (b"PK\x03\x04", "a zip archive or an Office document"),
    (b"%PDF-", "a PDF file"),
    (b"BZh91AY", "bzip2 data"),
    (b"\xfd7zXZ", "xz data"),
    (b"\x28\xb5\x2f\xfd", "Zstandard data"),
    (b"\xd0\xcf\x11\xe0", "an Office document"),
    (b"\xff\xfe\0\0", "UTF-32"),
    (b"\0\0\xfe\xff", "UTF-32"),
    (b"\x89CFST", "a chunkfst model"),
];

pub(crate) type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// A stream of decoded text. The caller takes text off the front of `text`.
pub(crate) struct Source<'a> {
    pub text: String,
    /// Lines that the caller has taken, for error messages.
    pub lines: u64,
    pub finished: bool,
    /// Whether the last read gave less than was asked for, as a pipe or a terminal does when it is idle.
    pub drained: bool,
    /// A guess that the user should hear of.
    pub note: Option<String>,
    bytes: Bytes<'a>,
    raw: Vec<u8>,
    /// The bytes at the start of `raw` that are half a character.
    held: usize,
    /// `None` while the input is taken as UTF-8.
    decoder: Option<encoding_rs::Decoder>,
    /// Whether the input could still be Windows-1252: nothing has said or shown that it is UTF-8.
    may_guess: bool,
    plain_lines: bool,
    after_cr: bool,
}

/// The encoding with this WHATWG label, such as `latin1` or `utf-16le`.
pub(crate) fn encoding(name: &str) -> Result<&'static Encoding> {
    let spellings =
        [name.to_owned(), name.replace('_', "-"), name.replace(['-', '_'], ""), name.replace("-sig", "")];
    let found = spellings.iter().find_map(|name| Encoding::for_label_no_replacement(name.as_bytes()));
    found.ok_or_else(|| Error::usage("an encoding such as utf-8, latin1, windows-1250 or utf-16le", name))
}

/// Reads enough of `bytes` to tell their type, and returns that with a stream of them all.
fn peek<'a>(mut bytes: Bytes<'a>) -> Result<(Vec<u8>, Bytes<'a>)> {
    let (mut head, mut length) = (vec![0; 512], 0);
    while length < 8 && !head[..length].ends_with(b"\n") {
        match read_some(&mut bytes, &mut head[length..])? {
            0 => return Ok((head[..length].to_vec(), Box::new(Cursor::new(head).take(length as u64)))),
            more => length += more,
        }
    }
    head.truncate(length);
    Ok((head.clone(), Box::new(Cursor::new(head).chain(bytes))))
}

fn read_some(bytes: &mut Bytes, buffer: &mut [u8]) -> std::io::Result<usize> {
    loop {
        match bytes.read(buffer) {
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// UTF-16 with no byte-order mark shows as a zero in every other byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |from: usize| head.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let many = even.max(odd) >= 2 && even.max(odd) * 4 > head.len() && even.min(odd) * 20 <= head.len();
    many.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

impl<'a> Source<'a> {
    pub fn new(bytes: Bytes<'a>, named: Option<&'static Encoding>) -> Result<Source<'a>> {
        let (mut head, mut bytes) = peek(bytes)?;
        if head.starts_with(b"\x1f\x8b") {
            (head, bytes) = peek(Box::new(flate2::read::MultiGzDecoder::new(bytes)))?;
        }
        if let Some((_, what)) = NOT_TEXT.iter().find(|(magic, _)| head.starts_with(magic)) {
            return Err(
                Error::input("text, plain or gzipped", what).hint("unpack it, or save it as UTF-8 text")
            );
        }
        let marked = Encoding::for_bom(&head);
        bytes.read_exact(&mut [0; 3][..marked.map_or(0, |(_, length)| length)])?;
        let known = marked.map(|(encoding, _)| encoding).or(named).or_else(|| unmarked_utf16(&head));
        Ok(Source {
            text: String::new(),
            lines: 0,
            finished: false,
            drained: false,
            note: None,
            bytes,
            raw: vec![0; READ_SIZE],
            held: 0,
            decoder: known
                .filter(|&encoding| encoding != UTF_8)
                .map(Encoding::new_decoder_without_bom_handling),
            may_guess: known.is_none(),
            plain_lines: false,
            after_cr: false,
        })
    }

    /// Turns every line end into `\n`, from the start of `text` on. Raw text does without, so that
    /// its offsets hold.
    pub fn use_plain_lines(&mut self) {
        self.plain_lines = true;
        self.mend_lines(0);
    }

    /// Appends the next piece of the input to `text`.
    pub fn read(&mut self) -> Result<()> {
        let count = read_some(&mut self.bytes, &mut self.raw[self.held..])?;
        let (length, old) = (self.held + count, self.text.len());
        (self.finished, self.drained, self.held) = (count == 0, length < self.raw.len(), 0);
        let done = if self.decoder.is_none() { self.take_utf8(length)? } else { 0 };
        if let Some(decoder) = &mut self.decoder {
            self.text.reserve(decoder.max_utf8_buffer_length_without_replacement(length).unwrap_or(0));
            let raw = &self.raw[done..length];
            let (result, _) =
                decoder.decode_to_string_without_replacement(raw, &mut self.text, self.finished);
            if let DecoderResult::Malformed(..) = result {
                let name = decoder.encoding().name();
                return Err(self.undecodable(name));
            }
        }
        if self.plain_lines {
            self.mend_lines(old);
        }
        Ok(())
    }

    /// Appends the valid start of `raw[..length]` and returns its length.
    fn take_utf8(&mut self, length: usize) -> Result<usize> {
        let raw = &self.raw[..length];
        let (valid, fault) = match std::str::from_utf8(raw) {
            Ok(text) => (text, None),
            Err(fault) => (std::str::from_utf8(&raw[..fault.valid_up_to()]).unwrap_or(""), Some(fault)),
        };
        self.text.push_str(valid);
        self.may_guess = self.may_guess && valid.is_ascii();
        let done = valid.len();
        match fault {
            None => {}
            Some(fault) if fault.error_len().is_none() && !self.finished => {
                self.raw.copy_within(done..length, 0);
                self.held = length - done;
            }
            Some(_) if self.may_guess && raw.contains(&0) => return Err(Error::input("text", "binary data")),
            Some(_) if self.may_guess && mostly_not_utf8(raw) => {
                self.decoder = Some(WINDOWS_1252.new_decoder_without_bom_handling());
                self.note =
                    Some("not UTF-8, so read as Windows-1252 (Latin-1); `--encoding` names another".into());
            }
            Some(_) => return Err(self.undecodable("UTF-8")),
        }
        Ok(done)
    }

    fn undecodable(&self, name: &str) -> Error {
        let error =
            Error::input(format!("{name} text"), "bytes that are not").at(&self.text, self.text.len());
        error.after_lines(self.lines).hint("name the right encoding with `--encoding`, or repair the file")
    }

    /// Mends the line ends in `text[from..]`, and drops the byte-order marks of files joined by `cat`.
    fn mend_lines(&mut self, from: usize) {
        let after_cr = self.after_cr;
        let new = &self.text[from..];
        self.after_cr = new.ends_with('\r') || (new.is_empty() && after_cr);
        if after_cr || memchr::memchr2(b'\r', 0xEF, new.as_bytes()).is_some() {
            let new = new.strip_prefix('\n').filter(|_| after_cr).unwrap_or(new);
            let mended = new.replace("\r\n", "\n").replace('\r', "\n").replace("\n\u{feff}", "\n");
            self.text.replace_range(from.., &mended);
        }
    }
}

fn mostly_not_utf8(raw: &[u8]) -> bool {
    let balance = |piece: std::str::Utf8Chunk| {
        piece.invalid().len() as isize - piece.valid().chars().filter(|c| !c.is_ascii()).count() as isize
    };
    raw.utf8_chunks().map(balance).sum::<isize>() > 0
}

/// The whole of a file of settings or rules.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let read = || {
        let mut source = Source::new(Box::new(std::fs::File::open(path)?), None)?;
        source.use_plain_lines();
        while !source.finished {
            source.read()?;
            if source.text.len() > limits::MODEL_BYTES {
                return Err(Error::new(ErrorKind::Limit, "the file is over the limit of 1 GiB"));
            }
        }
        Ok(source.text)
    };
    read().in_file(path)
}

/// The words of each line of a file of settings. A line that starts with `#` and holds more is a comment.
pub(crate) fn settings(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let lines = text.lines().map(|line| line.split_ascii_whitespace().collect::<Vec<_>>());
    lines.filter(|words| words.first().is_some_and(|first| !first.starts_with('#') || words[..] == ["#"]))
}
