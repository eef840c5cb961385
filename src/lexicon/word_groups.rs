//! Finding the few words that a grammar names, in any letter case, among the many that it does not.
//!
//! A filter of a few cache lines rules out most words, with no branch. Only the others are looked up.

use super::WordMap;
use super::cache::Names;
use crate::span::{Span, ascii_lower};

/// The filter has two to this power bits.
const FILTER_BITS: u32 = 12;

pub(super) struct WordGroups {
    /// From a word in lower case to its group.
    groups: Names,
    /// The [`bit`] of each of those words is set.
    filter: [u64; (1 << FILTER_BITS) / 64],
}

/// The first eight bytes of the word at `span`, and zeros after a shorter one.
#[inline(always)]
fn start(text: &str, span: Span) -> u64 {
    let end = span.end.min(span.start + 8);
    Span { end, ..span }.packed(text.as_bytes()).unwrap_or(0) as u64
}

/// The bit of the filter for words with this `start`. ASCII letters give the same in either case.
#[inline(always)]
fn bit(start: u64) -> usize {
    let folded = start | u64::from_le_bytes([0x20; 8]);
    (folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - FILTER_BITS)) as usize
}

impl WordGroups {
    /// The words of `map` whose groups are below `count`.
    pub fn new(map: &WordMap, count: u32) -> WordGroups {
        let mut new = WordGroups {
            groups: Names::default(),
            filter: [0; _],
        };
        for (word, group) in map.iter().filter(|entry| entry.1 < count) {
            let word = String::from_utf8_lossy(word);
            new.groups.insert(&word, group);
            let bit = bit(start(&word, Span::new(0, word.len())));
            new.filter[bit / 64] |= 1 << (bit % 64);
        }
        new
    }

    /// Gives `take` the index and the group of so many `words` of `text`. It may skip those in group 0.
    /// `candidates` is scratch space.
    #[inline(always)]
    pub fn find(
        &self,
        text: &str,
        words: usize,
        word: impl Fn(usize) -> Span,
        candidates: &mut Vec<u32>,
        mut take: impl FnMut(usize, usize),
    ) {
        candidates.resize(candidates.len().max(words), 0);
        let mut count = 0;
        for index in 0..words {
            candidates[count] = index as u32;
            count += usize::from(self.may_hold(start(text, word(index))));
        }
        for &index in &candidates[..count] {
            let group = self.group(text, word(index as usize));
            take(index as usize, group.unwrap_or(0) as usize);
        }
    }

    /// The group of one word.
    pub fn of(&self, text: &str, word: Span) -> u32 {
        let group = self
            .may_hold(start(text, word))
            .then(|| self.group(text, word));
        group.flatten().unwrap_or(0)
    }

    /// A start that is not ASCII says too little about its lower case.
    #[inline(always)]
    fn may_hold(&self, start: u64) -> bool {
        let bit = bit(start);
        let is_ascii = start & u64::from_le_bytes([0x80; 8]) == 0;
        (self.filter[bit / 64] >> (bit % 64) & 1 == 1) | !is_ascii
    }

    #[inline(always)]
    fn group(&self, text: &str, span: Span) -> Option<u32> {
        match span.packed(text.as_bytes()).and_then(ascii_lower) {
            Some(key) => self.groups.get_packed(key),
            None => self.unusual_group(&text[span.range()]),
        }
    }

    #[cold]
    fn unusual_group(&self, word: &str) -> Option<u32> {
        let lower = String::from_iter(word.chars().flat_map(char::to_lowercase));
        self.groups.get(&lower, Span::new(0, lower.len()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_filter_loses_no_named_word_in_any_letter_case() {
        let named = [
            "a",
            "of",
            "été",
            "kelvin",
            "aforementioned",
            "internationalisé",
            "—",
        ];
        let map = WordMap::new(named.map(Vec::from).into_iter().zip(1..).collect());
        let groups = WordGroups::new(&map, 8);
        let mut text = String::new();
        let words = [
            "A",
            "oF",
            "ÉTÉ",
            "\u{212A}elvin",
            "AFOREMENTIONED",
            "INTERNATIONALISÉ",
            "—",
            "off",
            "aforementions",
            "",
        ]
        .map(|word| Span::append(&mut text, word));
        let mut found = [0; 10];
        groups.find(
            &text,
            10,
            |index| words[index],
            &mut Vec::new(),
            |index, group| found[index] = group,
        );
        assert_eq!(found, [1, 2, 3, 4, 5, 6, 7, 0, 0, 0]);
    }
}
