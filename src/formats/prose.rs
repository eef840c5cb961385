//! What a reader sees of a text with markup, and the way from there back to the source.

#![cfg_attr(not(feature = "markup"), allow(dead_code))]

use std::ops::Range;

use crate::sentence::{Offset, Sentence};

/// The state of taking the markup off one document.
pub(crate) trait Markup: Send {
    /// Sets `prose` to what a reader sees of the start of `source`, and returns how long that start is. The next
    /// call gets what comes after it. Unless `is_last`, it ends where a block of the markup does.
    fn extract(&mut self, source: &str, is_last: bool, prose: &mut Prose) -> usize;
}

pub(crate) type NewMarkup = fn() -> Box<dyn Markup>;

/// What ends a block of prose: a paragraph separator.
pub(super) const BLOCK_END: char = '\u{2029}';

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
            self.copy_exactly(source, at..at + run.len());
            at += run.len();
        }
    }

    /// Like [`copy`](Prose::copy), but white space stays as it is.
    pub(super) fn copy_exactly(&mut self, source: &str, range: Range<usize>) {
        if !range.is_empty() {
            self.pieces.push(Piece {
                start: self.text.len(),
                source: range.clone(),
                is_copy: true,
            });
            self.text.push_str(&source[range]);
        }
    }

    /// Adds `part` as a block of its own. Its source starts at byte `start` of this one's.
    pub(super) fn append(&mut self, part: &Prose, start: usize) {
        self.end_block();
        self.pieces.extend(part.pieces.iter().map(|piece| Piece {
            start: self.text.len() + piece.start,
            source: start + piece.source.start..start + piece.source.end,
            is_copy: piece.is_copy,
        }));
        self.text.push_str(&part.text);
    }

    /// Turns `ranges` of the text into spaces, but for the ends of blocks.
    pub(super) fn blank(&mut self, ranges: impl IntoIterator<Item = Range<usize>>) {
        for range in ranges {
            let blocks = self.text[range.clone()]
                .split(BLOCK_END)
                .map(|block| " ".repeat(block.len()));
            let blanks = Vec::from_iter(blocks).join(&BLOCK_END.to_string());
            self.text.replace_range(range, &blanks);
        }
    }

    /// The text of each block that has any.
    pub(super) fn blocks(&self) -> impl Iterator<Item = String> {
        let blocks = self
            .text
            .split(BLOCK_END)
            .map(|block| Vec::from_iter(block.split_ascii_whitespace()).join(" "));
        blocks.filter(|block| !block.trim().is_empty())
    }

    /// Where the source of the first `length` bytes ends.
    pub(super) fn source_end(&self, length: usize) -> usize {
        let mut piece = self
            .pieces
            .partition_point(|piece| piece.start < length)
            .saturating_sub(1);
        self.source_of(length - 1, &mut piece).end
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
        if !self.text.ends_with([' ', BLOCK_END]) {
            self.text.push(' ');
        }
    }

    pub(super) fn end_block(&mut self) {
        if !self.text.ends_with(BLOCK_END) {
            self.text.push(BLOCK_END);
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
