//! Reading and writing, and nothing else.
//!
//! A [`Reader`] cuts its input into blocks of whole sentences, so that blocks can be parsed on many
//! threads. Users know this module as [`crate::corpus`].

mod block;
mod blocks;
mod corpora;
mod documents;
mod format;
mod guess;
mod inputs;
pub(crate) mod jsonl;
mod language_check;
pub(crate) mod page;
mod reader;
mod room;
mod sentences;
mod separators;
mod syntax;
mod tag_map;
mod tree_writer;
mod writer;

pub(crate) use block::Block;
pub(crate) use blocks::Blocks;
pub use format::Format;
pub use inputs::Input;
pub use reader::Reader;
pub use sentences::Sentences;
pub use tag_map::TagMap;
pub use writer::Writer;

/// What a parser does with each sentence. The sentence's memory is reused for the next one.
pub(crate) type Emit<'a> = &'a mut dyn FnMut(&mut crate::Sentence) -> crate::Result<()>;
