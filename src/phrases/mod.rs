//! Noun phrases as a person would cut them, and the terms that a collection is about.
//!
//! ```
//! # #[cfg(feature = "english")] {
//! use chunkfst::phrases::{Phrases, Terms};
//!
//! let model = chunkfst::Model::english();
//! let found = Phrases::new(model).text("The company's new plan needs two pumps.")?;
//! assert_eq!(found[0].text, "The company's new plan");
//! assert_eq!(found[1].lemma, "pump");
//!
//! let terms = Terms::new(model).texts(["The impeller broke.", "We need new pumps and two impellers."])?;
//! assert_eq!((terms[0].lemma.as_str(), terms[0].count, terms[0].documents), ("impeller", 2, 2));
//! # }
//! # Ok::<(), chunkfst::Error>(())
//! ```
//!
//! Phrases are a last stage over tags and chunks. Its rules are a [`Grammar`](crate::compile::Grammar), run
//! by the same decoder as every other stage.

mod edges;
mod finder;
mod index;
mod marker;
mod matcher;
mod phrase;
mod ranking;
mod report;
mod rules;
mod tally;
mod terms;

pub use finder::PhraseFinder;
pub use phrase::{Phrase, Phrases};
pub use report::{PhraseFormat, TermFormat, write_terms};
pub use terms::{Term, Terms};

use crate::formats::{Format, Input, Reader};

/// Texts in memory as documents that are named by their numbers, from 0.
fn numbered<'t>(texts: impl IntoIterator<Item = &'t str>) -> Vec<Input<'t>> {
    texts
        .into_iter()
        .enumerate()
        .map(|(number, text)| Input::stream(number.to_string(), text.as_bytes()))
        .collect()
}

/// `reader`, for texts in memory: they are plain text unless it names another format.
fn for_texts(reader: &Reader) -> crate::Result<Reader> {
    reader
        .clone()
        .format(reader.format.unwrap_or(Format::Text))
        .encoding("utf-8")
}
