//! The formats of documents, whose raw text must still be cut into sentences and tokens.

mod csv;
#[cfg(feature = "markup")]
mod html;
mod json;
#[cfg(feature = "markup")]
mod markdown;
mod prose;
mod records;

pub(super) use csv::Table;
pub(super) use json::text_fields;
pub(super) use prose::Prose;
pub(super) use records::{Fields, Records};

use super::Format;
use crate::error::Result;

/// Sets `prose` to what a reader sees of the start of `source`, and returns how long that start is. Unless
/// `is_last`, it ends where a block of the markup does. `is_first` says that `source` starts its file.
pub(super) type Extract =
    fn(source: &str, is_first: bool, is_last: bool, prose: &mut Prose) -> usize;

/// How to take the markup off `format`, which is `html` or `markdown`.
pub(super) fn extractor(format: Format) -> Result<Extract> {
    match format {
        #[cfg(feature = "markup")]
        Format::Html => Ok(html::extract),
        #[cfg(feature = "markup")]
        Format::Markdown => Ok(markdown::extract),
        _ => Err(crate::Error::usage(
            "a build with the `markup` feature",
            format!("none, for {format}"),
        )),
    }
}
