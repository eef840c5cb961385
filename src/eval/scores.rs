//! The counts behind every score. All rates are percentages.

use crate::layers::Layer;
use std::collections::BTreeMap;

use super::Attachment;
use super::counts::{ChunkCounts, percent};
use crate::error::{Error, Result};
use crate::model::UnknownTags;
use crate::sentence::{Sentence, dependencies};

/// How predicted chunks sit in gold trees.
///
/// A chunk of one token passes both tests, so read the rates together with the lengths.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TreeScores {
    sentences: usize,
    /// Chunks, then sentences, that pass each test.
    no_crossing: [usize; 2],
    dominated: [usize; 2],
    lengths: BTreeMap<usize, usize>,
}

impl TreeScores {
    fn chunks(&self) -> usize {
        self.lengths.values().sum()
    }

    /// The share of chunks that partly overlap no constituent.
    pub fn no_crossing(&self) -> f64 {
        percent(self.no_crossing[0], self.chunks())
    }

    /// The share of chunks that start where a child of the lowest node that covers them starts.
    pub fn dominated(&self) -> f64 {
        percent(self.dominated[0], self.chunks())
    }

    /// The share of sentences in which no chunk crosses a constituent.
    pub fn sentences_no_crossing(&self) -> f64 {
        percent(self.no_crossing[1], self.sentences)
    }

    /// The share of sentences in which every chunk is dominated.
    pub fn sentences_dominated(&self) -> f64 {
        percent(self.dominated[1], self.sentences)
    }

    /// The mean number of tokens in a chunk.
    pub fn mean_chunk_length(&self) -> f64 {
        percent(
            self.chunk_lengths()
                .map(|(length, count)| length * count)
                .sum(),
            self.chunks(),
        ) / 100.0
    }

    /// The share of chunks that have one token.
    pub fn single_token_chunks(&self) -> f64 {
        percent(self.lengths.get(&1).copied().unwrap_or(0), self.chunks())
    }

    /// Each chunk length, in order, with the number of chunks that have it.
    pub fn chunk_lengths(&self) -> impl Iterator<Item = (usize, usize)> {
        self.lengths.iter().map(|(&length, &count)| (length, count))
    }
}

/// Tokens that have a gold tag, and how many of them were tagged rightly.
#[derive(Clone, Copy, Debug, Default)]
struct TagCounts {
    total: usize,
    correct: usize,
}

impl TagCounts {
    fn add(&mut self, gold: &Sentence, predicted: &Sentence, counts: impl Fn(&str) -> bool) {
        for index in
            (0..gold.len()).filter(|&index| !gold.tag(index).is_empty() && counts(gold.word(index)))
        {
            self.total += 1;
            self.correct += usize::from(gold.tag(index) == predicted.tag(index));
        }
    }

    fn accuracy(self) -> Option<f64> {
        (self.total > 0).then(|| percent(self.correct, self.total))
    }
}

/// Everything that was counted. `Display` gives a report for people.
#[derive(Clone, Debug, Default)]
pub struct Scores {
    /// Whether the decoder saw the gold tags.
    pub(super) tags_given: bool,
    /// Whether the chunks that were scored are entities.
    pub(super) are_entities: bool,
    attachment: Option<Attachment>,
    sentences: usize,
    tokens: usize,
    tags: TagCounts,
    unknown_words: TagCounts,
    features: TagCounts,
    has_gold_features: bool,
    by_type: Option<BTreeMap<String, ChunkCounts>>,
    trees: Option<TreeScores>,
    brackets: Option<ChunkCounts>,
    pub(super) unknown_tags: UnknownTags,
}

impl Scores {
    /// Scores of nothing yet.
    pub fn new() -> Scores {
        Scores::default()
    }

    /// Counts one sentence. Whatever `gold` lacks, be it tags, chunks or a tree, is not scored.
    pub fn add(&mut self, gold: &Sentence, predicted: &Sentence) -> Result<()> {
        if gold.len() != predicted.len() {
            return Err(Error::input(
                format!("a sentence of {} tokens", gold.len()),
                predicted.len(),
            ));
        }
        self.sentences += usize::from(!gold.is_empty());
        self.tokens += gold.len();
        self.tags.add(gold, predicted, |_| true);
        if predicted.layers.shown().has(Layer::Features) {
            for (right, token) in gold.tokens().zip(predicted.tokens()) {
                self.features.total += 1;
                self.features.correct += usize::from(right.features() == token.features());
            }
            self.has_gold_features |= gold.layers.has(Layer::Features);
        }
        if predicted.layers.shown().has(Layer::Relations)
            && let Ok(words) = dependencies::words(gold)
        {
            self.attachment
                .get_or_insert_default()
                .add(&words, predicted);
        }
        if let Some(tree) = gold
            .tree
            .as_ref()
            .filter(|_| predicted.is_parse && predicted.layers.has(Layer::Constituents))
        {
            super::brackets::add(self.brackets.get_or_insert_default(), gold, tree, predicted);
            return Ok(());
        }
        if gold.is_chunked() {
            self.add_chunks(gold, predicted);
        }
        if let Some(tree) = &gold.tree {
            let trees = self.trees.get_or_insert_default();
            let mut uncrossed = 0;
            let mut dominated = 0;
            for tokens in predicted.chunks().map(|chunk| chunk.tokens()) {
                uncrossed += usize::from(!tree.crosses(&tokens));
                dominated += usize::from(tree.dominates(&tokens));
                *trees.lengths.entry(tokens.len()).or_default() += 1;
            }
            for (counts, passed) in [
                (&mut trees.no_crossing, uncrossed),
                (&mut trees.dominated, dominated),
            ] {
                *counts = [
                    counts[0] + passed,
                    counts[1] + usize::from(passed == predicted.chunks().len()),
                ];
            }
            trees.sentences += 1;
        }
        Ok(())
    }

    fn add_chunks(&mut self, gold: &Sentence, predicted: &Sentence) {
        let by_type = self.by_type.get_or_insert_default();
        for chunk in gold.chunks() {
            by_type.entry(chunk.label().to_owned()).or_default().gold += 1;
        }
        let mut golds = gold.chunks().peekable();
        for chunk in predicted.chunks() {
            while golds
                .next_if(|gold| gold.tokens().start < chunk.tokens().start)
                .is_some()
            {}
            let counts = by_type.entry(chunk.label().to_owned()).or_default();
            counts.predicted += 1;
            counts.correct += usize::from(golds.peek().is_some_and(|gold| {
                gold.tokens() == chunk.tokens() && gold.label() == chunk.label()
            }));
        }
    }

    pub(super) fn add_unknown_words(
        &mut self,
        gold: &Sentence,
        predicted: &Sentence,
        is_unknown: impl Fn(&str) -> bool,
    ) {
        self.unknown_words.add(gold, predicted, is_unknown);
    }

    /// An error if there was text but nothing to compare it with.
    pub(super) fn check(&self) -> Result<()> {
        if self.tokens > 0 && self.tags.total == 0 && self.by_type.is_none() {
            Err(Error::input(
                "a corpus with tags or chunks to score against",
                "only words",
            )
            .hint("check `--from`"))
        } else {
            Ok(())
        }
    }

    /// The number of sentences.
    pub fn sentences(&self) -> usize {
        self.sentences
    }

    /// The number of tokens.
    pub fn tokens(&self) -> usize {
        self.tokens
    }

    /// The share of tokens with the gold tag, if the gold corpus has tags.
    pub fn tag_accuracy(&self) -> Option<f64> {
        self.tags.accuracy()
    }

    /// The number of gold-tagged tokens whose word the model did not see in training.
    pub fn unknown_words(&self) -> usize {
        self.unknown_words.total
    }

    /// The tag accuracy on those tokens.
    pub fn unknown_tag_accuracy(&self) -> Option<f64> {
        self.unknown_words.accuracy()
    }

    /// The counts of all chunks, if the gold corpus has chunks.
    pub fn chunks(&self) -> Option<ChunkCounts> {
        let sum = |count: fn(&ChunkCounts) -> usize| {
            self.by_type().map(|(_, counts)| count(&counts)).sum()
        };
        let total = ChunkCounts {
            gold: sum(|c| c.gold),
            predicted: sum(|c| c.predicted),
            correct: sum(|c| c.correct),
        };
        self.by_type.as_ref().map(|_| total)
    }

    /// The counts for each chunk label, in order.
    pub fn by_type(&self) -> impl Iterator<Item = (&str, ChunkCounts)> {
        self.by_type
            .iter()
            .flatten()
            .map(|(label, &counts)| (label.as_str(), counts))
    }

    /// The scores against trees, if the gold corpus has trees.
    pub fn trees(&self) -> Option<&TreeScores> {
        self.trees.as_ref()
    }

    /// The labelled brackets, if a parser was scored against trees. Punctuation and the root do not count.
    pub fn brackets(&self) -> Option<ChunkCounts> {
        self.brackets
    }

    /// The share of words whose whole set of features is right, if the corpus and the model both have features.
    pub fn feature_accuracy(&self) -> Option<f64> {
        self.features.accuracy().filter(|_| self.has_gold_features)
    }

    /// The scores of heads and relations, if a model that parses was scored against `conllu`.
    pub fn attachment(&self) -> Option<Attachment> {
        self.attachment
    }

    /// Whether the [chunks](Scores::chunks) that were scored are entities.
    pub fn are_entities(&self) -> bool {
        self.are_entities
    }

    /// A warning to pass on, if the corpus had tags that the model does not know.
    pub fn warning(&self) -> Option<String> {
        self.unknown_tags.warning()
    }
}
