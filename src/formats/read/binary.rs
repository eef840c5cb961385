//! Inputs in a binary format, which are read whole or message by message.

use std::io::Read;
use std::sync::Arc;

use super::block::{Block, Opened, Start};
use crate::error::{Error, Result};
use crate::formats::Format;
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

/// Adds at most `wanted` more of `bytes` to `buffer`, and returns whether those were the last.
pub(super) fn read_more(bytes: &mut Bytes, wanted: usize, buffer: &mut Vec<u8>) -> Result<bool> {
    let room = (BINARY_BYTES + 1).saturating_sub(buffer.len());
    let count = bytes.take(wanted.min(room) as u64).read_to_end(buffer)?;
    match buffer.len() > BINARY_BYTES {
        true => Err(Error::limit(
            BINARY_BYTES,
            "bytes in a message, or in a file of a binary format",
        )),
        false => Ok(count < wanted),
    }
}

pub(super) struct BinaryStream<'a> {
    pub bytes: Bytes<'a>,
    /// What has been read, and is in no block yet.
    pub buffer: Vec<u8>,
    pub binary: &'static Binary,
    pub opened: Arc<Opened>,
    pub start: Start,
}

impl BinaryStream<'_> {
    /// Fills `block` with the next whole records, or else with all the input.
    pub fn next(&mut self, block: &mut Block) -> Result<()> {
        let (end, count) = loop {
            let wanted = self
                .binary
                .cut
                .map_or(usize::MAX, |_| READ_SIZE.max(self.buffer.len()));
            block.is_last = read_more(&mut self.bytes, wanted, &mut self.buffer)?;
            match self
                .binary
                .cut
                .filter(|_| !block.is_last)
                .map(|cut| cut(&self.buffer))
            {
                None => break (self.buffer.len(), 0),
                Some((0, _)) => {}
                Some(cut) => break cut,
            }
        };
        let rest = self.buffer.split_off(end);
        block.bytes = std::mem::replace(&mut self.buffer, rest);
        block.text.clear();
        block.opened = Some(self.opened.clone());
        block.start = self.start;
        self.start.count += count;
        self.start.offset.bytes += end;
        Ok(())
    }
}
