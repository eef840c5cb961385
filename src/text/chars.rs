//! Classes of characters.

use unicode_properties::{GeneralCategoryGroup as Group, UnicodeEmoji, UnicodeGeneralCategory, emoji};

/// Whether `c` belongs in a word: a letter, a digit, a combining mark or a joiner.
#[inline]
pub(super) fn is_word(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric();
    }
    let joins = matches!(c, '\u{ad}' | '\u{200c}' | '\u{200d}' | '\u{2060}');
    joins || matches!(c.general_category_group(), Group::Letter | Group::Number | Group::Mark)
}

/// Whether `c` modifies the emoji or symbol before it: a mark, a skin tone or a tag.
pub(super) fn modifies_symbol(c: char) -> bool {
    let is_tone =
        || c.is_emoji_component() && c.general_category_group() == Group::Symbol && !is_flag_half(c);
    !c.is_ascii() && (c.general_category_group() == Group::Mark || emoji::is_tag_character(c) || is_tone())
}

pub(super) fn is_flag_half(c: char) -> bool {
    emoji::is_regional_indicator(c)
}

pub(super) fn is_apostrophe(c: char) -> bool {
    matches!(c, '\'' | '’')
}

pub(super) fn is_closer(c: char) -> bool {
    matches!(c, '"' | '\'' | ')' | ']' | '}' | '”' | '’' | '»' | '」' | '』' | '）')
}

pub(super) fn is_opener(c: char) -> bool {
    matches!(c, '"' | '\'' | '`' | '(' | '[' | '{' | '“' | '‘' | '«' | '„' | '¿' | '¡')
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
