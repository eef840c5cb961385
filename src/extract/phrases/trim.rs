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

/// `tokens` without marks at their ends or half a contraction, but with the partner of any mark inside.
pub(super) fn trim(sentence: &Sentence, mut tokens: Range<usize>) -> Range<usize> {
    let is_mark = |index: usize| {
        let word = sentence.word(index);
        !word.starts_with(|c: char| c.is_ascii_alphanumeric())
            && !word.contains(|c: char| c.is_alphanumeric() || matches!(c, '$' | '£' | '€' | '%'))
    };

    while tokens.len() > 1 && (is_mark(tokens.start) || sentence.ends_contraction(tokens.start)) {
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
        let is_odd = || {
            if open == close {
                count(open) % 2 == 1
            } else {
                count(open) != count(close)
            }
        };
        if is_closed && is_odd() {
            tokens.end += 1;
        } else if is_opened && is_odd() {
            tokens.start -= 1;
        }
    }
    tokens
}
