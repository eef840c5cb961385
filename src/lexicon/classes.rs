//! The lexicon of a grammar whose rules name words, lemmas or earlier chunks as well as tags.
//!
//! Tokens that every pattern treats alike form a class, and the graph reads classes.

use crate::layers::Layer;
use std::hint::select_unpredictable;

use super::cache::Names;
use super::{TagId, WordMap, require};
use crate::decode::Lattice;
use crate::error::Result;
use crate::sentence::Sentence;
use crate::span::{Span, ascii_lower};

pub(crate) struct Classes {
    /// Each leads from a value in lower case to its group. Any other value is in group 0.
    pub words: WordMap,
    pub lemmas: WordMap,
    /// A token that begins a chunk with label `l` has the place `2l + 1`, and one that continues it the next. Any other has 0.
    pub chunk_labels: Vec<String>,
    pub word_groups: u32,
    pub lemma_groups: u32,
    /// The label for each tag number, word group, lemma group and place, with the last changing fastest.
    pub labels: Vec<u32>,
}

/// Stands for a token that goes on with the chunk of the one before it, or that like it is in none.
const SAME: u32 = u32::MAX;

/// What one decoder keeps for this lexicon.
#[derive(Default)]
pub(super) struct ClassCache {
    /// The groups of words and of lemmas again, in a quicker form, and the place that begins each label.
    names: Option<[Names; 3]>,
    /// By token, its place if it begins a chunk or follows one, and else [`SAME`].
    edges: Vec<u32>,
    /// By token, where its label lies.
    cells: Vec<usize>,
}

/// The words of `map` whose groups are below `count`.
fn groups(map: &WordMap, count: u32) -> Names {
    let mut groups = Names::default();
    for (word, group) in map.iter().filter(|entry| entry.1 < count) {
        groups.insert(&String::from_utf8_lossy(word), group);
    }
    groups
}

/// The group of the `word` of `text`, in any letter case.
#[inline(always)]
fn group_of(groups: &Names, text: &str, word: Span) -> usize {
    let group = match word.packed(text.as_bytes()).and_then(ascii_lower) {
        Some(key) => groups.get_packed(key),
        None => {
            let lower = String::from_iter(text[word.range()].chars().flat_map(char::to_lowercase));
            groups.get(&lower, Span::new(0, lower.len()))
        }
    };
    group.unwrap_or(0) as usize
}

impl Classes {
    fn places(&self) -> usize {
        2 * self.chunk_labels.len() + 1
    }

    pub(super) fn fill(
        &self,
        sentence: &Sentence,
        tags: &[TagId],
        cache: &mut ClassCache,
        lattice: &mut Lattice,
    ) {
        let [words, lemmas, beginnings] = cache.names.get_or_insert_with(|| {
            let mut beginnings = Names::default();
            for (label, number) in self.chunk_labels.iter().zip(0..) {
                beginnings.insert(label, 2 * number + 1);
            }
            [
                groups(&self.words, self.word_groups),
                groups(&self.lemmas, self.lemma_groups),
                beginnings,
            ]
        });
        let per_lemma = self.places();
        let per_word = per_lemma * self.lemma_groups as usize;
        let per_tag = per_word * self.word_groups as usize;
        let cells = &mut cache.cells;
        cells.clear();
        // Past the first level of a nested grammar, more columns of numbers follow the tags.
        let tags = &tags[..sentence.len()];
        cells.extend(tags.iter().map(|&tag| tag as usize * per_tag));
        if !self.chunk_labels.is_empty() {
            add_places(sentence, beginnings, &mut cache.edges, cells);
        }
        for (index, cell) in cells.iter_mut().enumerate() {
            *cell += group_of(words, &sentence.text, sentence.form(index)) * per_word;
        }
        for (cell, &lemma) in cells.iter_mut().zip(sentence.layers.labels(Layer::Lemmas)) {
            *cell += group_of(lemmas, &sentence.text, lemma) * per_lemma;
        }
        lattice.offer_each(cells.iter().map(|&cell| self.labels[cell]));
    }

    pub(super) fn check(&self, labels: usize, tags: usize) -> Result<()> {
        let sizes = [
            self.word_groups as usize,
            self.lemma_groups as usize,
            self.places(),
        ];
        let cells = sizes
            .into_iter()
            .try_fold(tags, usize::checked_mul)
            .filter(|&cells| cells > 0);
        require(cells == Some(self.labels.len()), "a class for every token")?;
        require(
            self.labels.iter().all(|&label| (label as usize) < labels),
            "the lexicon's labels to be the graph's",
        )
    }
}

/// Adds to each token's cell its place among the chunks.
fn add_places(sentence: &Sentence, beginnings: &Names, edges: &mut Vec<u32>, cells: &mut [usize]) {
    edges.clear();
    edges.resize(sentence.len() + 1, SAME);
    for chunk in sentence.layers.spans(Layer::Chunks) {
        let place = beginnings.get(&sentence.text, chunk.label);
        edges[chunk.tokens.start as usize] = place.unwrap_or(0);
        edges[chunk.tokens.end as usize] = 0;
    }
    let mut going_on = 0;
    for (cell, &edge) in cells.iter_mut().zip(&*edges) {
        let place = select_unpredictable(edge == SAME, going_on, edge);
        going_on = place + place % 2;
        *cell += place as usize;
    }
}
