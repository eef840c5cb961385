//! Which rows make up a word. Model files depend on all of this, so it must never change.

use crate::lexicon::word_map::{spread, stable_hash};

/// The rows of a word: its own, then the hashed ones.
pub(crate) const FEATURES: usize = 8;
const SUFFIXES: [usize; 4] = [1, 2, 3, 5];
const PREFIXES: [usize; 2] = [2, 4];
/// A longer word is known by its start.
const LONGEST: usize = 48;

fn is_emoji(c: char) -> bool {
    matches!(c, '\u{2600}'..='\u{27bf}' | '\u{1f000}'..='\u{1faff}')
}

/// The marks that treebanks spell in their own way. They have few emoji, but many faces made of punctuation.
fn unescaped(word: &str) -> &str {
    match word {
        "-LRB-" => "(",
        "-RRB-" => ")",
        "-LSB-" => "[",
        "-RSB-" => "]",
        "-LCB-" => "{",
        "-RCB-" => "}",
        "``" => "“",
        "''" => "”",
        "`" => "‘",
        "—" => "--",
        "…" => "...",
        _ if word.starts_with(is_emoji) => ":)",
        _ => word,
    }
}

/// Sets `plain` to `word` in lower case, with one apostrophe, and one digit for those above 1.
pub(crate) fn plain_spelling(word: &str, plain: &mut String) {
    plain.clear();
    for c in unescaped(word).chars().take(LONGEST) {
        match c {
            '2'..='9' => plain.push('2'),
            '’' => plain.push('\''),
            _ if c.is_ascii() => plain.push(c.to_ascii_lowercase()),
            _ => plain.extend(c.to_lowercase()),
        }
    }
}

/// A hash of the word's classes of character, with a run of one class cut to two.
fn shape(word: &str) -> u32 {
    let mut classes = [0; 7];
    let mut length = 0;
    for c in unescaped(word).chars().take(LONGEST) {
        let class = match c {
            _ if c.is_uppercase() => b'X',
            _ if c.is_alphabetic() => b'x',
            _ if c.is_numeric() => b'0',
            _ if c.is_ascii() => c as u8,
            '’' => b'\'',
            '\u{a0}'..='\u{25ff}' => b'.',
            _ => b'e',
        };
        if length < classes.len() && !classes[..length].ends_with(&[class; 2]) {
            classes[length] = class;
            length += 1;
        }
    }
    stable_hash(&classes[..length])
}

/// The rows of `word`, whose [plain spelling](plain_spelling) has the row `own`. The others are in `hashed`.
pub(crate) fn rows_of(
    word: &str,
    plain: &str,
    own: u32,
    hashed: std::ops::Range<usize>,
) -> [u32; FEATURES] {
    let suffix = |length| {
        &plain[plain
            .char_indices()
            .nth_back(length - 1)
            .map_or(0, |(at, _)| at)..]
    };
    let prefix = |length| {
        &plain[..plain
            .char_indices()
            .nth(length)
            .map_or(plain.len(), |(at, _)| at)]
    };
    let parts = SUFFIXES.map(suffix).into_iter().chain(PREFIXES.map(prefix));
    let hashes = parts
        .map(|part: &str| stable_hash(part.as_bytes()))
        .chain([shape(word)]);
    let mut rows = [own; FEATURES];
    for (feature, hash) in (1..).zip(hashes) {
        let salted = hash
            .wrapping_add(feature)
            .wrapping_mul(0x85EB_CA6B + 2 * feature);
        rows[feature as usize] = (hashed.start + spread(salted, hashed.len())) as u32;
    }
    rows
}
