//! The lexicon of a grammar whose rules name words, lemmas or earlier chunks as well as tags.
//!
//! Tokens that every pattern treats alike form a class, and the graph reads classes.

use super::cache::Names;
use super::{TagId, WordMap, require};
use crate::decode::Lattice;
use crate::error::Result;
use crate::sentence::Sentence;
use crate::span::Span;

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

/// What one decoder keeps for this lexicon.
#[derive(Default)]
pub(super) struct Cache {
    /// The groups of words and of lemmas again, in maps that are quicker to miss.
    groups: Option<[Names; 2]>,
    places: Vec<usize>,
}

fn quick(map: &WordMap, groups: u32) -> Names {
    let mut names = Names::default();
    for (value, group) in map.iter().filter(|entry| entry.1 < groups) {
        names.insert(&String::from_utf8_lossy(value), group);
    }
    names
}

/// The group of the word at `span`, in any letter case.
#[inline(always)]
fn group(groups: &Names, text: &str, span: Span) -> usize {
    let group = match span.packed(text.as_bytes()).and_then(ascii_lower) {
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

/// Sixteen bytes in lower case, all at once, if they are ASCII.
#[inline(always)]
fn ascii_lower(bytes: u128) -> Option<u128> {
    let each = |byte: u8| u128::from_le_bytes([byte; 16]);
    // Each sum sets a byte's top bit if that byte is past a bound.
    let from_a = bytes.wrapping_add(each(0x80 - b'A'));
    let past_z = bytes.wrapping_add(each(0x7F - b'Z'));
    let capitals = from_a & !past_z & each(0x80);
    (bytes & each(0x80) == 0).then_some(bytes | capitals >> 2)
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
        let [words, lemmas] = cache.groups.get_or_insert_with(|| {
            [
                quick(&self.words, self.word_groups),
                quick(&self.lemmas, self.lemma_groups),
            ]
        });
        cache.places.clear();
        cache.places.resize(sentence.len(), 0);
        for (number, label) in self.chunk_labels.iter().enumerate() {
            for chunk in sentence.chunks().filter(|chunk| chunk.label() == label) {
                cache.places[chunk.tokens()].fill(2 * number + 2);
                cache.places[chunk.tokens().start] -= 1;
            }
        }
        let tokens = tags.iter().zip(&cache.places).enumerate();
        lattice.offer_each(tokens.map(|(index, (&tag, place))| {
            let word = group(words, &sentence.text, sentence.form(index));
            let lemma = sentence
                .lemmas
                .get(index)
                .map_or(0, |&lemma| group(lemmas, &sentence.text, lemma));
            let row = (tag as usize * self.word_groups as usize + word)
                * self.lemma_groups as usize
                + lemma;
            self.labels[row * self.places() + place]
        }));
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

#[cfg(test)]
mod tests {
    #[test]
    fn sixteen_bytes_are_lowered_as_one_is() {
        for byte in 0..=u8::MAX {
            let expected = byte
                .is_ascii()
                .then(|| u128::from_le_bytes([byte.to_ascii_lowercase(); 16]));
            assert_eq!(
                super::ascii_lower(u128::from_le_bytes([byte; 16])),
                expected
            );
        }
    }
}
