//! Inputs in a binary format, which are read whole or message by message.

use std::io::Read;
use std::sync::Arc;

use super::part::{Content, Part, Start};
use crate::error::{Error, Result};
use crate::formats::Format;
use crate::formats::file::File;
use crate::formats::syntax::{Binary, Opener};
use crate::input::{Bytes, READ_SIZE};
use crate::limits::BINARY_BYTES;

impl Format {
    pub(super) fn binary(self) -> Option<&'static Binary> {
        match &self.declaration().opener {
            Opener::Binary(binary) => Some(binary),
            _ => None,
        }
    }

    /// The binary format of a file that starts with `bytes`. An archive must be whole.
    pub(super) fn recognised(bytes: &[u8]) -> Option<Format> {
        let recognises = |format: &Format| {
            format
                .binary()
                .is_some_and(|binary| (binary.recognises)(bytes))
        };
        Format::ALL.iter().copied().find(recognises)
    }
}

/// Adds at most `wanted` more of `bytes` to `buffer`, and returns whether they were the last.
pub(super) fn read_more(bytes: &mut Bytes, wanted: usize, buffer: &mut Vec<u8>) -> Result<bool> {
    let room = (BINARY_BYTES + 1).saturating_sub(buffer.len());
    let count = bytes.take(wanted.min(room) as u64).read_to_end(buffer)?;
    if buffer.len() > BINARY_BYTES {
        return Err(Error::limit(
            BINARY_BYTES,
            "bytes in a message, or in a file of a binary format",
        ));
    }
    Ok(count < wanted)
}

pub(super) struct BinaryStream<'a> {
    /// What has been read, and is in no part yet.
    buffer: Vec<u8>,
    /// None after the last part.
    bytes: Option<Bytes<'a>>,
    format: (Format, &'static Binary),
    file: Arc<File>,
    start: Start,
}

impl<'a> BinaryStream<'a> {
    pub fn new(
        buffer: Vec<u8>,
        bytes: Bytes<'a>,
        format: (Format, &'static Binary),
        file: Arc<File>,
    ) -> BinaryStream<'a> {
        BinaryStream {
            buffer,
            bytes: Some(bytes),
            format,
            file,
            start: Start::default(),
        }
    }

    /// The next whole records, or all the input if its format has none.
    fn cut(&mut self, mut bytes: Bytes<'a>) -> Result<Part> {
        let (format, binary) = self.format;
        let (end, records) = loop {
            let wanted = binary
                .cut
                .map_or(usize::MAX, |_| READ_SIZE.max(self.buffer.len()));
            let is_last = read_more(&mut bytes, wanted, &mut self.buffer)?;
            match binary.cut.filter(|_| !is_last).map(|cut| cut(&self.buffer)) {
                None => break (self.buffer.len(), 0),
                Some((0, _)) => {}
                Some(cut) => {
                    self.bytes = Some(bytes);
                    break cut;
                }
            }
        };
        let rest = self.buffer.split_off(end);
        let part = Part {
            file: self.file.clone(),
            format,
            start: self.start,
            is_last: self.bytes.is_none(),
            text: String::new(),
            content: Content::Binary(std::mem::replace(&mut self.buffer, rest), binary),
        };
        self.start.count += records;
        self.start.offset.bytes += end;
        Ok(part)
    }
}

impl Iterator for BinaryStream<'_> {
    type Item = Result<Part>;

    fn next(&mut self) -> Option<Result<Part>> {
        let bytes = self.bytes.take()?;
        Some(self.cut(bytes))
    }
}
