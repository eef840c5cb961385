//! What a model knows of a language other than English, beyond its tags and chunks.

use std::sync::{Arc, OnceLock};

use crate::text::{Counts, Spelling};

pub(crate) struct Language {
    /// The word lists for raw text, in the syntax of `grammars/english.tokens`.
    pub lists: String,
    pub counts: Counts,
    /// The rules for phrases.
    pub phrases: String,
    spelling: OnceLock<Arc<Spelling>>,
}

impl Language {
    pub fn new(lists: String, counts: String, phrases: String) -> Language {
        Language {
            lists,
            counts: Counts(counts.into()),
            phrases,
            spelling: OnceLock::new(),
        }
    }

    pub fn spelling(&self) -> &Arc<Spelling> {
        self.spelling
            .get_or_init(|| Arc::new(Spelling::new(&self.lists, self.counts.clone())))
    }
}
