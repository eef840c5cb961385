//! The model file: its header, and the choice of format. `docs/model-file.md` gives the layout.
//!
//! Each format version has a module that reads it for good, whatever becomes of the types in use.

mod fields;
mod format_1;
mod format_2;
mod sections;

use std::io::Read;
use std::path::Path;

use super::Model;
use crate::atomic::OutputFile;
use crate::error::{Error, ErrorKind, InFile, Result};
use crate::limits;

/// As in PNG, the high byte and the line ends show up a transfer in text mode.
const MAGIC: &[u8; 8] = b"\x89CFST\r\n\x1a";
const VERSION: u32 = 2;
/// The magic, then the version, the payload's length and a CRC-32, all little-endian.
const HEADER: usize = 24;

impl Model {
    /// The version of the file format that this release writes. It reads this and all earlier ones.
    pub const FORMAT_VERSION: u32 = VERSION;

    /// The format version of the file that this model was loaded from, or else the one it would be saved in.
    pub fn format_version(&self) -> u32 {
        self.format_version
    }

    /// Loads a model file, and checks all of it.
    pub fn load(path: impl AsRef<Path>) -> Result<Model> {
        let load = || {
            let mut file = std::fs::File::open(&path)?;
            let mut bytes = Vec::new();
            file.by_ref().take(HEADER as u64).read_to_end(&mut bytes)?;
            let length = payload_length(&bytes)?;
            bytes.reserve(length.min(file.metadata()?.len() as usize) + 1);
            file.take(length as u64 + 1).read_to_end(&mut bytes)?;
            Model::from_bytes(&bytes)
        };
        load().in_file(&path)
    }

    /// Loads the bytes of a model file, and checks all of them.
    pub fn from_bytes(bytes: &[u8]) -> Result<Model> {
        Model::read(bytes, &[])
    }

    /// The same for a file that is compiled into the program, most of which need not be copied.
    pub(super) fn from_static(bytes: &'static [u8]) -> Result<Model> {
        Model::read(bytes, bytes)
    }

    /// Loads `bytes`, and may borrow those that are also `lasting`.
    fn read(bytes: &[u8], lasting: &'static [u8]) -> Result<Model> {
        let length = payload_length(bytes)?;
        let payload = &bytes[HEADER..];
        if payload.len() < length {
            return Err(truncated(HEADER + length, bytes.len()));
        }
        if payload.len() > length {
            return Err(damaged(
                format!("the file to end after {} bytes", HEADER + length),
                "more",
            ));
        }
        let version = number(&bytes[8..12]) as u32;
        let checksum = number(&bytes[20..HEADER]) as u32;
        let read = match version {
            1 => format_1::read(payload, checksum),
            _ => format_2::read(payload, checksum, lasting),
        };
        let model = read.map_err(|error| match error.kind() {
            ErrorKind::Model => error,
            _ => damaged("a consistent model", format!("a fault ({error})")),
        })?;
        Ok(Model {
            format_version: version,
            ..model
        })
    }

    /// The bytes of this model's file. The same model always gives the same bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let (payload, checksum) = format_2::write(self);
        let length = payload.len() as u64;
        [
            &MAGIC[..],
            &VERSION.to_le_bytes(),
            &length.to_le_bytes(),
            &checksum.to_le_bytes(),
            &payload,
        ]
        .concat()
    }

    /// Writes the model file. A failure leaves any old file whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let bytes = self.to_bytes();
        payload_length(&bytes).and_then(|_| OutputFile::save(path.as_ref(), &bytes))
    }
}

fn number(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .rev()
        .fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Checks the header at the start of `bytes`, and returns the length that it states.
fn payload_length(bytes: &[u8]) -> Result<usize> {
    if bytes.is_empty() || !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
        let found = if bytes.is_empty() {
            "an empty file"
        } else {
            "a file of another type"
        };
        return Err(Error::mismatch(ErrorKind::Model, "a chunkfst model", found)
            .hint("this is not a model: make one with `chunkfst compile`"));
    }
    if bytes.len() < HEADER {
        return Err(truncated(HEADER, bytes.len()));
    }
    match (number(&bytes[8..12]), number(&bytes[12..20])) {
        (0, _) => Err(damaged("a format version", 0)),
        (version, _) if version > VERSION.into() => Err(sections::newer(
            format!("model format version {VERSION}"),
            format!("version {version}"),
        )),
        (_, length) if length > limits::MODEL_BYTES as u64 => {
            Err(Error::limit(limits::MODEL_BYTES, "bytes in a model"))
        }
        (_, length) => Ok(length as usize),
    }
}

fn truncated(expected: usize, found: usize) -> Error {
    Error::mismatch(
        ErrorKind::Model,
        format!("{expected} bytes"),
        format!("only {found}"),
    )
    .hint("the model is truncated: copy or compile it again")
}

fn damaged(expected: impl std::fmt::Display, found: impl std::fmt::Display) -> Error {
    Error::mismatch(ErrorKind::Model, expected, found)
        .hint("the model is damaged: copy or compile it again")
}
