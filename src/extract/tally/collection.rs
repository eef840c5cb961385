//! A collection that has been read to its end.

use super::{Groups, Tally};

pub(in crate::extract) struct Collection {
    pub tally: Tally,
    pub groups: Groups,
    /// By term, how many documents have it.
    pub documents: Vec<usize>,
}

impl Collection {
    pub fn new(tally: Tally) -> Collection {
        let mut groups = Groups::default();
        groups.fill(&tally);
        Collection {
            documents: groups.documents(&tally),
            groups,
            tally,
        }
    }

    /// The share of its documents that have the term with this key. It is never 1.
    pub fn share_with(&self, key: &str) -> f64 {
        self.uses_of(key).1 as f64 / (self.tally.starts.len() + 1) as f64
    }

    /// The uses and the documents of the term with this key.
    pub fn uses_of(&self, key: &str) -> (usize, usize) {
        self.groups.find(key).map_or((0, 0), |number| {
            (self.groups.all[number].count, self.documents[number])
        })
    }
}
