//! The tags that a sentence comes with.

use super::{Model, UnknownTags};
use crate::decode::{Constraints, Demand};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::lexicon::{FIRST_TAG, Lexicon, NO_TAG, TagId, UNKNOWN_TAG};
use crate::sentence::Sentence;
use crate::span::Span;

impl Model {
    /// Gives `sentence` the tags that `constraints` pin.
    pub(super) fn pin_tags(
        &self,
        constraints: &Constraints,
        sentence: &mut Sentence,
    ) -> Result<()> {
        for (token, tag) in &constraints.tags {
            if !self.contents.tags.contains(tag) {
                let found = format!("{} at token {}", quote(tag), token + 1);
                return Err(Error::mismatch(
                    ErrorKind::NoPath,
                    "a constraint to name a tag of the model",
                    found,
                ));
            }
            sentence.set_tag(*token, tag);
        }
        Ok(())
    }

    /// Sets `numbers` to those of the tags of `sentence`.
    pub(super) fn number_tags(&self, sentence: &Sentence, numbers: &mut Vec<TagId>) {
        let tags = sentence.tokens.iter().map(|token| token.tag);
        numbers.clear();
        if tags.clone().all(Span::is_empty) {
            numbers.resize(sentence.len(), NO_TAG);
        } else {
            numbers.extend(tags.map(|tag| {
                self.tables
                    .tag_numbers
                    .get(&sentence.text, tag)
                    .unwrap_or(UNKNOWN_TAG)
            }));
        }
    }

    /// Counts the tags of `sentence`, which have these `numbers`. It is an error to lack tags that no stage can write.
    pub(super) fn count_tags(&self, sentence: &Sentence, numbers: &[TagId]) -> Result<UnknownTags> {
        let mut counts = UnknownTags::default();
        if self.contents.tags.is_empty() {
            return Ok(counts);
        }
        counts.known = numbers.iter().filter(|&&tag| tag >= FIRST_TAG).count();
        let first = &self.contents.stages[0];
        if !first.lexicon.takes_words() && numbers.contains(&NO_TAG) {
            return Err(Error::input(
                "tagged input, since this model has no tagging stage",
                "a word with no tag",
            ));
        }
        // Rules with no tagger know only the tags that they name, and mean the others to stay outside chunks.
        if first.lexicon.takes_words() || self.chunking_index() > 0 {
            for index in (0..sentence.len()).filter(|&index| numbers[index] == UNKNOWN_TAG) {
                counts.add(sentence.tag(index), 1);
            }
        }
        Ok(counts)
    }

    /// Where some tokens await their tags, the given ones bind the tagger. A dictionary sees to that itself.
    pub(super) fn tag_demands(&self, numbers: &[TagId]) -> Vec<(usize, Demand)> {
        let is_mixed = numbers.contains(&NO_TAG) && numbers.iter().any(|&tag| tag >= FIRST_TAG);
        if !is_mixed || matches!(*self.contents.stages[0].lexicon, Lexicon::Dictionary(_)) {
            return Vec::new();
        }
        let is_written = |tag: TagId| {
            tag >= FIRST_TAG
                && self.tables.outputs[0]
                    .iter()
                    .any(|output| output.tag == tag)
        };
        let given = numbers
            .iter()
            .enumerate()
            .filter(|(_, tag)| is_written(**tag));
        let demand =
            |tag: TagId| Demand::Tag(self.contents.tags[(tag - FIRST_TAG) as usize].clone());
        given.map(|(token, &tag)| (token, demand(tag))).collect()
    }
}
