//! Tokens that are several words, as Portuguese `do` is `de o`.
//!
//! In a language's lists, `words do de o` is such a token, and `words *rlo *r lo` an ending, in which
//! the star is whatever comes before. `words nos<entre nos` holds after that word. The most specific line wins.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::chars::listed;
use crate::sentence::{Sentence, TokenData};
use crate::span::Span;

pub(crate) const ENDING: char = '*';
pub(crate) const AFTER: char = '<';
/// The most letters in an ending.
pub(crate) const LONGEST_ENDING: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Contractions {
    words: HashMap<String, Vec<String>>,
    /// The tokens that have a line for after some word.
    dependent: HashSet<String>,
    /// The words of endings, by the ending without its star. The ends of an ending are here too, perhaps with none.
    endings: HashMap<String, Option<Vec<String>>>,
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
    listed(token).into_owned()
}

impl Contractions {
    pub fn add(&mut self, key: &str, words: &[&str]) {
        let token = key.split(AFTER).next().unwrap_or(key);
        self.tails.resize(4096, false);
        if words.len() > 1 {
            for rules in [
                token.to_owned(),
                token.to_uppercase(),
                token.replace('\'', "’"),
            ] {
                self.tails[tail_hash(&rules)] = true;
            }
        }
        let words = words.iter().map(|&word| word.to_owned()).collect();
        if let Some(ending) = key.strip_prefix(ENDING).filter(|ending| !ending.is_empty()) {
            for (at, _) in ending.char_indices() {
                self.endings.entry(ending[at..].to_owned()).or_default();
            }
            self.endings.insert(ending.to_owned(), Some(words));
        } else {
            self.words.insert(key.to_owned(), words);
            for (at, _) in key.match_indices(AFTER) {
                self.dependent.insert(key[..at].to_owned());
            }
        }
    }

    /// The words of `token`, whose key is `key`, by the longest ending that it has.
    fn by_ending(&self, token: &str, key: &str) -> Option<Vec<String>> {
        let longest = token.chars().count().saturating_sub(2).min(LONGEST_ENDING);
        let letters = key.char_indices().rev().zip(token.char_indices().rev());
        let known = letters.take(longest).map_while(|((in_key, _), (at, _))| {
            Some((&token[..at], self.endings.get(&key[in_key..])?))
        });
        let found = known.filter_map(|(stem, words)| Some((stem, words.as_ref()?)));
        let (stem, words) = found.last()?;
        Some(Vec::from_iter(
            words.iter().map(|word| word.replacen(ENDING, stem, 1)),
        ))
    }

    /// The words of `token`, which follows `before`, if it is several.
    fn words_of(&self, token: &str, before: &str) -> Option<Cow<'_, [String]>> {
        if !self.tails[tail_hash(token)] {
            return None;
        }
        let key = listed(token);
        let mut words: Cow<[String]> = match self.words.get(&*key) {
            Some(usual) if self.dependent.contains(&*key) => {
                let with_before = format!("{key}{AFTER}{}", listed(before));
                self.words.get(&with_before).unwrap_or(usual).into()
            }
            Some(usual) => usual.into(),
            None => self.by_ending(token, &key)?.into(),
        };
        let mut letters = words.first()?.chars();
        if let Some(first) = letters
            .next()
            .filter(|_| token.starts_with(char::is_uppercase))
        {
            words.to_mut()[0] = first.to_uppercase().chain(letters).collect();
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
            for part in words.iter() {
                let slice = Span::new(start, start + part.len());
                let appended = Span::append(&mut sentence.text, part);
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
