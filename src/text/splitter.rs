//! Finding the sentences of a text.
//!
//! Whether a sentence ends at some place depends on that sentence, on the column where it began, and on at
//! most [`LOOK`] bytes ahead, short of any blank line. So a stream splits just as the whole text does.

use std::ops::Range;

use super::chars::{has_blank_line, head, is_line_break, is_stop, is_wide_stop, is_word, tail};
use super::place::{Place, column_after};
use super::{TextRules, line_breaks, stops};
use crate::limits::{TEXT_SENTENCE_BYTES, TEXT_TOKEN_BYTES, UNBROKEN_BYTES};

const LOOK: usize = 400;

/// Yields the bytes of each sentence.
pub(crate) struct Splitter<'t> {
    rules: &'t TextRules,
    text: &'t str,
    at: usize,
    column: usize,
}

impl<'t> Splitter<'t> {
    /// A splitter of `text`, which starts at a sentence's end or at the start, in this column of its line.
    pub fn new(rules: &'t TextRules, text: &'t str, column: usize) -> Splitter<'t> {
        Splitter {
            rules,
            text,
            at: 0,
            column,
        }
    }

    /// The sentences that no more text could change.
    pub fn settled(self) -> impl Iterator<Item = Range<usize>> {
        let text = self.text;
        // The last `\r` could be the start of one line end.
        let ending = tail(text.trim_end_matches('\r'), 2 * LOOK);
        let mut gaps = ending.rsplit(|c: char| !c.is_whitespace());
        let blank = gaps
            .find(|gap| has_blank_line(gap))
            .map(|gap| crate::error::offset_in(text, gap));
        let settled = blank.unwrap_or(0).max(text.len().saturating_sub(2 * LOOK));
        self.take_while(move |sentence| sentence.end <= settled)
    }

    fn place(&self, start: usize, end: usize) -> Place<'t> {
        let ahead = head(&self.text[end..], LOOK);
        let (gap, after) = ahead.split_at(ahead.len() - ahead.trim_start().len());
        let before = &self.text[start..end];
        Place {
            rules: self.rules,
            before,
            gap,
            after,
            column: self.column,
        }
    }

    /// Where the sentence that begins at `start` ends.
    fn end(&self, start: usize) -> usize {
        let text = self.text;
        let opening = &text[start..];
        if let Some(length) =
            stops::sign_off(self.rules, opening).or_else(|| stops::dateline(opening))
        {
            return start + length;
        }
        let bytes = text.as_bytes();
        let mut limit = start + UNBROKEN_BYTES;
        let mut in_brackets = false;
        let mut at = start;
        loop {
            let stop = limit.min(bytes.len()).max(at);
            at += bytes[at..stop]
                .iter()
                .take_while(|&&byte| !MATTERS[usize::from(byte)])
                .count();
            if at >= bytes.len() {
                return text.trim_end().len();
            }
            if at >= limit {
                let is_spaced = bytes[limit - UNBROKEN_BYTES / 2..limit]
                    .iter()
                    .any(u8::is_ascii_whitespace);
                if !is_spaced || limit - start >= TEXT_SENTENCE_BYTES {
                    return start + forced_end(&text[start..], at - start);
                }
                limit += UNBROKEN_BYTES;
                continue;
            }
            let Some(c) = text[at..].chars().next() else {
                return at;
            };
            let mut next = at + c.len_utf8();
            match c {
                // A bracket that opens the sentence may hold several, and `:(` is a face.
                '(' => in_brackets = at > start && bytes[at - 1] != b':',
                ')' => in_brackets = false,
                '*' | '=' | '_'
                    if bytes.get(next).is_some_and(u8::is_ascii_whitespace)
                        && stops::rule_ends_sentence(&self.place(start, next)) =>
                {
                    return next;
                }
                _ if is_line_break(c) => {
                    let end = start + text[start..at].trim_end().len();
                    if line_breaks::ends_sentence(&self.place(start, end)) {
                        return end;
                    }
                    next = text.len() - text[at..].trim_start().len();
                }
                _ => {}
            }
            if c == '.' || c == '…' || is_stop(c) {
                next = at + stops::length(&text[start..at], head(&text[at..], LOOK));
                in_brackets &= !text[at..next].contains(')');
                let place = self.place(start, next);
                let is_enclosed = in_brackets && stops::closes_soon(&place);
                if is_wide_stop(c) || (!is_enclosed && stops::ends_sentence(&place, at - start)) {
                    return next;
                }
            } else if matches!(c, ')' | '(') && stops::face_ends_sentence(&self.place(start, next))
            {
                return next;
            }
            at = next;
        }
    }
}

/// The bytes at which the scan must look: stops, brackets, rules, line breaks, and the start of any other script.
static MATTERS: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = matches!(byte as u8, b'.' | b'!' | b'?' | b'(' | b')' | b'*' | b'=' | b'_' | b'\n'..=b'\r' | 0xC2 | 0xD6.. );
        byte += 1;
    }
    table
};

/// Where to end an overlong sentence, at `from` or soon after: at white space, or else between tokens.
fn forced_end(sentence: &str, from: usize) -> usize {
    let from = head(sentence, from).len();
    let rest = &sentence[from..];
    let word = head(rest, TEXT_TOKEN_BYTES);
    let length = head(rest, LOOK)
        .find(char::is_whitespace)
        .or_else(|| word.find(|c| !is_word(c)));
    sentence[..from + length.unwrap_or(word.len())]
        .trim_end()
        .len()
}

impl Iterator for Splitter<'_> {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        let start = self.at + self.text[self.at..].find(|c: char| !c.is_whitespace())?;
        let gap = &self.text[self.at..start];
        self.column = if gap.contains(is_line_break) {
            0
        } else {
            column_after(gap, self.column)
        };
        self.at = self.end(start);
        self.column = column_after(&self.text[start..self.at], self.column);
        Some(start..self.at)
    }
}
