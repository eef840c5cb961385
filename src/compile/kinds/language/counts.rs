//! Counting a language's words.

use hashbrown::HashMap;

use super::Votes;
use super::surface::Surface;
use crate::sentence::Sentence;

/// A model keeps the counts of this many words.
const MOST_WORDS: usize = 40_000;

#[derive(Default)]
pub(super) struct WordCounts {
    /// Each word in lower case, with its uses and whether it has that case away from a sentence's start.
    words: HashMap<String, (usize, Votes)>,
    total: usize,
}

impl WordCounts {
    fn add(&mut self, word: &str, starts_sentence: bool) {
        if word.starts_with(char::is_alphabetic) && !word.contains(char::is_whitespace) {
            let (count, lower) = self.words.entry(word.to_lowercase()).or_default();
            *count += 1;
            if !starts_sentence {
                lower.add(!word.starts_with(char::is_uppercase));
            }
        }
    }

    pub fn add_words(&mut self, sentence: &Sentence) {
        for (index, token) in sentence.tokens().enumerate() {
            self.total += usize::from(token.text().starts_with(char::is_alphabetic));
            self.add(token.normal_form(), index == 0);
        }
    }

    /// Adds the tokens that are several words.
    pub fn add_contractions(&mut self, surface: &Surface) {
        for index in
            (0..surface.tokens.len()).filter(|&index| surface.tokens[index].words.len() > 1)
        {
            self.add(surface.token(index), index == 0);
        }
    }

    /// The commonest, in the syntax of `grammars/english.counts`.
    pub fn to_text(&self) -> String {
        let mut words = Vec::from_iter(&self.words);
        words.sort_unstable_by_key(|(word, (count, _))| (std::cmp::Reverse(*count), *word));
        words.truncate(MOST_WORDS);
        words.sort_unstable_by_key(|entry| entry.0);
        let mut text = format!(" {}\n", self.total);
        for (word, (count, lower)) in words {
            let plain = if lower.yes > lower.no { "+" } else { "" };
            text += &format!("{word} {count}{plain}\n");
        }
        text
    }
}
