//! Lexicons: from tokens to the weighted labels that a graph reads.
//!
//! A [`Dictionary`] looks at one word, or takes its given tag. [`Contexts`] look at the words and tags
//! around it, through templates. A [`Network`] reads the words nearby. Each distinct word is worked out once,
//! and cached by the decoder that met it.

mod cache;
mod classes;
mod contexts;
mod dictionary;
mod lemmas;
pub(crate) mod network;
pub(crate) mod pronouns;
mod word_map;

pub(crate) use cache::Names;
pub(crate) use classes::Classes;
pub use contexts::Templates;
pub(crate) use contexts::{
    Combine, Contexts, Entries, Entry, Field, Keys, Tables, Template, Vocabulary,
};
pub(crate) use dictionary::{Candidates, Dictionary, guess_keys};
pub(crate) use lemmas::{LemmaCache, Lemmas, PossibleLemmas};
pub(crate) use word_map::{WordMap, spread, stable_hash};

use std::sync::Arc;

use network::{HeadId, Network, Shared};

use crate::decode::Lattice;
use crate::error::Result;
use crate::sentence::Sentence;

/// A tag's number in its model. The model's own tags start at [`FIRST_TAG`].
pub(crate) type TagId = u32;
/// A tag that the model does not know.
pub(crate) const UNKNOWN_TAG: TagId = 0;
/// No tag: the token awaits one, or lies beyond the sentence.
pub(crate) const NO_TAG: TagId = 1;
pub(crate) const FIRST_TAG: TagId = 2;

#[allow(
    clippy::large_enum_variant,
    reason = "a lexicon always lives behind an `Arc`"
)]
pub(crate) enum Lexicon {
    Dictionary(Dictionary),
    Contexts(Contexts),
    Network(Arc<Network>, HeadId),
    Classes(Classes),
}

/// What one decoder remembers for one lexicon.
#[derive(Default)]
pub(crate) struct Scratch {
    dictionary: dictionary::WordCache,
    contexts: contexts::Cache,
    classes: classes::ClassCache,
}

impl Lexicon {
    /// Sets `lattice` to the candidate labels of the tokens of `sentence`, which have these `tags`.
    pub fn fill(
        &self,
        sentence: &Sentence,
        tags: &[TagId],
        scratch: &mut Scratch,
        shared: &mut Shared,
        lattice: &mut Lattice,
    ) {
        lattice.clear();
        match self {
            Lexicon::Classes(lexicon) => {
                lexicon.fill(sentence, tags, &mut scratch.classes, lattice)
            }
            Lexicon::Dictionary(lexicon) => {
                lexicon.fill(sentence, tags, &mut scratch.dictionary, lattice)
            }
            Lexicon::Contexts(lexicon) => {
                lexicon.fill(sentence, tags, &mut scratch.contexts, lattice)
            }
            Lexicon::Network(network, head) => network.fill(*head, sentence, tags, shared, lattice),
        }
    }

    /// Checks everything that `fill` relies on, for a graph of `labels` inputs and `tags` tag numbers.
    pub fn check(&self, labels: usize, tags: usize) -> Result<()> {
        match self {
            Lexicon::Classes(lexicon) => lexicon.check(labels, tags),
            Lexicon::Dictionary(lexicon) => lexicon.check(labels),
            Lexicon::Contexts(lexicon) => lexicon.tables.check(labels, tags),
            Lexicon::Network(network, head) => network.check(*head, labels, tags),
        }
    }

    pub fn entries(&self) -> usize {
        match self {
            Lexicon::Classes(lexicon) => lexicon.words.len() + lexicon.lemmas.len(),
            Lexicon::Dictionary(lexicon) => lexicon.entries(),
            Lexicon::Contexts(lexicon) => lexicon.tables.entries(),
            Lexicon::Network(network, _) => network.rows.len(),
        }
    }

    /// Whether `word` was seen in training.
    pub fn knows(&self, word: &str) -> bool {
        match self {
            Lexicon::Classes(_) => false,
            Lexicon::Dictionary(lexicon) => lexicon.knows(word),
            Lexicon::Contexts(lexicon) => lexicon.tables.knows(word),
            Lexicon::Network(network, _) => network.knows(word),
        }
    }

    pub fn reads_lemmas(&self) -> bool {
        matches!(self, Lexicon::Classes(classes) if classes.lemmas.len() > 0)
    }

    /// Whether a token with no tag gets any candidates.
    pub fn takes_words(&self) -> bool {
        match self {
            Lexicon::Dictionary(lexicon) => lexicon.takes_words(),
            Lexicon::Contexts(_) | Lexicon::Network(..) => true,
            Lexicon::Classes(_) => false,
        }
    }
}

pub(crate) fn require(holds: bool, expected: &str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(crate::Error::input(expected, "otherwise"))
    }
}
