//! The options that leave terms and keywords out.

use super::option::{ExtractOption, OptionType, Options};
use super::tally::{Group, Groups, Tally, key_of};
use crate::error::Result;

pub(super) const STOP: ExtractOption = ExtractOption::new(
    "stop",
    OptionType::Lines,
    "Leave out these terms, one a line, in any of their spellings",
);
pub(super) const MIN_WORDS: ExtractOption =
    ExtractOption::integer("min-words", 0, "Keep only those of at least so many words");
pub(super) const MAX_WORDS: ExtractOption =
    ExtractOption::integer("max-words", 0, "Keep only those of at most so many words");

#[derive(Clone, Default)]
pub(super) struct Filter {
    /// The keys of the terms to leave out.
    stopped: Option<fst::Set<Vec<u8>>>,
    min_words: usize,
    /// 0 is no limit.
    max_words: usize,
}

impl Filter {
    pub fn new(options: &Options) -> Result<Filter> {
        let keys = |text: &str| {
            let terms = crate::input::settings(text).map(|words| key_of(&words.join(" ")));
            Ok(
                fst::Set::from_iter(std::collections::BTreeSet::from_iter(terms))
                    .unwrap_or_default(),
            )
        };
        Ok(Filter {
            stopped: options.lines(&STOP, keys)?,
            min_words: options.integer(&MIN_WORDS),
            max_words: options.integer(&MAX_WORDS),
        })
    }

    /// Whether to keep `group`, which is shown as `shown`.
    pub fn keeps(&self, shown: &str, group: &Group, groups: &Groups, tally: &Tally) -> bool {
        let words = shown.split(' ').count();
        let is_stopped = |stopped: &fst::Set<Vec<u8>>| {
            let spellings = groups
                .forms(group, tally)
                .map(|form| key_of(tally.str(form.spelling)));
            let key = groups.key(group);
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
