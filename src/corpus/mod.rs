//! Sentences, and the formats that they are read from and written in.
//!
//! ```
//! use chunkfst::corpus::{Format, Reader, Writer};
//!
//! let sentences = Reader::new().parse("[NP the/DT cat/NN] [VP sat/VBD] ./.")?;
//! let mut out = Vec::new();
//! Writer::new(Format::Conll)?.write(&sentences[0], &mut out)?;
//! assert_eq!(out, b"the DT B-NP\ncat NN I-NP\nsat VBD B-VP\n. . O\n\n");
//! # Ok::<(), chunkfst::Error>(())
//! ```
//!
//! A [`Reader`] cuts its input into blocks of whole sentences. Each format's module says where a
//! block may end and parses one, so blocks can be parsed on many threads.

mod blocks;
mod brackets;
mod brown;
mod chunk_tags;
mod columns;
mod conll;
mod conllu;
mod format;
mod guess;
mod heads;
mod jsonl;
mod penn_chunks;
mod reader;
mod sentence;
mod separators;
mod susanne;
mod tag_map;
mod tag_mapper;
mod tokens;
mod tree;
mod trees;
mod views;
mod writer;
mod wsj_pos;

pub(crate) use blocks::{Block, Blocks};
pub use chunk_tags::Scheme;
pub use format::Format;
pub use heads::HeadRules;
pub use reader::{Input, Reader, Sentences};
pub use sentence::Sentence;
pub(crate) use sentence::{Choice, ChunkData};
pub use tag_map::TagMap;
pub use tag_mapper::{MapCounts, TagMapper, Votes};
pub(crate) use tokens::split_text;
pub(crate) use tree::Tree;
pub use views::{Alternative, Chunk, Token};
pub use writer::Writer;

/// What a parser does with each sentence. The sentence's memory is reused for the next one.
pub(crate) type Emit<'a> = &'a mut dyn FnMut(&mut Sentence) -> crate::Result<()>;
