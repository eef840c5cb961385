//! Blocks as a reader finds them: what each is, which are wanted, and the headings above each.

#![cfg_attr(not(all(feature = "pdf", feature = "office")), allow(dead_code))]

use std::ops::Range;
use std::sync::Arc;

use crate::document::{Block, BlockKind};
use crate::text::{Splitter, TextRules, with_single_spaces};

/// The most blocks in one cell of a row. A table with fuller cells only lays out a page.
const CELL_BLOCKS: usize = 8;
/// The most characters of a heading that the blocks under it repeat.
const HEADING_LENGTH: usize = 300;
/// What parts the cells of a row, and the lines of a cell.
const CELL_BREAKS: [char; 3] = ['\t', '\n', '\u{2028}'];

/// The kind of a block. A heading also has a level, where 1 is above 2.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Style {
    pub kind: BlockKind,
    pub level: u8,
}

impl Style {
    pub const fn of(kind: BlockKind) -> Style {
        Style { kind, level: 0 }
    }

    pub const fn heading(level: u8) -> Style {
        Style {
            kind: BlockKind::Heading,
            level,
        }
    }

    /// The style of a block that has this one and lies in a block of the `outer` one. A list in a footnote is a footnote.
    pub fn inside(self, outer: Style) -> Style {
        if outer.is_running_text() || outer.kind == BlockKind::Heading {
            self
        } else {
            outer
        }
    }

    fn is_running_text(self) -> bool {
        matches!(self.kind, BlockKind::Paragraph | BlockKind::Item)
    }
}

/// Whether `cells`, each with the styles of its blocks, make one block of the kind `row`.
pub(super) fn is_row(cells: &[Vec<Style>]) -> bool {
    let is_plain = |cell: &Vec<Style>| {
        cell.len() <= CELL_BLOCKS && cell.iter().all(|style| style.is_running_text())
    };
    cells.len() > 1 && cells.iter().all(is_plain) && cells.iter().any(|cell| !cell.is_empty())
}

/// A block of a binary format, which has no source text to point into.
#[derive(Clone, Default)]
pub(super) struct TextBlock {
    pub style: Style,
    pub text: String,
    /// Each byte from which the text is of another page or slide, with the number of that.
    pub pages: Vec<(usize, usize)>,
}

impl TextBlock {
    pub fn new(style: Style, text: String) -> TextBlock {
        TextBlock {
            style,
            text,
            pages: Vec::new(),
        }
    }
}

/// Where each block of a text starts, and its style.
pub(super) type Marks = Vec<(usize, Style)>;

/// The bytes and the style of each of `marks`, in a text of this `length`.
pub(super) fn extents(
    marks: &[(usize, Style)],
    length: usize,
) -> impl Iterator<Item = (Range<usize>, Style)> {
    let ends = marks.iter().skip(1).map(|mark| mark.0).chain([length]);
    marks
        .iter()
        .zip(ends)
        .map(|(&(start, style), end)| (start..end, style))
}

/// The sentences of `text`. A cell of a row ends one.
pub(super) fn sentences(
    text: &str,
    marks: &[(usize, Style)],
    rules: &TextRules,
) -> Vec<Range<usize>> {
    let rows = extents(marks, text.len()).filter(|block| block.1.kind == BlockKind::Row);
    let breaks = rows.flat_map(|(row, _)| {
        text[row.clone()]
            .match_indices(CELL_BREAKS)
            .map(move |(at, _)| row.start + at)
    });
    let (mut sentences, mut start) = (Vec::new(), 0);
    for end in breaks.chain([text.len()]) {
        let found = Splitter::new(rules, &text[start..end], 0);
        sentences.extend(found.map(|sentence| start + sentence.start..start + sentence.end));
        start = end;
    }
    sentences
}

/// The headings that are in force at some place of a document.
#[derive(Clone, Default)]
pub(super) struct Outline {
    headings: Vec<(u8, String)>,
    path: Option<Arc<str>>,
}

impl Outline {
    /// Moves past the block that has this `style` and `text`.
    pub fn block(&mut self, style: Style, text: &str) -> Block {
        if style.kind == BlockKind::Heading {
            let words = with_single_spaces(text);
            self.headings.retain(|heading| heading.0 < style.level);
            if !words.is_empty() {
                self.headings
                    .push((style.level, words.chars().take(HEADING_LENGTH).collect()));
            }
            let path = Vec::from_iter(self.headings.iter().map(|heading| heading.1.as_str()));
            self.path = (!path.is_empty()).then(|| path.join(" > ").into());
        }
        Block {
            kind: style.kind,
            headings: self.path.clone(),
        }
    }
}
