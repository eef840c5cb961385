//! Whether a treebank's relations are those of Universal Dependencies, which chunks and phrases are derived from.

use std::collections::BTreeMap;

use crate::error::quote;
use crate::sentence::dependencies::Word;

const UNIVERSAL: &str = "acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det discourse \
    dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan parataxis punct reparandum root \
    vocative xcomp";

/// The uses of each relation.
#[derive(Default)]
pub(super) struct Relations(BTreeMap<String, usize>);

impl Relations {
    pub fn count(&mut self, words: &[Word]) {
        for word in words {
            *self.0.entry(word.relation.to_owned()).or_default() += 1;
        }
    }

    /// A warning if more than a word in twenty has another relation.
    pub fn warning(&self) -> Option<String> {
        let others = self
            .0
            .iter()
            .filter(|(name, _)| UNIVERSAL.split(' ').all(|known| known != *name));
        let share = 100 * others.clone().map(|other| other.1).sum::<usize>()
            / self.0.values().sum::<usize>().max(1);
        let commonest = quote(others.max_by_key(|other| other.1).filter(|_| share >= 5)?.0);
        Some(format!(
            "{share}% of the relations, such as {commonest}, are not those of Universal Dependencies, so chunks, phrases and relations will be poorer"
        ))
    }
}
