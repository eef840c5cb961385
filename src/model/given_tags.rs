//! The tags and the other layers that a sentence comes with.

use super::{Model, UnknownTags};
use crate::decode::{Constraints, Demand};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::layers::{Layer, LayerSet};
use crate::lexicon::{FIRST_TAG, Lexicon, NO_TAG, TagId, UNKNOWN_TAG};
use crate::sentence::Sentence;
use crate::span::Span;

impl Model {
    /// Gives a sentence from a treebank the column of tags that suits this model: its universal tags if the model has such,
    /// and none if it has only those and the model has others.
    pub(crate) fn choose_given_tags(&self, sentence: &mut Sentence) {
        if !sentence.layers.given().has(Layer::UniversalTags) {
            return;
        }
        if self.has_universal_tags()
            && !sentence.echo.retagged
            && !sentence.came_with_universal_tags()
        {
            sentence.use_universal_tags();
        } else if self.writes(Layer::UniversalTags) && sentence.came_with_universal_tags() {
            sentence.clear_tags();
        }
    }

    /// The layers that `sentence` brings and this model can use. Spans with labels that it does not know are of some
    /// other kind, as names are in a column that could hold chunks.
    pub(super) fn usable_layers(&self, sentence: &Sentence) -> LayerSet {
        let is_usable = |&layer: &Layer| match layer {
            Layer::Chunks => {
                sentence.chunks().len() > 0
                    && sentence
                        .chunks()
                        .all(|chunk| self.opens(layer, chunk.label()))
            }
            _ => true,
        };
        sentence.layers.given().iter().filter(is_usable).collect()
    }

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
        let first = &self.contents.stages[self.tagging_index()];
        if !first.lexicon.takes_words() && numbers.contains(&NO_TAG) {
            return Err(Error::input(
                "tagged input, since this model has no tagging stage",
                "a word with no tag",
            ));
        }
        // Rules with no tagger know only the tags that they name, and mean the others to stay outside chunks.
        if first.lexicon.takes_words() || !first.writes.has(Layer::Chunks) {
            for index in (0..sentence.len()).filter(|&index| numbers[index] == UNKNOWN_TAG) {
                counts.add(sentence.tag(index), 1);
            }
        }
        Ok(counts)
    }

    /// What binds `stage`, if it tags: the tags that `constraints` pin, and those that are given.
    pub(super) fn tag_demands(
        &self,
        stage: &super::Stage,
        constraints: &Constraints,
        numbers: &[TagId],
    ) -> Vec<(usize, Demand)> {
        if !stage.writes.has(Layer::Tags) {
            return Vec::new();
        }
        constraints
            .tag_demands()
            .chain(self.given_tag_demands(numbers))
            .collect()
    }

    /// Where some tokens await their tags, the given ones bind the tagger. A dictionary sees to that itself.
    fn given_tag_demands(&self, numbers: &[TagId]) -> Vec<(usize, Demand)> {
        let is_mixed = numbers.contains(&NO_TAG) && numbers.iter().any(|&tag| tag >= FIRST_TAG);
        if !is_mixed
            || matches!(
                *self.contents.stages[self.tagging_index()].lexicon,
                Lexicon::Dictionary(_)
            )
        {
            return Vec::new();
        }
        let is_written = |tag: TagId| {
            tag >= FIRST_TAG
                && self.tables.outputs[self.tagging_index()]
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
