//! Bytes as a stream of text.
//!
//! ASCII reads alike in nearly every encoding. So unless one is named or marked, the choice waits for the first other byte.

use std::io::Read;
use std::str::Utf8Error;

use encoding_rs::{DecoderResult, Encoding, ISO_2022_JP, UTF_8};

use super::bytes::{self, Bytes};
use super::{LineEnds, READ_SIZE, encodings};
use crate::error::{Error, Result, Skip};

/// How many bytes, from the first that is not ASCII, an encoding is detected from.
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
    pub warning: Option<String>,
    bytes: Bytes<'a>,
    buffer: Vec<u8>,
    /// None while the encoding is open.
    decoder: Option<encoding_rs::Decoder>,
    /// The first bytes, in which a page declares its encoding.
    start: Vec<u8>,
    line_ends: Option<LineEnds>,
}

impl<'a> Source<'a> {
    /// A source of `bytes`, which start with `head`. A byte-order mark overrules the `named` encoding.
    pub fn new(head: &[u8], bytes: Bytes<'a>, named: Option<&'static Encoding>) -> Source<'a> {
        let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
        Source {
            text: String::new(),
            lines: 0,
            finished: false,
            warning: None,
            bytes,
            buffer: vec![0; 2048],
            decoder: marked.or(named).map(Encoding::new_decoder_with_bom_removal),
            start: Vec::new(),
            line_ends: None,
        }
    }

    /// Turns every line end into `\n`, from the start of `text` on. Raw text does without, so that its offsets hold.
    pub fn use_plain_lines(&mut self) {
        self.line_ends = Some(LineEnds::default());
        self.mend_lines(0);
    }

    /// Appends the next piece of the input to `text`.
    pub fn read(&mut self) -> Result<()> {
        let mut buffer = std::mem::take(&mut self.buffer);
        let count = bytes::read_some(&mut self.bytes, &mut buffer)?;
        let old_length = self.text.len();
        self.finished = count == 0;
        self.decode(&buffer[..count])?;
        self.mend_lines(old_length);
        // A short input is not worth clearing a large buffer for, so the buffer grows only when it has been filled.
        if count == buffer.len() {
            buffer.resize((8 * count).min(READ_SIZE), 0);
        }
        self.buffer = buffer;
        Ok(())
    }

    fn decode(&mut self, piece: &[u8]) -> Result<()> {
        let Some(decoder) = &mut self.decoder else {
            // ISO-2022-JP is all ASCII, with an escape character before its other letters.
            let ascii = &piece[..Encoding::ascii_valid_up_to(piece)];
            let (ascii, rest) = piece.split_at(memchr::memchr(0x1B, ascii).unwrap_or(ascii.len()));
            self.text
                .push_str(str::from_utf8(ascii).unwrap_or_default());
            let room = DECLARATION.saturating_sub(self.start.len());
            self.start.extend(&piece[..piece.len().min(room)]);
            return if rest.is_empty() {
                Ok(())
            } else {
                self.choose_encoding(rest)
            };
        };
        let most = decoder.max_utf8_buffer_length_without_replacement(piece.len());
        self.text.reserve(most.unwrap_or(0));
        let (result, _) =
            decoder.decode_to_string_without_replacement(piece, &mut self.text, self.finished);
        if let DecoderResult::Malformed(..) = result {
            let error = Error::input(
                format!("{} text", decoder.encoding().name()),
                "bytes that are not",
            );
            let error = error
                .at(&self.text, self.text.len())
                .after_lines(self.lines);
            return Err(error.hint("name the right encoding with `--encoding`, or repair the file"));
        }
        Ok(())
    }

    /// Chooses the encoding from `rest`, which starts at the first byte that is not plain ASCII, and decodes that.
    fn choose_encoding(&mut self, rest: &[u8]) -> Result<()> {
        let declared = encodings::declared(&self.start);
        let mut evidence = rest.to_vec();
        let mut encoding = declared
            .filter(|&declared| declared == ISO_2022_JP)
            .unwrap_or(UTF_8);
        // A pipe may be slow, so UTF-8 is told from the first run of such bytes alone.
        let first_run = loop {
            if let Some(end) = evidence.iter().take(EVIDENCE).position(u8::is_ascii) {
                break end;
            }
            if evidence.len() >= EVIDENCE
                || (&mut self.bytes).take(1).read_to_end(&mut evidence)? == 0
            {
                break evidence.len().min(EVIDENCE);
            }
        };
        let is_cut_short = |error: Utf8Error| error.error_len().is_none() && first_run == EVIDENCE;
        if str::from_utf8(&evidence[..first_run]).is_err_and(|error| !is_cut_short(error)) {
            let wanted = EVIDENCE.saturating_sub(evidence.len());
            (&mut self.bytes)
                .take(wanted as u64)
                .read_to_end(&mut evidence)?;
            let sample = &evidence[..evidence.len().min(EVIDENCE)];
            if sample.contains(&0) {
                return Err(Error::input("text", "binary data").skipped_as(Skip::Data));
            }
            // The detector weighs a letter by the one before it.
            let before = &self.text.as_bytes()[self.text.len().saturating_sub(1)..];
            encoding =
                declared.unwrap_or_else(|| encodings::detected(&[before, sample, b"\n"].concat()));
            if declared.is_none() {
                self.warning = Some(format!(
                    "not UTF-8, so read as {}; `--encoding` names another",
                    encoding.name()
                ));
            }
        }
        self.decoder = Some(encoding.new_decoder_without_bom_handling());
        self.decode(&evidence)
    }

    fn mend_lines(&mut self, from: usize) {
        if let Some(line_ends) = &mut self.line_ends
            && let Some(mended) = line_ends.mend(&self.text[from..], self.finished)
        {
            self.text.replace_range(from.., &mended);
        }
    }

    /// All the text that is left, unless it is over `limit` bytes.
    pub fn into_text(mut self, limit: usize) -> Result<String> {
        while !self.finished {
            self.read()?;
            if self.text.len() > limit {
                return Err(Error::limit(limit, "bytes in this file"));
            }
        }
        Ok(self.text)
    }
}
