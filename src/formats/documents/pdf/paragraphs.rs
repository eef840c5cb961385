//! From lines to paragraphs, which may run on over a column, a page, a figure or a footnote.

use pdfboss_output::{Block, Cell, Line};

use super::words::Words;
use crate::document::BlockKind;
use crate::formats::blocks::{Style, TextBlock};
use crate::text::{TextRules, count_words, runs_on, with_single_spaces};

/// How many paragraphs may lie between the two parts of one.
const INTERRUPTIONS: usize = 200;

/// Lines that follow one another on a page.
struct Fragment {
    lines: Vec<String>,
    page: usize,
    size: f32,
    is_bold: bool,
    kind: BlockKind,
    /// Whether it may be a part of a longer paragraph, which a heading or a cell may not.
    is_prose: bool,
    /// Whether its last line reaches the right edge.
    ends_full: bool,
}

fn text_of(line: &Line) -> String {
    let text = Vec::from_iter(line.inlines.iter().map(|inline| inline.text.as_str())).concat();
    with_single_spaces(&text)
}

fn is_bold(line: &Line) -> bool {
    line.inlines
        .iter()
        .all(|inline| inline.bold || inline.text.trim().is_empty())
}

fn ends_sentence(text: &str) -> bool {
    text.trim_end_matches(['"', '”', '’', ')', ']', '」', '）'])
        .ends_with(['.', '!', '?', ':', '。', '！', '？', '：'])
}

/// Adds the fragments of one block's `lines`. A line ends one if the next word would have fitted on it.
fn add_fragments(lines: &[Line], page: usize, kind: BlockKind, fragments: &mut Vec<Fragment>) {
    let is_prose = kind != BlockKind::Heading;
    let right = lines
        .iter()
        .map(|line| line.end_x)
        .fold(f32::NEG_INFINITY, f32::max);
    let mut before: Option<&Line> = None;
    for line in lines {
        let text = text_of(line);
        if text.is_empty() {
            continue;
        }
        // A letter of Chinese or Japanese is a word here, and is as wide as two others.
        let first_word = text.split(' ').next().unwrap_or("");
        let first_word = if count_words(first_word) > 1 {
            2.0
        } else {
            first_word.len() as f32
        };
        let goes_on = before.is_some_and(|before| {
            let would_fit = right - before.end_x > (first_word + 3.0) * 0.6 * line.size;
            let is_alike = (before.size - line.size).abs() < 0.12 * line.size
                && is_bold(before) == is_bold(line);
            !is_prose || text.starts_with(char::is_lowercase) || (is_alike && !would_fit)
        });
        if !goes_on {
            fragments.push(Fragment {
                lines: Vec::new(),
                page,
                size: line.size,
                is_bold: true,
                kind,
                is_prose,
                ends_full: false,
            });
        }
        if let Some(fragment) = fragments.last_mut() {
            fragment.ends_full = right - line.end_x < 3.0 * line.size && count_words(&text) > 4;
            fragment.is_bold &= is_bold(line);
            fragment.lines.push(text);
        }
        before = Some(line);
    }
}

/// The blocks of a page, and what is filled in on its form.
type Page<'p> = (Vec<Block>, &'p [String]);

fn fragments(pages: &[Page]) -> Vec<Fragment> {
    let mut all = Vec::new();
    for ((blocks, values), page) in pages.iter().zip(1..) {
        let whole = |text: String, kind| Fragment {
            lines: vec![text],
            page,
            size: 0.0,
            is_bold: false,
            kind,
            is_prose: false,
            ends_full: false,
        };
        for block in blocks {
            match block {
                Block::Heading { lines, .. } => {
                    add_fragments(lines, page, BlockKind::Heading, &mut all)
                }
                Block::Paragraph { lines, .. } => {
                    add_fragments(lines, page, BlockKind::Paragraph, &mut all)
                }
                Block::List { items, .. } => items
                    .iter()
                    .for_each(|item| add_fragments(&item.lines, page, BlockKind::Item, &mut all)),
                Block::Table { rows, .. } => all.extend(
                    rows.iter()
                        .map(|row| whole(text_of_row(row), BlockKind::Row)),
                ),
            }
        }
        all.extend(values.iter().map(|value| {
            whole(
                value.replace('\r', "\n").trim().to_owned(),
                BlockKind::Paragraph,
            )
        }));
    }
    all
}

fn text_of_row(row: &[Cell]) -> String {
    let cell = |cell: &Cell| {
        cell.line.as_ref().map(text_of).unwrap_or_default()
            + &"\t".repeat(usize::from(cell.colspan.max(1)) - 1)
    };
    Vec::from_iter(row.iter().map(cell)).join("\t")
}

impl Fragment {
    fn is_unfinished(&self) -> bool {
        self.is_prose && self.lines.last().is_some_and(|last| !ends_sentence(last))
    }

    /// Whether this goes on with the sentence that `earlier` leaves unfinished.
    fn continues(&self, earlier: &Fragment, is_next: bool) -> bool {
        let is_alike = self.is_prose && (self.size - earlier.size).abs() < 0.05 * self.size;
        let starts_lower = self.lines[0].starts_with(char::is_lowercase);
        let is_long = |fragment: &Fragment| fragment.lines.len() > 1;
        if !is_alike || self.page - earlier.page > 2 {
            return false;
        }
        if starts_lower {
            return is_next || earlier.ends_full;
        }
        let is_wrapped = earlier
            .lines
            .last()
            .is_some_and(|last| runs_on(last, &self.lines[0]));
        earlier.ends_full
            && (is_wrapped || (is_long(earlier) && is_long(self)))
            && (is_next || self.page > earlier.page)
    }
}

/// The fragments of each paragraph.
fn paragraphs(fragments: &[Fragment]) -> Vec<Vec<&Fragment>> {
    let mut paragraphs: Vec<Vec<&Fragment>> = Vec::new();
    for fragment in fragments {
        let mut recent = paragraphs.iter_mut().rev().take(INTERRUPTIONS).enumerate();
        // Only the latest prose of this size can be continued, but for a short line such as a label.
        let latest = recent.find(|(distance, paragraph)| {
            let last = paragraph[paragraph.len() - 1];
            last.is_prose
                && (last.size - fragment.size).abs() < 0.05 * fragment.size
                && (*distance == 0 || last.lines.len() > 1 || last.ends_full)
        });
        match latest {
            Some((distance, paragraph))
                if paragraph.last().is_some_and(|last| {
                    last.is_unfinished() && fragment.continues(last, distance == 0)
                }) =>
            {
                paragraph.push(fragment);
            }
            _ => paragraphs.push(vec![fragment]),
        }
    }
    paragraphs
}

/// A block, with how it is set.
pub(super) struct Paragraph {
    pub block: TextBlock,
    pub size: f32,
    pub is_bold: bool,
    pub lines: usize,
}

/// The paragraphs of `pages`, each on one line.
pub(super) fn of(pages: &[Page], rules: &TextRules) -> Vec<Paragraph> {
    let fragments = fragments(pages);
    let words = Words::new(
        fragments
            .iter()
            .flat_map(|fragment| &fragment.lines)
            .map(String::as_str),
        rules,
    );
    let whole = |fragments: Vec<&Fragment>| {
        let first = fragments[0];
        // Headings are told later, by the sizes of the whole file.
        let kind = if first.kind == BlockKind::Heading {
            BlockKind::Paragraph
        } else {
            first.kind
        };
        let mut block = TextBlock::new(Style::of(kind), String::new());
        for fragment in &fragments {
            for line in &fragment.lines {
                if !block.text.is_empty() {
                    words.join(&mut block.text, line);
                }
                if block
                    .pages
                    .last()
                    .is_none_or(|last| last.1 != fragment.page)
                {
                    block.pages.push((block.text.len(), fragment.page));
                }
                block.text.push_str(line);
            }
        }
        let lines = fragments.iter().map(|fragment| fragment.lines.len()).sum();
        Paragraph {
            block,
            size: first.size,
            is_bold: fragments.iter().all(|fragment| fragment.is_bold),
            lines,
        }
    };
    paragraphs(&fragments).into_iter().map(whole).collect()
}
