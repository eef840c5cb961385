//! Whether a sentence ends between two pieces of text.

use std::ops::Range;

use super::chars::{is_closer, is_opener, is_stop, is_wide_stop, is_word};
use super::lists::List;
use super::tokenizer::is_abbreviation;

/// Whether a run of white space holds a blank line or a paragraph separator.
pub(super) fn has_blank_line(gap: &str) -> bool {
    let breaks = gap.matches(['\n', '\r', '\u{85}', '\u{2028}']).count() - gap.matches("\r\n").count();
    breaks > 1 || gap.contains(['\u{c}', '\u{2029}'])
}

#[inline]
pub(super) fn between(text: &str, piece: Range<usize>, next: Range<usize>) -> bool {
    let bytes = text.as_bytes();
    // The usual case: a plain word, then one space.
    if next.start == piece.end + 1 && bytes[piece.end] == b' ' && bytes[piece.end - 1].is_ascii_lowercase() {
        return false;
    }
    let (gap, after) = (&text[piece.end..next.start], &text[next]);
    if gap.len() > 1 && has_blank_line(gap) || gap == "\u{c}" {
        return true;
    }
    let starts_line =
        || piece.start == 0 || text[..piece.start].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
    let is_bullet = matches!(after, "•" | "◦" | "*") && gap.contains(['\n', '\r']);
    is_bullet || by_punctuation(&text[piece.clone()], after, starts_line)
}

fn by_punctuation(before: &str, after: &str, starts_line: impl Fn() -> bool) -> bool {
    let bare = before.trim_end_matches(is_closer);
    let opening = after.trim_start_matches(is_opener);
    let (upper, lower) = (opening.starts_with(char::is_uppercase), opening.starts_with(char::is_lowercase));
    let first_word = || &opening[..opening.find(|c| !is_word(c)).unwrap_or(opening.len())];
    if bare.ends_with(is_wide_stop) {
        return true;
    }
    if !bare.ends_with(|c| c == '.' || c == '…' || is_stop(c)) {
        return upper && List::Emoticon.has(before);
    }
    let trails = after.chars().all(|c| matches!(c, '.' | '!' | '?' | ')' | ']' | '”' | '»' | ',' | ';'));
    if trails || List::Emoticon.has(after) {
        return false;
    }
    let quoted = bare.len() < before.len();
    if bare.ends_with(is_stop) {
        return !(quoted && lower);
    }
    if bare.ends_with("..") || bare.ends_with('…') {
        return upper && first_word() != "I";
    }
    let stem = &bare[..bare.len() - 1];
    let word = stem.rsplit(|c| !is_word(c) && c != '.').next().unwrap_or("");
    if is_abbreviation(word, after) {
        let initial = opening[first_word().len()..].starts_with('.');
        return upper && !initial && !List::Title.has(word) && List::Starter.has(first_word());
    }
    let numbers_item =
        stem.len() <= 5 && !stem.is_empty() && stem.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    !((quoted && lower) || (numbers_item && stem.split('.').all(|part| part.len() <= 2) && starts_line()))
}
