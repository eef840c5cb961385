//! Classes of characters.

/// Whether `c` belongs in a word. Beyond ASCII that is everything but punctuation and symbols, so that
/// the combining marks of every script stay with their letters.
#[inline]
pub(super) fn is_word(c: char) -> bool {
    match c as u32 {
        0xAD | 0x200C | 0x200D | 0x2060 => true,
        0..=0xBF
        | 0x2000..=0x2BFF
        | 0x2E00..=0x2E7F
        | 0x3000..=0x303F
        | 0xFE10..=0xFE6F
        | 0xFF00..=0xFF65 => c.is_alphanumeric(),
        0xD7 | 0xF7 | 0x37E | 0x589 | 0x60C | 0x61B | 0x61F | 0x6D4 | 0x964 | 0x965 | 0x1680 => false,
        0xFEFF | 0xFFE0..=0xFFFF | 0x1F000..=0x1FAFF => false,
        _ => true,
    }
}

/// Whether `c` modifies the emoji or symbol before it: a variation selector, a keycap, a skin tone or a tag.
pub(super) fn modifies_symbol(c: char) -> bool {
    matches!(c as u32, 0x300..=0x36F | 0x20E3 | 0xFE00..=0xFE0F | 0x1F3FB..=0x1F3FF | 0xE0020..=0xE007F)
}

pub(super) fn is_flag_half(c: char) -> bool {
    matches!(c as u32, 0x1F1E6..=0x1F1FF)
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
