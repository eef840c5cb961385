//! The model file. `docs/model-file.md` gives its layout.
//!
//! This is the only module that uses bincode. The payload's shape is that of `Stored` and of the types
//! inside it, so a change to any of them needs a new version, and a migration from this one.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use bincode::Options;
use serde::{Deserialize, Serialize};

use super::{Contents, Model, Stage};
use crate::atomic::OutputFile;
use crate::corpus::HeadRules;
use crate::error::{Error, ErrorKind, InFile, Result};
use crate::lexicon::Lexicon;
use crate::limits;
use crate::wfst::StoredGraph;

/// As in PNG, the high byte and the line ends show up a transfer in text mode.
const MAGIC: &[u8; 8] = b"\x89CFST\r\n\x1a";
const VERSION: u32 = 1;
/// The magic, then the version, the payload's length and its CRC-32, all little-endian.
const HEADER: usize = 24;

/// `L` is a lexicon or a reference to one.
#[derive(Serialize, Deserialize)]
struct Stored<L> {
    kind: String,
    details: Vec<(String, String)>,
    tags: Vec<String>,
    heads: String,
    /// The lexicon, graph and temperature of each stage.
    stages: Vec<(L, StoredGraph, f64)>,
    parts: Vec<(String, StoredGraph)>,
}

impl Model {
    /// The version of the file format that this release writes. It reads this and all earlier ones.
    pub const FORMAT_VERSION: u32 = VERSION;

    /// Loads a model file, and checks all of it.
    pub fn load(path: impl AsRef<Path>) -> Result<Model> {
        let load = || {
            let (mut file, mut bytes) = (std::fs::File::open(&path)?, Vec::new());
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
        let (length, payload) = (payload_length(bytes)?, &bytes[HEADER..]);
        if payload.len() < length {
            return Err(truncated(HEADER + length, bytes.len()));
        }
        if payload.len() > length {
            return Err(damaged(format!("the file to end after {} bytes", HEADER + length), "more"));
        }
        let (stated, actual) = (number(&bytes[20..HEADER]), crc32fast::hash(payload));
        if stated != u64::from(actual) {
            return Err(damaged(format!("the checksum {stated:08x}"), format!("{actual:08x}")));
        }
        let stored: Stored<Lexicon> =
            bincode::options().deserialize(payload).map_err(|error| damaged("a model", error))?;
        stored.restore().map_err(|error| damaged("a consistent model", format!("a fault ({error})")))
    }

    /// The bytes of this model's file. The same model always gives the same bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let contents = &self.contents;
        let stored = Stored {
            kind: contents.kind.to_string(),
            details: contents.details.clone(),
            tags: contents.tags.clone(),
            heads: self.heads.text().to_owned(),
            stages: contents
                .stages
                .iter()
                .map(|stage| (&stage.lexicon, stage.graph.store(), stage.temperature))
                .collect(),
            parts: contents.parts.iter().map(|(name, graph)| (name.clone(), graph.store())).collect(),
        };
        let payload =
            bincode::options().serialize(&stored).expect("vectors, strings and numbers always serialize");
        let (length, checksum) = (payload.len() as u64, crc32fast::hash(&payload));
        [&MAGIC[..], &VERSION.to_le_bytes(), &length.to_le_bytes(), &checksum.to_le_bytes(), &payload]
            .concat()
    }

    /// Writes the model file. A failure leaves any old file whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let bytes = self.to_bytes();
        payload_length(&bytes).and_then(|_| OutputFile::save(path.as_ref(), &bytes))
    }
}

impl Stored<Lexicon> {
    fn restore(self) -> Result<Model> {
        let stage = |(lexicon, graph, temperature): (Lexicon, StoredGraph, f64)| {
            Ok(Arc::new(Stage { lexicon, graph: graph.restore()?, temperature }))
        };
        let contents = Contents {
            kind: self.kind.parse()?,
            details: self.details,
            tags: self.tags,
            stages: self.stages.into_iter().map(stage).collect::<Result<_>>()?,
            parts: self
                .parts
                .into_iter()
                .map(|(name, graph)| Ok((name, graph.restore()?)))
                .collect::<Result<_>>()?,
        };
        Ok(Model::new(contents)?.with_heads(HeadRules::parse(&self.heads)?))
    }
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Checks the header at the start of `bytes`, and returns the length that it states.
fn payload_length(bytes: &[u8]) -> Result<usize> {
    if bytes.is_empty() || !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
        let found = if bytes.is_empty() { "an empty file" } else { "a file of another type" };
        return Err(Error::mismatch(ErrorKind::Model, "a chunkfst model", found)
            .hint("this is not a model: make one with `chunkfst compile`"));
    }
    if bytes.len() < HEADER {
        return Err(truncated(HEADER, bytes.len()));
    }
    match (number(&bytes[8..12]), number(&bytes[12..20])) {
        (0, _) => Err(damaged("a format version", 0)),
        (version, _) if version > VERSION.into() => Err(Error::mismatch(
            ErrorKind::Model,
            format!("model format version {VERSION}"),
            format!("version {version}"),
        )
        .hint("the model is from a newer release: upgrade chunkfst")),
        (_, length) if length > limits::MODEL_BYTES as u64 => {
            Err(Error::limit(limits::MODEL_BYTES, "bytes in a model"))
        }
        (_, length) => Ok(length as usize),
    }
}

fn truncated(expected: usize, found: usize) -> Error {
    Error::mismatch(ErrorKind::Model, format!("{expected} bytes"), format!("only {found}"))
        .hint("the model is truncated: copy or compile it again")
}

fn damaged(expected: impl std::fmt::Display, found: impl std::fmt::Display) -> Error {
    Error::mismatch(ErrorKind::Model, expected, found).hint("the model is damaged: copy or compile it again")
}
