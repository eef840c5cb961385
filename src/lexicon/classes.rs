//! The lexicon of a grammar whose rules name words, lemmas or earlier chunks as well as tags.
//!
//! Tokens that every pattern treats alike form a class, and the graph reads classes.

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
pub(super) struct Cache {
    /// The groups of words and of lemmas again, in maps that are quicker to miss, and the place that begins each label.
    names: Option<[Names; 3]>,
    /// By token, its place if it begins a chunk or follows one, and else [`SAME`].
    edges: Vec<u32>,
    /// By token, where its label lies.
    cells: Vec<usize>,
}

fn quick(map: &WordMap, groups: u32) -> Names {
    let mut names = Names::default();
    for (value, group) in map.iter().filter(|entry| entry.1 < groups) {
        names.insert(&String::from_utf8_lossy(value), group);
    }
    names
}

/// The word at `span` in lower case, packed, if it is short and ASCII.
#[inline(always)]
fn lower_key(text: &str, span: Span) -> Option<u128> {
    span.packed(text.as_bytes()).and_then(ascii_lower)
}

/// The group of the word at `span`, in any letter case.
#[inline(always)]
fn group(groups: &Names, text: &str, span: Span) -> usize {
    let group = match lower_key(text, span) {
        Some(key) => groups.get_packed(key),
        None => unusual_group(groups, &text[span.range()]),
    };
    group.unwrap_or(0) as usize
}

#[cold]
fn unusual_group(groups: &Names, word: &str) -> Option<u32> {
    let lower = String::from_iter(word.chars().flat_map(char::to_lowercase));
    groups.get(&lower, Span::new(0, lower.len()))
}

impl Classes {
    fn places(&self) -> usize {
        2 * self.chunk_labels.len() + 1
    }

    pub(super) fn fill(
        &self,
        sentence: &Sentence,
        tags: &[TagId],
        cache: &mut Cache,
        lattice: &mut Lattice,
    ) {
        let [words, lemmas, beginnings] = cache.names.get_or_insert_with(|| {
            let mut beginnings = Names::default();
            for (label, number) in self.chunk_labels.iter().zip(0..) {
                beginnings.insert(label, 2 * number + 1);
            }
            [
                quick(&self.words, self.word_groups),
                quick(&self.lemmas, self.lemma_groups),
                beginnings,
            ]
        });
        cache.edges.clear();
        cache.edges.resize(sentence.len() + 1, SAME);
        if !self.chunk_labels.is_empty() {
            for chunk in &sentence.chunks {
                let place = beginnings.get(&sentence.text, chunk.label);
                cache.edges[chunk.tokens.start as usize] = place.unwrap_or(0);
                cache.edges[chunk.tokens.end as usize] = 0;
            }
        }
        // The tables have mostly left the core's cache since the last sentence, so each is asked for one loop early.
        for index in 0..sentence.len() {
            if let Some(key) = lower_key(&sentence.text, sentence.form(index)) {
                words.touch_packed(key);
            }
        }
        let mut going_on = 0;
        let tokens = tags.iter().zip(&cache.edges).enumerate();
        cache.cells.clear();
        cache.cells.extend(tokens.map(|(index, (&tag, &edge))| {
            let place = select_unpredictable(edge == SAME, going_on, edge);
            going_on = place.next_multiple_of(2);
            let word = group(words, &sentence.text, sentence.form(index));
            let lemma = sentence
                .lemmas
                .get(index)
                .map_or(0, |&lemma| group(lemmas, &sentence.text, lemma));
            let row = (tag as usize * self.word_groups as usize + word)
                * self.lemma_groups as usize
                + lemma;
            row * self.places() + place as usize
        }));
        lattice.offer_each(cache.cells.iter().map(|&cell| self.labels[cell]));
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
