//! The white space between words, which Chinese and Japanese do without.

use std::borrow::Cow;

use super::chars::has_blank_line;
use crate::error::offset_in;

/// Whether `c` is a letter or a mark of Chinese or Japanese.
pub(super) fn is_cjk(c: char) -> bool {
    matches!(c,
        '\u{3001}'..='\u{30ff}'
        | '\u{3400}'..='\u{9fff}'
        | '\u{f900}'..='\u{faff}'
        | '\u{ff01}'..='\u{ff9f}'
        | '\u{20000}'..='\u{3ffff}')
}

/// Whether a line that ends with `before` runs on into `after` with no space. Such a break may lie inside a word.
pub(crate) fn runs_on(before: &str, after: &str) -> bool {
    before.ends_with(is_cjk) && after.starts_with(is_cjk)
}

/// `text` with no white space at its ends, and each run of it as one space. A line break that stands for no space is dropped.
pub(crate) fn with_single_spaces(text: &str) -> String {
    // The lines of a table are its rows, which stay apart.
    let is_table = text.contains('\t');
    let mut joined = String::with_capacity(text.len());
    let mut end = 0;
    for word in text.split_whitespace() {
        let start = offset_in(text, word);
        let gap = &text[end..start];
        let is_wrapped = || gap.contains(['\n', '\r']) && !has_blank_line(gap) && !is_table;
        if end > 0 && !(runs_on(&joined, word) && is_wrapped()) {
            joined.push(' ');
        }
        joined.push_str(word);
        end = start + word.len();
    }
    joined
}

/// The same, but `text` is not copied if it has only single spaces, at its ends or not.
pub(crate) fn on_one_line(text: &str) -> Cow<'_, str> {
    // One pass with no branch is quicker than stopping early, since nearly all texts are plain.
    let (mut is_odd, mut before) = (false, 0);
    for byte in text.bytes() {
        is_odd |= !(b' '..0x80).contains(&byte) | (byte == b' ') & (before == b' ');
        before = byte;
    }
    if is_odd {
        with_single_spaces(text).into()
    } else {
        text.into()
    }
}

/// The number of runs of characters between white space. Each letter of Chinese or Japanese is a word, as for a word processor.
pub(crate) fn count_words(text: &str) -> usize {
    if !text.is_ascii() {
        let others = text.split(|c: char| c.is_whitespace() || is_cjk(c));
        let letters = text.chars().filter(|&c| is_cjk(c) && c.is_alphanumeric());
        return others.filter(|word| !word.is_empty()).count() + letters.count();
    }
    let bytes = text.as_bytes();
    let pairs = bytes.iter().zip(bytes.iter().skip(1));
    let starts = pairs.filter(|(before, byte)| (**before <= b' ') & (**byte > b' '));
    starts.count() + usize::from(bytes.first().is_some_and(|&first| first > b' '))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_white_space_becomes_one_space() {
        for space in [" ", "  ", "\n", "\t", "\u{a0}", " \u{2003}"] {
            assert_eq!(on_one_line(&format!("old{space}pump")), "old pump");
        }
    }

    #[test]
    fn only_a_wrapped_line_of_chinese_needs_no_space() {
        assert_eq!(on_one_line("北\r\n京"), "北京");
        assert_eq!(on_one_line("北 京\n\n上海\nPump"), "北 京 上海 Pump");
        assert_eq!(on_one_line("甲\t乙\n丙\t丁"), "甲 乙 丙 丁");
    }

    #[test]
    fn each_letter_of_chinese_counts_as_a_word() {
        assert_eq!(count_words(" two  words"), 2);
        assert_eq!(count_words("café crème"), 2);
        assert_eq!(count_words("他买了 3 个Pump。"), 6);
    }
}
