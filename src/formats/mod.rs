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
#[cfg(feature = "cli")]
pub(crate) use read::READING_THREAD;
pub(crate) use read::extension;
pub use read::{Input, ReadOptions, Reader, Sentences};
pub(crate) use read::{Inputs, Part, Parts, Waiting};
pub(crate) use report::incomplete;
pub use settings::Content;

pub use tag_map::TagMap;
pub use writer::Writer;

/// The text of a list or of rules. Of a spreadsheet, it is the first sheet with tabs between its cells.
pub(crate) fn read_list(path: &std::path::Path) -> crate::Result<String> {
    #[cfg(feature = "office")]
    if extension(path) == "xlsx" {
        use crate::error::InFile;
        return documents::office::xlsx::first_sheet(&std::fs::read(path).in_file(path)?)
            .in_file(path);
    }
    crate::input::read_text(path)
}
