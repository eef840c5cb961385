//! Raw text to sentences and tokens, as byte ranges.
//!
//! Text is first cut at white space into *pieces*. Whether a sentence ends between two pieces depends
//! on those two alone, so a stream can be cut into blocks anywhere that one does, and the result is the
//! same as for the whole. The tokens follow the English Web Treebank; its word lists are in
//! `grammars/english.tokens`. Every character that is not white space lies in exactly one token.

mod boundary;
mod chars;
mod lists;
mod tokenizer;

use std::ops::Range;

use crate::limits::TEXT_SENTENCE_BYTES;

/// The piece that starts at or after `from`. It ends at white space, or after an ideographic full stop.
#[inline]
fn next_piece(text: &str, from: usize) -> Option<Range<usize>> {
    let bytes = text.as_bytes();
    let start = match bytes.get(from..from + 2) {
        Some([b' ', b'!'..=b'~']) => from + 1,
        _ => from + text[from..].find(|c: char| !c.is_whitespace())?,
    };
    let plain = start + bytes[start..].iter().take_while(|byte| byte.is_ascii_graphic()).count();
    if matches!(bytes.get(plain), None | Some(b' ' | b'\n')) {
        return Some(start..plain);
    }
    let mut stopped = false;
    let end = text[plain..].char_indices().find(|&(at, c)| {
        let ends = (c.is_whitespace() && !chars::joins_digits(text, plain + at, c))
            || (stopped && !chars::is_closer(c) && !chars::is_wide_stop(c));
        stopped |= chars::is_wide_stop(c);
        ends
    });
    Some(start..end.map_or(text.len(), |(at, _)| plain + at))
}

/// Finds the sentences of a text one by one.
pub(crate) struct Splitter<'t> {
    text: &'t str,
    next: Option<Range<usize>>,
    tokens: Vec<Range<usize>>,
}

impl<'t> Splitter<'t> {
    pub fn new(text: &'t str) -> Splitter<'t> {
        Splitter { text, next: next_piece(text, 0), tokens: Vec::new() }
    }

    /// The tokens of the next sentence, of which there is at least one.
    pub fn next_sentence(&mut self) -> Option<&[Range<usize>]> {
        let start = self.next.as_ref()?.start;
        self.tokens.clear();
        while let Some(piece) = self.next.take() {
            self.next = next_piece(self.text, piece.end);
            let next = self.next.clone().unwrap_or(self.text.len()..self.text.len());
            tokenizer::tokenize(self.text, piece.clone(), next.start, &mut self.tokens);
            if piece.end - start > TEXT_SENTENCE_BYTES || boundary::between(self.text, piece, next) {
                break;
            }
        }
        Some(&self.tokens)
    }
}

/// The end of the last sentence of `text` that more text could not change. `text` starts a sentence.
pub(crate) fn cut(text: &str) -> Option<usize> {
    // The last sentence end is nearly always close, so look at a tail first.
    let tail = text
        .len()
        .checked_sub(2000)
        .and_then(|from| text.as_bytes()[from..].iter().position(|&byte| byte == b' ').map(|at| from + at));
    tail.and_then(|from| last_end(text, from, false)).or_else(|| last_end(text, 0, true))
}

/// The last sentence end after `from`. Overlong sentences are seen only if `whole`, from the start.
fn last_end(text: &str, from: usize, whole: bool) -> Option<usize> {
    let mut piece = next_piece(text, from)?;
    let (mut start, mut last) = (piece.start, None);
    // A piece near the end may be unfinished: what follows a no-break space decides whether it joins.
    while let Some(next) = next_piece(text, piece.end)
        .filter(|next| text[next.end..].chars().nth(1).is_some() || text[next.end..] == *"\n")
    {
        if (whole && piece.end - start > TEXT_SENTENCE_BYTES)
            || boundary::between(text, piece.clone(), next.clone())
        {
            (start, last) = (next.start, Some(piece.end));
        }
        piece = next;
    }
    let blank = text[piece.end..]
        .find(|c: char| !c.is_whitespace())
        .map_or(&text[piece.end..], |at| &text[piece.end..piece.end + at]);
    if boundary::has_blank_line(blank) { Some(piece.end) } else { last }
}
