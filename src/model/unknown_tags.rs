//! Noticing input whose tags are not the model's.

use std::collections::BTreeMap;

use super::Model;
use crate::error::{Error, Result, quote};

/// How many distinct unknown tags are remembered, and how many a message names.
const KEPT: usize = 200;
const NAMED: usize = 8;

/// Counts of the given tags that a model does and does not know.
#[derive(Clone, Debug, Default)]
pub(crate) struct UnknownTags {
    pub known: usize,
    pub unknown: usize,
    counts: BTreeMap<String, usize>,
}

impl UnknownTags {
    pub fn add(&mut self, tag: &str, count: usize) {
        self.unknown += count;
        if self.counts.len() < KEPT || self.counts.contains_key(tag) {
            *self.counts.entry(tag.to_owned()).or_default() += count;
        }
    }

    pub fn merge(&mut self, other: &UnknownTags) {
        let unknown = self.unknown + other.unknown;
        for (tag, &count) in other.counts.iter() {
            self.add(tag, count);
        }
        (self.known, self.unknown) = (self.known + other.known, unknown);
    }

    pub fn tags(&self) -> impl Iterator<Item = &str> {
        self.counts.keys().map(String::as_str)
    }

    fn summary(&self) -> String {
        let mut tags: Vec<&str> = self.tags().collect();
        tags.sort_by_key(|&tag| std::cmp::Reverse(self.counts[tag]));
        let named: Vec<String> = tags.iter().take(NAMED).map(|tag| quote(tag)).collect();
        let more = if tags.len() > NAMED {
            " and others"
        } else {
            ""
        };
        format!(
            "{}{more} on {} of {} tokens",
            named.join(", "),
            self.unknown,
            self.known + self.unknown
        )
    }

    /// The warning to give, if any tag was unknown.
    pub fn warning(&self) -> Option<String> {
        (self.unknown > 0).then(|| {
            format!(
                "the model does not know the tags {}; see `--retag` and `--tag-map`",
                self.summary()
            )
        })
    }

    /// An error if most tags are unknown. Punctuation is spelled alike in most tag sets and letter
    /// cases, so even a wholly foreign set has some known tags.
    pub fn check(&self, model: &Model) -> Result<()> {
        if self.unknown <= self.known {
            return Ok(());
        }
        let recased = |tag: &str| model.tags().any(|known| known.eq_ignore_ascii_case(tag));
        let hint = if self.tags().filter(|tag| recased(tag)).count() * 2 > self.counts.len() {
            "they differ from the model's in letter case: use `--retag`, or rename them with `--tag-map`"
        } else {
            "they are of another tag set: use `--retag`, or rename them with `--tag-map` (see `map-tags`); if the input is prose, say `--from text`"
        };
        Err(Error::input("the model's tags", self.summary()).hint(hint))
    }
}
