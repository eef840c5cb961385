//! The lexicon that looks at one token: its given tag, or else its word.

use std::collections::BTreeMap;

use super::cache::{CACHE_BYTES, Names};
use super::word_map::WordMap;
use super::{NO_TAG, TagId, require};
use crate::decode::Lattice;
use crate::error::Result;
use crate::numbering::Numbering;
use crate::sentence::Sentence;
use crate::span::Span;
use crate::wfst::Cost;

/// Label indices with their costs.
pub(crate) type Candidates = Vec<(u32, i32)>;

/// The longest suffix that a guess looks at, in characters.
const SUFFIX: usize = 5;

#[derive(Default)]
pub(crate) struct Dictionary {
    /// The label of each tag, by tag number.
    pub tag_labels: Vec<Option<u32>>,
    /// The three maps lead to places in `entries`.
    pub words: WordMap,
    /// By the keys of [`guess_keys`].
    pub guesses: WordMap,
    /// By lower-cased word: the labels of that word's own, each with its tag number in place of a cost.
    pub lexicalized: WordMap,
    pub entries: Vec<Candidates>,
}

/// The entries that words were found to have.
#[derive(Default)]
pub(super) struct WordCache {
    words: Names,
    lexicalized: Names,
}

/// The keys under which to guess `word`: its shape class, then that and ever longer suffixes, backwards.
pub(crate) fn guess_keys(word: &str) -> impl Iterator<Item = String> {
    let class = u8::from(word.starts_with(char::is_uppercase))
        + 2 * u8::from(word.contains(char::is_numeric))
        + 4 * u8::from(word.contains('-'))
        + 8 * u8::from(!word.contains(char::is_alphabetic));
    let class = char::from(b'a' + class).to_string();
    let suffixes = word
        .chars()
        .rev()
        .take(SUFFIX)
        .scan(class.clone(), |key, c| {
            key.extend(if c.is_numeric() {
                '0'.to_lowercase()
            } else {
                c.to_lowercase()
            });
            Some(key.clone())
        });
    [String::new(), class].into_iter().chain(suffixes)
}

impl Dictionary {
    /// A dictionary of these tables. With all three empty, it takes only given tags.
    pub fn new(
        tag_labels: Vec<Option<u32>>,
        tables: [BTreeMap<String, Candidates>; 3],
    ) -> Dictionary {
        let mut entries = Numbering::default();
        let [words, guesses, lexicalized] = tables.map(|table| {
            WordMap::new(
                table
                    .into_iter()
                    .map(|(key, entry)| (key.into_bytes(), entries.add(entry)))
                    .collect(),
            )
        });
        Dictionary {
            tag_labels,
            words,
            guesses,
            lexicalized,
            entries: entries.items,
        }
    }

    pub(super) fn fill(
        &self,
        sentence: &Sentence,
        tags: &[TagId],
        cache: &mut WordCache,
        lattice: &mut Lattice,
    ) {
        if cache.words.bytes(0) + cache.lexicalized.bytes(0) > CACHE_BYTES {
            *cache = WordCache::default();
        }
        let lexicalized = self.lexicalized.len() > 0;
        let tags = &tags[..tags.len().min(sentence.len())];
        let is_enough = |&tag: &TagId| tag != NO_TAG && self.tag_label(tag).is_some();
        if !lexicalized && tags.iter().all(is_enough) {
            return lattice.offer_each(tags.iter().map(|&tag| self.tag_label(tag).unwrap_or(0)));
        }
        let asked = if tags.contains(&NO_TAG) {
            &cache.words
        } else {
            &cache.lexicalized
        };
        for index in 0..tags.len() {
            asked.touch(&sentence.text, sentence.form(index));
        }
        for (index, &tag) in tags.iter().enumerate() {
            let word = sentence.form(index);
            if tag == NO_TAG {
                let entry = self.entry(&mut cache.words, sentence, word, |word| self.find(word));
                for &(label, cost) in entry.iter() {
                    lattice.offer(label, cost);
                }
            } else {
                let find = |word: &str| self.lexicalized.get(word.to_lowercase());
                let own = if lexicalized {
                    self.entry(&mut cache.lexicalized, sentence, word, find)
                } else {
                    &[]
                };
                let own = own.iter().find(|own| own.1 == tag as i32).map(|own| own.0);
                if let Some(label) = own.or_else(|| self.tag_label(tag)) {
                    lattice.offer(label, 0);
                }
            }
            lattice.end_token();
        }
    }

    /// A borrowed tagging stage can be in a model that has more tags than its own had.
    #[inline]
    fn tag_label(&self, tag: TagId) -> Option<u32> {
        *self
            .tag_labels
            .get(tag as usize)
            .or(self.tag_labels.first())?
    }

    #[inline]
    fn entry(
        &self,
        cache: &mut Names,
        sentence: &Sentence,
        word: Span,
        find: impl Fn(&str) -> Option<u32>,
    ) -> &[(u32, i32)] {
        let entry = cache.get(&sentence.text, word).unwrap_or_else(|| {
            let entry = find(sentence.str(word)).unwrap_or(u32::MAX);
            cache.insert(sentence.str(word), entry);
            entry
        });
        self.entries.get(entry as usize).map_or(&[], Vec::as_slice)
    }

    fn find(&self, word: &str) -> Option<u32> {
        let shouted = || {
            (word.len() > 1 && !word.contains(char::is_lowercase))
                .then(|| self.words.get(word.to_lowercase()))
        };
        let guessed = || {
            guess_keys(word)
                .map_while(|key| self.guesses.get(key))
                .last()
        };
        self.words
            .get(word)
            .or_else(|| shouted().flatten())
            .or_else(guessed)
    }

    pub(super) fn check(&self, labels: usize) -> Result<()> {
        let candidates = || self.entries.iter().flatten();
        let mut all = candidates()
            .map(|candidate| &candidate.0)
            .chain(self.tag_labels.iter().flatten());
        require(
            all.all(|&label| (label as usize) < labels),
            "the lexicon's labels to be the graph's",
        )?;
        candidates().try_for_each(|candidate| Cost(candidate.1.into()).check())
    }

    pub(super) fn entries(&self) -> usize {
        self.words.len() + self.guesses.len() + self.tag_labels.iter().flatten().count()
    }

    pub(super) fn knows(&self, word: &str) -> bool {
        self.words.get(word).is_some()
    }

    pub(super) fn takes_words(&self) -> bool {
        self.guesses.len() > 0
    }
}
