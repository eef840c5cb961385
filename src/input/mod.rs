//! The input layer under every reader: decompression, character encodings and line ends.
//!
//! Whatever was saved, what comes out is UTF-8 with no byte-order mark.

mod bytes;
mod encodings;
mod lines;
mod pipe;
mod source;

use std::path::Path;

pub(crate) use bytes::{Bytes, check_is_text, unpack};
pub(crate) use encodings::encoding_named;
pub(crate) use lines::{LineEnds, whole_lines};
pub(crate) use pipe::Pipe;
pub(crate) use source::Source;

use crate::error::{InFile, Result};
use crate::limits;

/// Bytes asked for in one read: that much text and its output fit in the second-level cache.
pub(crate) const READ_SIZE: usize = 128 << 10;

/// The text of a part of a file, in the `named` encoding or else the one that it shows.
#[cfg(any(feature = "office", feature = "mail"))]
pub(crate) fn decode(
    bytes: &[u8],
    named: Option<&'static encoding_rs::Encoding>,
) -> Result<String> {
    Source::new(bytes, Box::new(bytes), named).into_text(usize::MAX)
}

/// The whole of a file of settings or rules, with `\n` line ends. `-` is standard input.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let read = || {
        let bytes: Bytes = if path == Path::new("-") {
            Box::new(std::io::stdin())
        } else {
            Box::new(std::fs::File::open(path)?)
        };
        let (head, bytes) = unpack(bytes)?;
        check_is_text(&head)?;
        let mut source = Source::new(&head, bytes, None);
        source.use_plain_lines();
        source.into_text(limits::MODEL_BYTES)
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
