//! Reading and writing, and nothing else. Users know this module as [`crate::corpus`].
//!
//! Reading has two steps. A format, which is declared in `documents` or `corpora` and listed in `format`, turns
//! bytes into documents. Then `read` turns documents into sentences. A corpus brings its own sentences.

mod arcs;
mod blocks;
mod corpora;
mod documents;
mod draft;
mod escapes;
mod file;
mod format;
mod guess;
mod html_text;
pub(crate) mod jsonl;
pub(crate) mod page;
mod prose;
mod read;
pub(crate) mod records;
mod report;
mod role;

mod settings;
mod syntax;
mod tag_map;
mod tree_writer;
mod writer;

pub(crate) use corpora::conllu_ids::Ids;
pub(crate) use documents::csv::quoted_cell;
pub(crate) use file::{File, OnError};
pub use format::Format;
pub use read::{Input, ReadOptions, Reader, Sentences};
pub(crate) use read::{Inputs, Part, Parts, Waiting};
#[cfg(feature = "cli")]
pub(crate) use read::{READING_THREAD, extension};
pub(crate) use report::incomplete;
pub use settings::Content;

pub use tag_map::TagMap;
pub use writer::Writer;
