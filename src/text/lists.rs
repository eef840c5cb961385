//! The word lists of `grammars/english.tokens`.

use std::sync::LazyLock;

use hashbrown::HashMap;

use crate::input::settings;

#[derive(Clone, Copy)]
pub(super) enum List {
    /// Abbreviations that never end a sentence.
    Title,
    /// Abbreviations that may.
    Abbreviation,
    /// Abbreviations only before a number.
    Numbering,
    /// Words whose capital shows that a sentence starts.
    Starter,
    /// Prefixes that keep their hyphen.
    Prefix,
    Clitic,
    Emoticon,
    /// Words with punctuation that stay whole.
    Whole,
    /// Units that split from a number.
    Unit,
}

const KEYS: [&str; 9] =
    ["title", "abbreviation", "numbering", "starter", "prefix", "clitic", "emoticon", "whole", "unit"];
/// No listed word is longer.
const LONGEST: usize = 12;

#[derive(Clone, Copy, Default)]
struct Entry {
    lists: u16,
    /// Where a fused word such as `cannot` splits.
    split: u8,
}

fn entry(word: &str) -> Entry {
    static WORDS: LazyLock<HashMap<Vec<u8>, Entry>> = LazyLock::new(|| {
        let mut words = HashMap::<Vec<u8>, Entry>::new();
        for line in settings(include_str!("../../grammars/english.tokens")) {
            for word in &line[1..] {
                match KEYS.iter().position(|&key| key == line[0]) {
                    Some(list) => words.entry(word.as_bytes().to_vec()).or_default().lists |= 1 << list,
                    None => {
                        words.entry(word.replace('|', "").into()).or_default().split =
                            word.find('|').unwrap_or(0) as u8
                    }
                }
            }
        }
        words
    });
    let mut lower = [0; LONGEST];
    let Some(lower) = lower.get_mut(..word.len()) else { return Entry::default() };
    lower.copy_from_slice(word.as_bytes());
    lower.make_ascii_lowercase();
    WORDS.get(&*lower).copied().unwrap_or_default()
}

impl List {
    /// Whether this list has `word`, in any letter case.
    pub fn has(self, word: &str) -> bool {
        entry(word).lists >> self as u8 & 1 == 1
    }
}

/// Where `word` splits, if it is two words written as one.
#[inline]
pub(super) fn fused(word: &str) -> Option<usize> {
    Some(usize::from(entry(word).split)).filter(|&at| at > 0)
}
