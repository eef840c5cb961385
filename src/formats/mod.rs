//! Reading and writing, and nothing else. Users know this module as [`crate::corpus`].
//!
//! Reading has two steps. A format, which is declared in `documents` or `corpora` and listed in `format`, turns
//! bytes into documents. Then `read` turns documents into sentences. A corpus brings its own sentences.

mod arcs;
mod corpora;
mod document;
mod documents;
mod escapes;
mod file;
mod format;
mod guess;
mod html_text;
pub(crate) mod jsonl;
mod notes;
pub(crate) mod page;
mod prose;
mod read;
pub(crate) mod records;
mod role;
mod separators;
mod settings;
mod syntax;
mod tag_map;
mod tree_writer;
mod writer;

pub(crate) use corpora::conllu_ids::Ids;
pub(crate) use file::File;
pub use format::Format;
#[cfg(feature = "cli")]
pub(crate) use read::READING_THREAD;
pub(crate) use read::{Block, Queue};
pub use read::{Input, Reader, Sentences};
pub use settings::Content;
pub(crate) use syntax::Emit;
pub use tag_map::TagMap;
pub use writer::Writer;
