//! Classes of characters.

use std::borrow::Cow;

use unicode_properties::{
    GeneralCategory, GeneralCategoryGroup as Group, UnicodeEmoji, UnicodeGeneralCategory, emoji,
};

use super::traits::Trait;

/// Whether `c` belongs in a word: a letter, a digit, a combining mark or a joiner.
#[inline]
pub(super) fn is_word(c: char) -> bool {
    static WORD: Trait = Trait::new(|c| {
        let joins = matches!(c, '\u{ad}' | '\u{200c}' | '\u{200d}' | '\u{2060}');
        joins
            || matches!(
                c.general_category_group(),
                Group::Letter | Group::Number | Group::Mark
            )
    });
    if c.is_ascii() {
        c.is_ascii_alphanumeric()
    } else {
        WORD.holds(c)
    }
}

/// `token` as a language's lists spell it: in lower case, with straight apostrophes.
pub(crate) fn listed(token: &str) -> Cow<'_, str> {
    static STAYS: Trait = Trait::new(|c| c != '’' && c.to_lowercase().eq([c]));
    if token.chars().all(|c| STAYS.holds(c)) {
        token.into()
    } else if token.is_ascii() {
        token.to_ascii_lowercase().into()
    } else {
        token.to_lowercase().replace('’', "'").into()
    }
}

/// `word` in lower case.
pub(crate) fn lower(word: &str) -> Cow<'_, str> {
    if word
        .bytes()
        .all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase())
    {
        word.into()
    } else {
        word.to_lowercase().into()
    }
}

/// Whether `c` modifies the emoji or symbol before it: a mark, a skin tone or a tag.
pub(super) fn modifies_symbol(c: char) -> bool {
    let is_tone = || {
        c.is_emoji_component() && c.general_category_group() == Group::Symbol && !is_flag_half(c)
    };
    !c.is_ascii()
        && (c.general_category_group() == Group::Mark || emoji::is_tag_character(c) || is_tone())
}

pub(super) fn is_flag_half(c: char) -> bool {
    emoji::is_regional_indicator(c)
}

pub(super) fn is_apostrophe(c: char) -> bool {
    matches!(c, '\'' | '’')
}

pub(super) fn is_closer(c: char) -> bool {
    matches!(
        c,
        '"' | '\'' | ')' | ']' | '}' | '”' | '’' | '»' | '」' | '』' | '）'
    )
}

pub(super) fn is_opener(c: char) -> bool {
    matches!(
        c,
        '"' | '\'' | '`' | '(' | '[' | '{' | '“' | '‘' | '«' | '„' | '¿' | '¡'
    )
}

/// A full stop of a script that needs no space after it.
pub(super) fn is_wide_stop(c: char) -> bool {
    matches!(c, '。' | '！' | '？')
}

/// A mark that ends a sentence and never an abbreviation.
pub(super) fn is_stop(c: char) -> bool {
    matches!(c, '!' | '?' | '؟' | '۔' | '।' | '॥' | '։') || is_wide_stop(c)
}

/// Whether `c`, at byte `at` of `text`, is a no-break space between digits, as in `10 000`.
pub(super) fn joins_digits(text: &str, at: usize, c: char) -> bool {
    let digit = |c: char| c.is_ascii_digit();
    matches!(c, '\u{a0}' | '\u{202f}')
        && text[..at].ends_with(digit)
        && text[at + c.len_utf8()..].starts_with(digit)
}

/// A character that only guides layout, such as a soft hyphen or a zero-width space. The zero-width joiner
/// and non-joiner are not among them, since they spell emoji and Persian.
pub(super) fn is_invisible(c: char) -> bool {
    let is_format = c >= '\u{ad}' && c.general_category() == GeneralCategory::Format;
    is_format && !matches!(c, '\u{200c}' | '\u{200d}') && !emoji::is_tag_character(c)
}

pub(super) fn is_superscript(c: char) -> bool {
    matches!(c, '¹' | '²' | '³' | '⁰' | '⁴'..='⁹')
}

pub(super) fn is_line_break(c: char) -> bool {
    matches!(
        c,
        '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}'
    )
}

/// Whether a run of white space holds a blank line or a paragraph separator.
pub(crate) fn has_blank_line(gap: &str) -> bool {
    // Any `\r`s just before a `\n` are part of it.
    let inner = |line: &str| line.trim_end_matches('\r').matches(is_line_break).count();
    let (lines, last) = gap
        .rsplit_once('\n')
        .map_or((None, gap), |(lines, last)| (Some(lines), last));
    let ended: usize = lines
        .into_iter()
        .flat_map(|lines| lines.split('\n'))
        .map(|line| 1 + inner(line))
        .sum();
    ended + last.matches(is_line_break).count() > 1 || gap.contains(['\u{c}', '\u{2029}'])
}

/// The word that `text` starts with.
pub(super) fn first_word(text: &str) -> &str {
    &text[..text.find(|c| !is_word(c)).unwrap_or(text.len())]
}

/// The word that `text` ends with.
pub(super) fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(is_word).len()..]
}

/// At most the first `bytes` of `text`.
pub(super) fn head(text: &str, bytes: usize) -> &str {
    (0..=bytes.min(text.len()))
        .rev()
        .find_map(|end| text.get(..end))
        .unwrap_or("")
}

/// At most the last `bytes` of `text`.
pub(super) fn tail(text: &str, bytes: usize) -> &str {
    (text.len().saturating_sub(bytes)..)
        .find_map(|start| text.get(start..))
        .unwrap_or("")
}

/// Whether `word` is a double quotation mark of English.
pub(crate) fn is_double_quote(word: &str) -> bool {
    matches!(word, "\"" | "“" | "”" | "``" | "''")
}

pub(crate) fn is_dash(word: &str) -> bool {
    matches!(word, "—" | "―" | "–" | "--")
}
