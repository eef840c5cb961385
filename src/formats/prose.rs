//! What a reader sees of a text with markup, and the way from there back to the source.

#![cfg_attr(not(feature = "markup"), allow(dead_code))]

use super::blocks::{self, Marks, Style};
use crate::document::BlockKind;
use std::ops::Range;

use crate::sentence::{Offset, Sentence};
use crate::text::runs_on;

/// The state of taking the markup off one document.
pub(crate) trait Markup: Send {
    /// Sets `prose` to what a reader sees of the start of `source`, and returns how long that start is. The next
    /// call gets what comes after it. Unless `is_last`, it ends where a block of the markup does.
    fn extract(&mut self, source: &str, is_last: bool, prose: &mut Prose) -> usize;
}

pub(crate) type NewMarkup = fn() -> Box<dyn Markup>;

/// What ends a block of prose: a paragraph separator.
pub(super) const BLOCK_END: char = '\u{2029}';

/// The most bytes in a row of data. A longer row of a table only lays out a page.
pub(super) const ROW_BYTES: usize = 64 << 10;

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
    pub(super) marks: Marks,
    /// The style that the next block gets.
    pub(super) style: Style,
    is_in_block: bool,
    /// Whether the text ends in a space that stands for a line break.
    is_wrapped: bool,
}

impl Prose {
    pub fn clear(&mut self) {
        *self = Prose::default();
    }

    /// Adds the text at `range` of `source`.
    pub(super) fn copy(&mut self, source: &str, range: Range<usize>) {
        if self.style.kind == BlockKind::Code
            && (self.is_in_block || !source[range.clone()].trim().is_empty())
        {
            return self.copy_exactly(source, range);
        }
        let bytes = source.as_bytes();
        let mut at = range.start;
        while at < range.end {
            let blanks = bytes[at..range.end]
                .iter()
                .take_while(|byte| byte.is_ascii_whitespace())
                .count();
            if bytes[at..at + blanks]
                .iter()
                .any(|byte| matches!(byte, b'\n' | b'\r'))
            {
                self.line_break();
            } else if blanks > 0 {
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
            self.start_piece(&source[range.clone()]);
            self.pieces.push(Piece {
                start: self.text.len(),
                source: range.clone(),
                is_copy: true,
            });
            self.text.push_str(&source[range]);
        }
    }

    /// Readies the text for `piece`.
    fn start_piece(&mut self, piece: &str) {
        let line = self
            .text
            .strip_suffix(' ')
            .filter(|_| self.is_wrapped && self.is_in_block);
        if line.is_some_and(|line| runs_on(line, piece)) {
            self.text.pop();
        }
        self.is_wrapped = false;
        if !std::mem::replace(&mut self.is_in_block, true) {
            self.marks.push((self.text.len(), self.style));
        }
    }

    /// Starts a cell of a table, and returns its place for [`end_row`](Prose::end_row).
    pub(super) fn start_cell(&mut self) -> usize {
        self.end_block();
        self.text.push(' ');
        self.text.len() - 1
    }

    /// Makes one block of the last `cells`, if they are a row of data.
    pub(super) fn end_row(&mut self, cells: &[usize]) {
        let first_mark = |at: usize| self.marks.partition_point(|mark| mark.0 < at);
        let Some(&start) = cells
            .first()
            .filter(|&&start| self.text.len() - start <= ROW_BYTES)
        else {
            return self.end_block();
        };
        let ends = cells[1..].iter().copied().chain([self.text.len()]);
        let extents = Vec::from_iter(cells.iter().zip(ends).map(|(&start, end)| start..end));
        let styles = |cell: &Range<usize>| {
            Vec::from_iter(
                self.marks[first_mark(cell.start)..first_mark(cell.end)]
                    .iter()
                    .map(|mark| mark.1),
            )
        };
        if blocks::is_row(&Vec::from_iter(extents.iter().map(styles))) {
            // Each replacement is as long as what it replaces, so that the pieces stay in place.
            let row =
                Vec::from_iter(extents.iter().map(|cell| {
                    self.text[cell.start + 1..cell.end].replace(BLOCK_END, "\u{2028}")
                }));
            self.marks.truncate(first_mark(start));
            self.marks.push((start, Style::of(BlockKind::Row)));
            self.text.replace_range(start + 1.., &row.join("\t"));
        }
        self.end_block();
    }

    /// Gives each block the style that `restyle` makes of its bytes, its text and its present style.
    pub(super) fn restyle(&mut self, restyle: impl Fn(Range<usize>, &str, Style) -> Style) {
        let blocks = blocks::extents(&self.marks, self.text.len());
        self.marks = blocks
            .map(|(block, style)| {
                (
                    block.start,
                    restyle(block.clone(), &self.text[block], style),
                )
            })
            .collect();
    }

    /// Blanks the blocks that are not wanted.
    pub(super) fn keep(&mut self, wants: impl Fn(BlockKind) -> bool) {
        let unwanted =
            blocks::extents(&self.marks, self.text.len()).filter(|block| !wants(block.1.kind));
        self.blank(Vec::from_iter(unwanted.map(|block| block.0)));
    }

    /// Adds `part` as a block of its own. Its source starts at byte `start` of this one's.
    pub(super) fn append(&mut self, part: &Prose, start: usize) {
        self.end_block();
        self.pieces.extend(part.pieces.iter().map(|piece| Piece {
            start: self.text.len() + piece.start,
            source: start + piece.source.start..start + piece.source.end,
            is_copy: piece.is_copy,
        }));
        self.marks.extend(
            part.marks
                .iter()
                .map(|&(start, style)| (self.text.len() + start, style)),
        );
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

    /// The style and the text of each block that has any.
    pub(super) fn blocks(&self) -> impl Iterator<Item = (Style, String)> {
        let on_one_line = |text: &str| {
            let words = text.split(|c: char| c.is_ascii_whitespace() || c == '\u{2028}');
            Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ")
        };
        let blocks = blocks::extents(&self.marks, self.text.len()).map(move |(block, style)| {
            let text = self.text[block]
                .replace(BLOCK_END, " ")
                .replace("\r\n", "\n");
            let shown = match style.kind {
                BlockKind::Code => text.trim_end().trim_start_matches('\n').to_owned(),
                BlockKind::Row => Vec::from_iter(text.split('\t').map(on_one_line)).join("\t"),
                // Only preformatted prose has blank lines.
                _ => Vec::from_iter(
                    text.split("\n\n")
                        .map(on_one_line)
                        .filter(|text| !text.is_empty()),
                )
                .join("\n\n"),
            };
            (style, shown)
        });
        blocks.filter(|block| !block.1.trim().is_empty())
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
        self.start_piece(text);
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

    /// Adds a space, unless what comes next turns out to [run on](runs_on).
    pub(super) fn line_break(&mut self) {
        self.space();
        self.is_wrapped = true;
    }

    pub(super) fn end_block(&mut self) {
        self.is_in_block = false;
        if !self.text.ends_with(BLOCK_END) {
            self.text.push(BLOCK_END);
        }
    }

    /// Drops all but the first `length` bytes.
    pub(super) fn truncate(&mut self, length: usize) {
        self.text.truncate(length);
        self.marks.retain(|mark| mark.0 < length);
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
