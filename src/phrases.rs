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
//! let texts = ["The impeller broke.", "We need new pumps and two impellers."];
//! let terms = Terms::new(model).read(texts.map(|text| chunkfst::corpus::Input::text("note", text.as_bytes())))?;
//! assert_eq!((terms[0].lemma.as_str(), terms[0].count, terms[0].documents), ("impeller", 2, 2));
//! # }
//! # Ok::<(), chunkfst::Error>(())
//! ```
//!
//! These are short ways to the commands of [`crate::extract`], which have every option.

use crate::error::Result;
use crate::extract::{Extraction, PhraseOptions, TermOptions};
pub use crate::extract::{Phrase, Term};
use crate::formats::Input;
use crate::model::Model;

/// Finds the phrases of a text. See the [module's example](self).
#[derive(Clone, Debug)]
pub struct Phrases {
    model: Model,
    options: PhraseOptions,
}

impl Phrases {
    /// Finds whole noun phrases with `model`.
    pub fn new(model: &Model) -> Phrases {
        Phrases {
            model: model.clone(),
            options: PhraseOptions::default(),
        }
    }

    /// Drops each phrase's leading determiners, numbers and possessive pronouns.
    pub fn bare(mut self, bare: bool) -> Phrases {
        self.options.bare = bare;
        self
    }

    /// Keeps a phrase together with its own prepositional phrase, as in `degrees of freedom`.
    pub fn long(mut self, long: bool) -> Phrases {
        self.options.long = long;
        self
    }

    /// The phrases of one raw text.
    pub fn text(&self, text: &str) -> Result<Vec<Phrase>> {
        self.options.finder(&self.model)?.text(text)
    }
}

/// Ranks the terms of a collection. See the [module's example](self).
#[derive(Clone, Debug)]
pub struct Terms {
    model: Model,
    options: TermOptions,
}

impl Terms {
    /// Ranks the phrases that `model` finds against the general use of its language.
    pub fn new(model: &Model) -> Terms {
        Terms {
            model: model.clone(),
            options: TermOptions::default().details(true),
        }
    }

    /// Keeps this many terms; 0 keeps all.
    pub fn top(mut self, top: usize) -> Terms {
        self.options.top = top;
        self
    }

    /// The terms of `inputs`, best first.
    pub fn read<'a>(&self, inputs: impl IntoIterator<Item = Input<'a>>) -> Result<Vec<Term>> {
        Extraction::of(self.options.clone(), &self.model).records(inputs)
    }
}
