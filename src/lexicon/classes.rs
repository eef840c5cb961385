//! The lexicon of a grammar whose rules name words, lemmas or earlier chunks as well as tags.
//!
//! Tokens that every pattern treats alike form a class, and the graph reads classes.

use std::hint::select_unpredictable;

use super::by_word::{ByWord, WordNumbers};
use super::cache::Names;
use super::word_groups::WordGroups;
use super::{TagId, WordMap, require};
use crate::decode::Lattice;
use crate::error::Result;
use crate::sentence::Sentence;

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
    /// The groups of words and of lemmas again, in a quicker form, and the place that begins each label.
    names: Option<([WordGroups; 2], Names)>,
    /// By token, its place if it begins a chunk or follows one, and else [`SAME`].
    edges: Vec<u32>,
    /// By token, where its label lies.
    cells: Vec<usize>,
    candidates: Vec<u32>,
    /// One more than the group of each word.
    groups: ByWord<u8>,
}

impl Classes {
    fn places(&self) -> usize {
        2 * self.chunk_labels.len() + 1
    }

    pub(super) fn fill(
        &self,
        sentence: &Sentence,
        tags: &[TagId],
        numbers: Option<WordNumbers>,
        cache: &mut Cache,
        lattice: &mut Lattice,
    ) {
        let ([words, lemmas], beginnings) = cache.names.get_or_insert_with(|| {
            let mut beginnings = Names::default();
            for (label, number) in self.chunk_labels.iter().zip(0..) {
                beginnings.insert(label, 2 * number + 1);
            }
            let words = WordGroups::new(&self.words, self.word_groups);
            let lemmas = WordGroups::new(&self.lemmas, self.lemma_groups);
            ([words, lemmas], beginnings)
        });
        let per_lemma = self.places();
        let per_word = per_lemma * self.lemma_groups as usize;
        let per_tag = per_word * self.word_groups as usize;
        let cells = &mut cache.cells;
        cells.clear();
        cells.extend(tags.iter().map(|&tag| tag as usize * per_tag));
        if !self.chunk_labels.is_empty() {
            add_places(sentence, beginnings, &mut cache.edges, cells);
        }
        let (text, candidates) = (&sentence.text, &mut cache.candidates);
        let form = |index: usize| sentence.form(index);
        if let Some(numbers) = numbers.filter(|_| self.word_groups <= u8::MAX.into()) {
            let groups = cache.groups.values(numbers);
            for (index, (cell, &number)) in cells.iter_mut().zip(numbers.of_tokens).enumerate() {
                let known = &mut groups[number as usize];
                if *known == 0 {
                    *known = words.of(text, form(index)) as u8 + 1;
                }
                *cell += usize::from(*known - 1) * per_word;
            }
        } else {
            words.find(text, sentence.len(), form, candidates, |index, group| {
                cells[index] += group * per_word;
            });
        }
        let lemma = |index: usize| sentence.lemmas[index];
        lemmas.find(
            text,
            sentence.lemmas.len(),
            lemma,
            candidates,
            |index, group| {
                cells[index] += group * per_lemma;
            },
        );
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
    for chunk in &sentence.chunks {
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
