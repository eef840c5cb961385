//! Tokens that are several words, as Portuguese `do` is `de o`.
//!
//! In a language's lists, `words do de o` is such a token, and `words *rlo *r lo` an ending, in which
//! the star is whatever comes before. `words nos<entre nos` holds after that word. The most specific line wins.

use hashbrown::HashMap;

use crate::sentence::{Sentence, TokenData};
use crate::span::Span;

pub(crate) const ENDING: char = '*';
pub(crate) const AFTER: char = '<';
/// The most letters in an ending.
pub(crate) const LONGEST_ENDING: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Contractions {
    words: HashMap<String, Vec<String>>,
    /// The same for endings, without their star.
    endings: HashMap<String, Vec<String>>,
    /// By a hash of the last two bytes of a token, whether any line could split it.
    tails: Vec<bool>,
}

fn tail_hash(token: &str) -> usize {
    let bytes = token
        .bytes()
        .rev()
        .take(2)
        .map(|byte| usize::from(byte.to_ascii_lowercase()));
    bytes.fold(0, |hash, byte| hash * 61 + byte) % 4096
}

/// `token` as the lists spell it.
pub(crate) fn key_of(token: &str) -> String {
    if token.is_ascii() {
        token.to_ascii_lowercase()
    } else {
        token.to_lowercase().replace('’', "'")
    }
}

impl Contractions {
    pub fn add(&mut self, key: &str, words: &[&str]) {
        let token = key.split(AFTER).next().unwrap_or(key);
        self.tails.resize(4096, false);
        if words.len() > 1 {
            for spelling in [
                token.to_owned(),
                token.to_uppercase(),
                token.replace('\'', "’"),
            ] {
                self.tails[tail_hash(&spelling)] = true;
            }
        }
        let words = words.iter().map(|&word| word.to_owned()).collect();
        match key.strip_prefix(ENDING).filter(|ending| !ending.is_empty()) {
            Some(ending) => self.endings.insert(ending.to_owned(), words),
            None => self.words.insert(key.to_owned(), words),
        };
    }

    /// The words of `token`, which follows `before`, if it is several.
    fn words_of(&self, token: &str, before: &str) -> Option<Vec<String>> {
        if !self.tails[tail_hash(token)] {
            return None;
        }
        let mut key = key_of(token);
        let mut words = if let Some(usual) = self.words.get(&key) {
            key.push(AFTER);
            key.push_str(&key_of(before));
            self.words.get(&key).unwrap_or(usual).clone()
        } else {
            let length = token.chars().count();
            let longest = length.saturating_sub(2).min(LONGEST_ENDING);
            let letters = key
                .char_indices()
                .rev()
                .zip(token.char_indices().rev())
                .take(longest);
            let found = letters.filter_map(|((in_key, _), (at, _))| {
                Some((&token[..at], self.endings.get(&key[in_key..])?))
            });
            let (stem, ending) = found.last()?;
            ending
                .iter()
                .map(|word| word.replacen(ENDING, stem, 1))
                .collect()
        };
        let mut letters = words.first()?.chars();
        if let Some(first) = letters
            .next()
            .filter(|_| token.starts_with(char::is_uppercase))
        {
            words[0] = first.to_uppercase().chain(letters).collect();
        }
        (words.len() > 1).then_some(words)
    }

    /// Replaces each token that is several words. Those that no mark parts share its place in the source.
    pub fn split(&self, sentence: &mut Sentence) {
        if self.tails.is_empty() {
            return;
        }
        // For each word: its text, what the model sees, and its extent.
        let mut split: Vec<[Span; 3]> = Vec::with_capacity(2 * sentence.len());
        for index in 0..sentence.len() {
            let word = sentence.tokens[index].word;
            let form = sentence.form(index);
            let before = index
                .checked_sub(1)
                .map_or("", |before| sentence.str(sentence.form(before)));
            let Some(words) = self.words_of(sentence.str(form), before) else {
                split.push([word, form, word]);
                continue;
            };
            // `monte-elle` can be cut where it stands, but `ao` is one written word though it spells `a o`.
            let is_fused = |pair: &[String]| {
                pair[0].ends_with(char::is_alphabetic) && pair[1].starts_with(char::is_alphabetic)
            };
            let are_slices = !words.windows(2).any(is_fused)
                && words
                    .iter()
                    .flat_map(|word| word.bytes())
                    .eq(sentence.str(word).bytes());
            let mut start = word.start as usize;
            for part in words {
                let slice = Span::new(start, start + part.len());
                let appended = Span::append(&mut sentence.text, &part);
                split.push(if are_slices {
                    [slice; 3]
                } else {
                    [appended, appended, word]
                });
                start += part.len();
            }
        }
        sentence.tokens.clear();
        sentence.raw.forms.clear();
        for [word, form, extent] in split {
            sentence.tokens.push(TokenData {
                word,
                tag: Span::default(),
            });
            sentence.raw.forms.push(form);
            sentence.raw.extents.push(extent);
        }
    }
}
