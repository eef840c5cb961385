//! The lexicon of a grammar whose rules name words, lemmas or earlier chunks as well as tags.
//!
//! Tokens that every pattern treats alike form a class, and the graph reads classes.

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
    /// For each tag number, whether the word or the lemma can matter.
    pub needs_word: Vec<u8>,
}

impl Classes {
    fn places(&self) -> usize {
        2 * self.chunk_labels.len() + 1
    }

    pub(super) fn fill(&self, sentence: &Sentence, tags: &[TagId], lattice: &mut Lattice) {
        let mut lower = String::new();
        let mut group = |map: &WordMap, text: &str, groups: u32| {
            let is_lower = text
                .bytes()
                .all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
            if !is_lower {
                lower.clear();
                lower.extend(text.chars().flat_map(char::to_lowercase));
            }
            map.get(if is_lower { text } else { &lower })
                .filter(|&group| group < groups)
                .unwrap_or(0) as usize
        };
        for (tokens, label) in sentence.segments() {
            let chunk =
                label.and_then(|label| self.chunk_labels.iter().position(|known| known == label));
            for index in tokens.clone() {
                let tag = tags[index] as usize;
                let mut row = tag * self.word_groups as usize * self.lemma_groups as usize;
                if self.needs_word[tag] != 0 {
                    row += group(
                        &self.words,
                        sentence.str(sentence.form(index)),
                        self.word_groups,
                    ) * self.lemma_groups as usize;
                    row += sentence.lemmas.get(index).map_or(0, |&lemma| {
                        group(&self.lemmas, sentence.str(lemma), self.lemma_groups)
                    });
                }
                let place =
                    chunk.map_or(0, |chunk| 2 * chunk + 1 + usize::from(index > tokens.start));
                lattice.offer(self.labels[row * self.places() + place], 0);
                lattice.end_token();
            }
        }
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
        require(
            cells == Some(self.labels.len()) && self.needs_word.len() == tags,
            "a class for every token",
        )?;
        require(
            self.labels.iter().all(|&label| (label as usize) < labels),
            "the lexicon's labels to be the graph's",
        )
    }
}
