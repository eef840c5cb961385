//! What a reader sees of a text with markup, and the way from there back to the source.

#![cfg_attr(not(feature = "markup"), allow(dead_code))]

use std::ops::Range;

use crate::sentence::{Offset, Sentence};

/// A stretch of the prose. It is a copy of its source, or else stands for all of it.
#[derive(Clone, Debug)]
struct Piece {
    start: usize,
    source: Range<usize>,
    is_copy: bool,
}

#[derive(Default)]
pub(crate) struct Prose {
    /// Each run of white space is one space, and a paragraph separator ends each block.
    pub text: String,
    pieces: Vec<Piece>,
}

impl Prose {
    pub fn clear(&mut self) {
        self.text.clear();
        self.pieces.clear();
    }

    /// Adds the text at `range` of `source`.
    pub(super) fn copy(&mut self, source: &str, range: Range<usize>) {
        let bytes = source.as_bytes();
        let mut at = range.start;
        while at < range.end {
            let blanks = bytes[at..range.end]
                .iter()
                .take_while(|byte| byte.is_ascii_whitespace())
                .count();
            if blanks > 0 {
                self.space();
            }
            at += blanks;
            let ends = |pair: &[u8]| {
                pair[0] < b' ' && pair[0].is_ascii_whitespace()
                    || pair[0] == b' ' && pair[1] <= b' '
            };
            let length = bytes[at..range.end]
                .windows(2)
                .position(ends)
                .unwrap_or(range.end - at);
            let run = source[at..at + length].trim_ascii_end();
            if !run.is_empty() {
                self.pieces.push(Piece {
                    start: self.text.len(),
                    source: at..at + run.len(),
                    is_copy: true,
                });
                self.text.push_str(run);
            }
            at += run.len();
        }
    }

    /// Adds `text`, which is what `range` of the source means.
    pub(super) fn substitute(&mut self, text: &str, range: Range<usize>) {
        if text.trim_ascii().is_empty() {
            return self.space();
        }
        self.pieces.push(Piece {
            start: self.text.len(),
            source: range,
            is_copy: false,
        });
        self.text.push_str(text);
    }

    pub(super) fn space(&mut self) {
        if !self.text.ends_with([' ', '\u{2029}']) {
            self.text.push(' ');
        }
    }

    pub(super) fn end_block(&mut self) {
        if !self.text.ends_with('\u{2029}') {
            self.text.push('\u{2029}');
        }
    }

    /// Drops all but the first `length` bytes.
    pub(super) fn truncate(&mut self, length: usize) {
        self.text.truncate(length);
        self.pieces
            .truncate(self.pieces.partition_point(|piece| piece.start < length));
    }

    /// The source of the character that holds byte `at` of the prose, or of just that byte in a copy.
    fn source_of(&self, at: usize, piece: &mut usize) -> Range<usize> {
        while self
            .pieces
            .get(*piece + 1)
            .is_some_and(|next| next.start <= at)
        {
            *piece += 1;
        }
        let Piece {
            start,
            source,
            is_copy,
        } = &self.pieces[*piece];
        let byte = (source.start + at.saturating_sub(*start)).min(source.end - 1);
        if *is_copy {
            byte..byte + 1
        } else {
            source.clone()
        }
    }

    /// Points the tokens of `sentence`, which starts at byte `start` of the prose, into `source`. That lies at
    /// `base` in its document. `cursor` is a place in `source` before them, and moves on.
    pub fn locate(
        &self,
        sentence: &mut Sentence,
        start: usize,
        source: &str,
        base: Offset,
        cursor: &mut Offset,
    ) {
        let mut piece = self
            .pieces
            .partition_point(|piece| piece.start <= start)
            .saturating_sub(1);
        let mut place = |bytes: usize| {
            // Two tokens can come from one entity, so this may have to go back.
            *cursor = match source.get(cursor.bytes..bytes) {
                Some(between) => cursor.after(between),
                None => Offset {
                    bytes,
                    chars: cursor.chars - source[bytes..cursor.bytes].chars().count(),
                },
            };
            Offset {
                bytes: base.bytes + cursor.bytes,
                chars: base.chars + cursor.chars,
            }
        };
        for index in 0..sentence.len() {
            let extent = sentence.extent(index..index + 1).range();
            let first = place(self.source_of(start + extent.start, &mut piece).start);
            let last = place(
                self.source_of(start + extent.end - 1, &mut piece.clone())
                    .end,
            );
            sentence.raw.places.push(first..last);
        }
    }
}
