//! What the splitter and the tokenizer know of one language. `grammars/english.tokens` shows the syntax.

use super::characters::WordCutter;
use std::sync::{Arc, LazyLock};

use hashbrown::HashMap;

use super::Counts;
use super::chars::listed;
use super::contractions::Contractions;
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
    /// Words that a line does not end on unless its sentence goes on.
    Joiner,
    /// Prefixes that keep their hyphen.
    Prefix,
    Clitic,
    /// Words that may lose their start to an apostrophe, and endings that may lose their last letter to one.
    Clipped,
    Emoticon,
    /// Words with punctuation that stay whole.
    Whole,
    /// Units that split from a number.
    Unit,
    /// Words that close a letter, before the name.
    Closing,
    /// Words that end in an apostrophe, such as `l'`.
    Elision,
    /// A word that always has a capital, and so is no initial.
    Pronoun,
    Vowel,
    /// Endings that stay with their word when they are in brackets.
    Plural,
}

const KEYS: [&str; 16] = [
    "title",
    "abbreviation",
    "numbering",
    "starter",
    "joiner",
    "prefix",
    "clitic",
    "clipped",
    "emoticon",
    "whole",
    "unit",
    "closing",
    "elision",
    "pronoun",
    "vowel",
    "plural",
];
/// The place of the filter for fused words, and the length of each filter.
const FUSED: usize = KEYS.len();
const FILTER: usize = 1024;
/// No listed word is longer, in bytes.
const LONGEST: usize = 48;

#[derive(Clone, Debug, Default)]
struct Entry {
    lists: u16,
    /// Where a fused word such as `cannot` splits.
    split: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct TextRules {
    words: HashMap<Box<[u8]>, Entry>,
    /// For each list, and then for fused words, the [`filter_bit`] of each word. Most others are cleared by this alone.
    filters: Box<[[u16; FILTER]; FUSED + 1]>,
    /// Whether a hyphenated word is one token.
    pub(super) joins_hyphens: bool,
    /// Whether a full stop after a number may make it an ordinal, as in German.
    pub(super) has_ordinal_stops: bool,
    /// Whether every noun has a capital, and not only a name.
    pub capitalises_nouns: bool,
    /// What finds the words of a language that is written without spaces.
    pub cutter: Option<Arc<dyn WordCutter>>,
    pub(super) contractions: Contractions,
    pub endings: Vec<Ending>,
    pub counts: Counts,
}

/// An ending of a word that has `tag`, and what it may be in the lemma.
#[derive(Clone, Debug)]
pub(crate) struct Ending {
    pub tag: String,
    pub from: String,
    pub to: String,
    /// Whether it holds even where that gives no known word.
    pub is_sure: bool,
}

/// A place and a bit that depend on the length and the ends of `word`, but not on the case of its ASCII letters.
#[inline]
fn filter_bit(word: &str) -> (usize, u16) {
    let letter = |byte: Option<u8>| {
        byte.filter(u8::is_ascii)
            .map_or(0, |byte| usize::from(byte % 32))
    };
    let ends = letter(word.bytes().next()) * 32 + letter(word.bytes().next_back());
    (ends, 1 << (word.len() % 16))
}

impl TextRules {
    pub fn new(lists: &str, counts: Counts) -> TextRules {
        let mut rules = TextRules {
            words: HashMap::new(),
            filters: Box::new([[0; FILTER]; _]),
            joins_hyphens: false,
            has_ordinal_stops: false,
            capitalises_nouns: false,
            cutter: None,
            contractions: Contractions::default(),
            endings: Vec::new(),
            counts,
        };
        rules.extend(include_str!("../../grammars/common.tokens"));
        rules.extend(lists);
        rules
    }

    pub fn english() -> &'static Arc<TextRules> {
        static ENGLISH: LazyLock<Arc<TextRules>> = LazyLock::new(|| {
            let lists = concat!(
                include_str!("../../grammars/english.tokens"),
                include_str!("../../grammars/english.stops")
            );
            Arc::new(TextRules::new(lists, Counts::english()))
        });
        &ENGLISH
    }

    /// Adds lines of a key and its words.
    pub fn extend(&mut self, lists: &str) {
        for line in settings(lists) {
            match line[..] {
                ["hyphens", "join"] => self.joins_hyphens = true,
                ["ordinals", "stop"] => self.has_ordinal_stops = true,
                ["capitals", "nouns"] => self.capitalises_nouns = true,
                ["words", key, ref words @ ..] => self.contractions.add(key, words),
                [key @ ("endings" | "sure-endings"), tags, ref changes @ ..] => {
                    for (from, to) in changes.iter().filter_map(|change| change.split_once(':')) {
                        self.endings.extend(tags.split(',').map(|tag| Ending {
                            tag: tag.to_owned(),
                            from: from.to_owned(),
                            to: to.to_owned(),
                            is_sure: key != "endings",
                        }));
                    }
                }
                _ => self.add_words(&line),
            }
        }
    }

    fn add_words(&mut self, line: &[&str]) {
        for word in line[1..].iter().map(|word| word.to_lowercase()) {
            if let Some(list) = KEYS.iter().position(|&key| key == line[0]) {
                self.words.entry(word.as_bytes().into()).or_default().lists |= 1 << list;
                self.add_to_filter(list, &word);
            } else if let Some(split) = word
                .find('|')
                .filter(|&at| at > 0 && at + 1 < word.len().min(LONGEST))
            {
                let whole = word.replacen('|', "", 1);
                self.add_to_filter(FUSED, &whole);
                self.words.entry(whole.as_bytes().into()).or_default().split = split as u8;
            }
        }
    }

    fn add_to_filter(&mut self, filter: usize, word: &str) {
        let (place, bit) = filter_bit(word);
        self.filters[filter][place] |= bit;
    }

    #[inline]
    fn passes(&self, filter: usize, word: &str) -> bool {
        let (place, bit) = filter_bit(word);
        self.filters[filter][place] & bit != 0
    }

    fn entry(&self, word: &str) -> Option<&Entry> {
        let mut lower = [0; LONGEST];
        let lower = lower.get_mut(..word.len())?;
        if !word.is_ascii() {
            return self.words.get(listed(word).as_bytes());
        }
        lower.copy_from_slice(word.as_bytes());
        lower.make_ascii_lowercase();
        self.words.get(&*lower)
    }

    /// Whether `list` has `word`, in any letter case.
    pub(super) fn has(&self, list: List, word: &str) -> bool {
        // Beyond ASCII, a word's listed form may have another length.
        (self.passes(list as usize, word) || !word.is_ascii())
            && self
                .entry(word)
                .is_some_and(|entry| entry.lists >> list as u8 & 1 == 1)
    }

    /// Whether `word`, such as `The`, has a capital only because it starts a sentence.
    pub fn starts_sentences(&self, word: &str) -> bool {
        self.has(List::Starter, word)
    }

    /// Where `word` splits, if it is two words written as one. Two or three capitals are an acronym.
    #[inline]
    pub(super) fn fused(&self, word: &str) -> Option<usize> {
        if !self.passes(FUSED, word) {
            return None;
        }
        let is_acronym = word.len() <= 3 && !word.contains(char::is_lowercase);
        let split = usize::from(self.entry(word)?.split);
        (split > 0 && split < word.len() && word.is_char_boundary(split) && !is_acronym)
            .then_some(split)
    }
}
