//! What a superscript that touches a word means.

use std::borrow::Cow;

/// Units of more than two letters that are squared or cubed.
const UNITS: &str = "inch inche foot feet yard mile meter metre sec min mol mmol rad";

/// What to read for the superscript `text` after `before`. Digits are a power after a number or a unit, and else
/// the mark of a footnote, which is left out. Letters end an ordinal, or else are a word of their own.
pub(super) fn reading<'t>(before: &str, text: &'t str) -> Cow<'t, str> {
    if before.is_empty()
        || before.ends_with(char::is_whitespace)
        || before.ends_with('[')
        || text.trim().is_empty()
    {
        return text.into();
    }
    let base = before
        .chars()
        .rev()
        .take(3)
        .take_while(|c| c.is_alphanumeric())
        .count();
    let word = &before[before.trim_end_matches(char::is_alphabetic).len()..];
    let is_unit = UNITS
        .split(' ')
        .any(|unit| word.trim_end_matches('s').eq_ignore_ascii_case(unit));
    // The mark of a footnote has no sign.
    let is_negative =
        text.starts_with(['-', '−', '–']) && text.ends_with(|c: char| c.is_ascii_digit());
    let is_power = before.ends_with(|c: char| c.is_ascii_digit())
        || (1..=2).contains(&base)
        || is_negative
        || (is_unit && matches!(text, "2" | "3"));
    let is_numeral = text
        .chars()
        .all(|c| c.is_ascii_digit() || ",-−–*∗†‡ ".contains(c));
    let is_ending = is_power && text.len() <= 4 && text.chars().all(char::is_lowercase);
    let raise = |c: char| match c.to_digit(10) {
        Some(digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize),
        None if c == ' ' => Some(c),
        None => "-−–".contains(c).then_some('⁻'),
    };
    if is_numeral && is_power {
        text.chars().filter_map(raise).collect()
    } else if is_numeral {
        // It is the mark of a footnote.
        Cow::from(if text.ends_with(' ') { " " } else { "" })
    } else if base > 0 && !is_ending && text.starts_with(char::is_alphanumeric) {
        format!(" {text}").into()
    } else {
        text.into()
    }
}
