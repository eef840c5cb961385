//! Text with no spaces between its words: its characters, and what a stage may know of each.

use std::fmt::Debug;

use super::Counts;
use super::chars::modifies_symbol;
use crate::sentence::TokenData;
use crate::span::Span;

/// The most characters of a known word that count, and how many lengths are told apart.
const LONGEST_WORD: usize = 6;
const LENGTHS: u32 = 4;
const SCRIPTS: u32 = 4;
/// How many [`classes`] there are.
pub(crate) const CLASSES: u32 = SCRIPTS * LENGTHS * LENGTHS;

/// Joins the [`characters`] of a sentence into words.
pub(crate) trait WordCutter: Debug + Send + Sync {
    /// Whether each of `characters`, which lie in `text` and have these `classes`, starts a word.
    fn starts(&self, text: &str, characters: &[TokenData], classes: &[u32]) -> Vec<bool>;
}

/// A letter of a script with no capitals, as are all that go without spaces.
pub(crate) fn is_unspaced(c: char) -> bool {
    c >= '\u{e00}' && c.is_alphabetic() && !c.is_lowercase() && !c.is_uppercase()
}

/// `tokens`, with each such letter and its marks as one of its own. A number, or a word in another script, stays whole.
pub(crate) fn characters(text: &str, tokens: &[TokenData]) -> Vec<TokenData> {
    let mut all: Vec<TokenData> = Vec::with_capacity(text.len() / 3);
    for token in tokens {
        let mut was_unspaced = true;
        for (at, c) in text[token.word.range()].char_indices() {
            let start = token.word.start as usize + at;
            let word = Span::new(start, start + c.len_utf8());
            let is_mark = at > 0 && modifies_symbol(c);
            match all.last_mut() {
                Some(last) if is_mark || !(was_unspaced || is_unspaced(c)) => {
                    last.word.end = word.end
                }
                _ => all.push(TokenData { word, ..*token }),
            }
            if !is_mark {
                was_unspaced = is_unspaced(c);
            }
        }
    }
    all
}

fn script(character: &str) -> u32 {
    match character.chars().next().unwrap_or(' ') {
        '\u{3040}'..='\u{309f}' => 0,
        '\u{30a0}'..='\u{30ff}' => 1,
        c if is_unspaced(c) => 2,
        _ => 3,
    }
}

/// For each of `characters`, one number for its script and the lengths of the longest known words that start and end there.
/// A word is known if its count is above what `floor` says of it.
pub(crate) fn classes(
    text: &str,
    characters: &[TokenData],
    counts: &Counts,
    floor: impl Fn(&str) -> u64,
) -> Vec<u32> {
    let mut starting = vec![0; characters.len()];
    let mut ending = vec![0; characters.len()];
    for (first, character) in characters.iter().enumerate() {
        let run = &characters[first..characters.len().min(first + LONGEST_WORD)];
        let pieces = run.iter().map(|piece| &text[piece.word.range()]);
        for (more, count) in counts.of_prefixes(pieces).enumerate().skip(1) {
            if count > 0
                && count > floor(&text[character.word.start as usize..run[more].word.end as usize])
            {
                starting[first] = (more as u32).min(LENGTHS - 1);
                ending[first + more] = starting[first].max(ending[first + more]);
            }
        }
    }
    let class = |at: usize| {
        (script(&text[characters[at].word.range()]) * LENGTHS + starting[at]) * LENGTHS + ending[at]
    };
    (0..characters.len()).map(class).collect()
}

/// Cuts `tokens` of `text` further, into the words that `cutter` finds.
pub(super) fn cut(
    cutter: &dyn WordCutter,
    counts: &Counts,
    text: &str,
    tokens: &mut Vec<TokenData>,
) {
    let characters = characters(text, tokens);
    if characters.len() == tokens.len() {
        return;
    }
    let starts = cutter.starts(
        text,
        &characters,
        &classes(text, &characters, counts, |_| 0),
    );
    let mut old = std::mem::take(tokens).into_iter().peekable();
    for (character, starts_word) in characters.into_iter().zip(starts) {
        let starts_token = old
            .next_if(|token| token.word.start == character.word.start)
            .is_some();
        match tokens.last_mut() {
            Some(last) if !starts_word && !starts_token => last.word.end = character.word.end,
            _ => tokens.push(character),
        }
    }
}
