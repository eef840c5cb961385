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

pub use crate::extract::phrases::{Phrase, PhraseFinder, PhraseFormat, Phrases};
pub use crate::extract::terms::{Term, TermFormat, Terms, write_terms};
