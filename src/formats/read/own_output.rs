//! Telling the pages and tables that chunkfst wrote from a user's documents.

use std::io::Read;
use std::path::Path;

/// The fields, one after another, that mark a table of ours. `*` is any number of others.
const SIGNATURES: [&str; 8] = [
    "doc source mask text *",
    "input rank text cost *",
    "doc passage text *",
    "doc format title *",
    "doc sentence * start end *",
    "doc rank keyword *",
    "* count documents *",
    "tokens text tag *",
];

/// The first lines of a page of ours. No other page forbids all but its own styles in these very words.
const PAGE_START: &str = "<!DOCTYPE html>\n<html>\n<meta charset=\"utf-8\">\n";
const PAGE_POLICY: &str = "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n<title>";

/// Whether the file at `path` plainly holds results of chunkfst.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(super) fn is_own_output(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = std::fs::File::open(path)
        .map_err(Into::into)
        .and_then(|file| crate::input::unpack(Box::new(file)))
        .and_then(|(_, bytes)| Ok(bytes.take(2048).read_to_end(&mut start)?));
    read.is_ok() && starts_own_output(&String::from_utf8_lossy(&start))
}

/// Whether a file whose text starts with `start` plainly holds results of chunkfst.
pub(super) fn starts_own_output(start: &str) -> bool {
    if start.starts_with(PAGE_START) {
        return start.contains(PAGE_POLICY);
    }
    let line = start.lines().next().unwrap_or("");
    let fields: Vec<&str> = if line.starts_with("{\"") {
        // Each piece before a `":` ends in a key.
        line.split("\":")
            .filter_map(|piece| piece.rsplit('"').next())
            .collect()
    } else {
        let cells = line.split([',', '\t']).flat_map(|cell| cell.split("  "));
        cells
            .map(str::trim)
            .filter(|cell| !cell.is_empty())
            .collect()
    };
    SIGNATURES
        .iter()
        .any(|signature| fits(&Vec::from_iter(signature.split(' ')), &fields))
}

fn fits(signature: &[&str], fields: &[&str]) -> bool {
    match signature {
        [] => fields.is_empty(),
        ["*", rest @ ..] => (0..=fields.len()).any(|skipped| fits(rest, &fields[skipped..])),
        [name, rest @ ..] => fields.first() == Some(name) && fits(rest, &fields[1..]),
    }
}
