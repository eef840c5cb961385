//! Scoring dependencies.

use super::counts::percent;
use crate::sentence::{Sentence, dependencies};

/// How many words have the head and the relation that a treebank gives them. Punctuation counts, and subtypes do not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Attachment {
    words: usize,
    tags: usize,
    heads: usize,
    both: usize,
}

impl Attachment {
    /// The share of words with the right head: UAS.
    pub fn unlabelled(&self) -> f64 {
        percent(self.heads, self.words)
    }

    /// The share with the right head and relation: LAS.
    pub fn labelled(&self) -> f64 {
        percent(self.both, self.words)
    }

    /// The share with the right universal tag.
    pub fn universal_tags(&self) -> f64 {
        percent(self.tags, self.words)
    }

    pub(super) fn add(&mut self, gold: &[dependencies::Word], predicted: &Sentence) {
        for (right, token) in gold.iter().zip(predicted.tokens()) {
            let relation = token
                .relation()
                .and_then(|relation| relation.split(':').next());
            self.words += 1;
            self.tags += usize::from(token.universal_tag() == Some(right.tag));
            self.heads += usize::from(token.head() == right.head);
            self.both +=
                usize::from(token.head() == right.head && relation == Some(right.relation));
        }
    }
}
