//! Tidying the two ends of a phrase.

use std::ops::Range;

use crate::sentence::Sentence;

/// Marks that come in pairs. A phrase that holds one takes its partner too, if that is next to it.
const PAIRS: [(&str, &str); 8] = [
    ("\"", "\""),
    ("“", "”"),
    ("‘", "’"),
    ("'", "'"),
    ("``", "''"),
    ("«", "»"),
    ("„", "“"),
    ("(", ")"),
];

/// Which runs of a sentence's tokens hold only whole words that start with an ASCII letter. Most phrases do, and
/// need no closer look.
#[derive(Default)]
pub(super) struct Edges {
    /// How many other tokens come before each token, and before the end.
    others: Vec<u32>,
}

impl Edges {
    pub fn read(&mut self, sentence: &Sentence) {
        let text = sentence.text.as_bytes();
        let may_have_halves = !sentence.raw.extents.is_empty();
        let mut others = 0;
        self.others.clear();
        self.others.push(0);
        self.others.extend(sentence.tokens.iter().map(|token| {
            let starts_with_letter = text
                .get(token.word.start as usize)
                .is_some_and(u8::is_ascii_alphabetic);
            others += u32::from(!starts_with_letter | token.word.is_empty() | may_have_halves);
            others
        }));
    }

    fn are_words(&self, tokens: &Range<usize>) -> bool {
        self.others[tokens.start] == self.others[tokens.end]
    }

    /// Whether any of `tokens` has a letter.
    pub fn has_letter(&self, sentence: &Sentence, mut tokens: Range<usize>) -> bool {
        (!tokens.is_empty() && self.are_words(&tokens))
            || tokens.any(|index| sentence.word(index).contains(char::is_alphabetic))
    }

    /// `tokens` without marks at their ends or half a contraction, but with the partner of any mark inside.
    #[inline]
    pub fn tidy(&self, sentence: &Sentence, tokens: Range<usize>) -> Range<usize> {
        match self.are_words(&tokens) {
            true => tokens,
            false => tidy(sentence, tokens),
        }
    }
}

fn tidy(sentence: &Sentence, mut tokens: Range<usize>) -> Range<usize> {
    let is_mark = |index: usize| {
        let word = sentence.word(index);
        !word.starts_with(|c: char| c.is_ascii_alphanumeric())
            && !word.contains(|c: char| c.is_alphanumeric() || matches!(c, '$' | '£' | '€' | '%'))
    };
    let is_half = |index: usize| sentence.contraction(index).start < index;
    while tokens.len() > 1 && (is_mark(tokens.start) || is_half(tokens.start)) {
        tokens.start += 1;
    }
    while tokens.len() > 1 && is_mark(tokens.end - 1) {
        tokens.end -= 1;
    }
    let inner = tokens.clone().skip(1).filter(|&index| is_mark(index));
    // Most marks inside are hyphens.
    if inner.clone().all(|index| sentence.word(index) == "-") {
        return tokens;
    }
    for (open, close) in &PAIRS {
        let is_closed = tokens.end < sentence.len() && sentence.word(tokens.end) == *close;
        let is_opened = tokens.start > 0 && sentence.word(tokens.start - 1) == *open;
        let count = |mark: &str| {
            inner
                .clone()
                .filter(|&index| sentence.word(index) == mark)
                .count()
        };
        let is_odd = || match open == close {
            true => count(open) % 2 == 1,
            false => count(open) != count(close),
        };
        if is_closed && is_odd() {
            tokens.end += 1;
        } else if is_opened && is_odd() {
            tokens.start -= 1;
        }
    }
    tokens
}
