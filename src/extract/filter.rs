//! The options that leave terms and keywords out.

use super::tally::{Grouping, Tally, TermCounts, key_of};
use crate::error::Result;
use crate::options::Source;

#[derive(Clone, Default)]
pub(super) struct Filter {
    /// The keys of the terms to leave out.
    stopped: Option<fst::Set<Vec<u8>>>,
    min_words: usize,
    /// 0 is no limit.
    max_words: usize,
}

impl Filter {
    pub fn new(stop: Option<&Source>, min_words: usize, max_words: usize) -> Result<Filter> {
        let mut keys = std::collections::BTreeSet::new();
        for (path, text) in stop.map(Source::read).transpose()?.unwrap_or_default() {
            let terms = super::lists::entries(&text, path.as_deref()).map(|entry| entry.term);
            keys.extend(
                terms
                    .filter(|term| !term.starts_with('#'))
                    .map(|term| key_of(term.split(" #").next().unwrap_or(""))),
            );
        }
        Ok(Filter {
            stopped: stop.map(|_| fst::Set::from_iter(keys).unwrap_or_default()),
            min_words,
            max_words,
        })
    }

    /// Whether `word` is one of the terms to leave out.
    pub fn stops(&self, word: &str) -> bool {
        self.stopped
            .as_ref()
            .is_some_and(|stopped| stopped.contains(key_of(word)))
    }

    /// Whether to keep `term`, which is shown as `shown`.
    pub fn keeps(
        &self,
        shown: &str,
        term: &TermCounts,
        grouping: &Grouping,
        tally: &Tally,
    ) -> bool {
        let words = shown.split(' ').count();
        let is_stopped = |stopped: &fst::Set<Vec<u8>>| {
            let spellings = grouping
                .variants(term, tally)
                .map(|variant| key_of(tally.str(variant.spelling)));
            let key = grouping.key(term);
            [key.to_owned(), format!("{key}s"), key_of(shown)]
                .into_iter()
                .chain(spellings)
                .any(|key| stopped.contains(key))
        };
        words >= self.min_words
            && (self.max_words == 0 || words <= self.max_words)
            && !self.stopped.as_ref().is_some_and(is_stopped)
    }
}
