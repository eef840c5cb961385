//! From lines to paragraphs, which may run on over a column, a page, a figure or a footnote.

use pdfboss_output::{Block, Line};

use super::words::Words;
use crate::formats::draft::Draft;
use crate::text::Spelling;

/// How many paragraphs may lie between the two parts of one.
const INTERRUPTIONS: usize = 200;

/// Lines that follow one another on a page.
struct Passage {
    lines: Vec<String>,
    page: usize,
    size: f32,
    /// Whether it may be a part of a longer paragraph, which a heading or a cell may not.
    is_prose: bool,
    /// Whether its last line reaches the right edge.
    ends_full: bool,
}

fn text_of(line: &Line) -> String {
    let text = Vec::from_iter(line.inlines.iter().map(|inline| inline.text.as_str())).concat();
    Vec::from_iter(text.split_whitespace()).join(" ")
}

fn is_bold(line: &Line) -> bool {
    line.inlines.iter().all(|inline| inline.bold)
}

fn ends_sentence(text: &str) -> bool {
    text.trim_end_matches(['"', '”', '’', ')', ']'])
        .ends_with(['.', '!', '?', ':'])
}

/// Adds the passages of one block's `lines`. A line ends one if the next word would have fitted on it.
fn add_passages(lines: &[Line], page: usize, is_prose: bool, passages: &mut Vec<Passage>) {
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
        let first_word = text.split(' ').next().map_or(0, str::len) as f32;
        let goes_on = before.is_some_and(|before| {
            let would_fit = right - before.end_x > (first_word + 3.0) * 0.6 * line.size;
            let is_alike = (before.size - line.size).abs() < 0.12 * line.size
                && is_bold(before) == is_bold(line);
            !is_prose || text.starts_with(char::is_lowercase) || (is_alike && !would_fit)
        });
        if !goes_on {
            passages.push(Passage {
                lines: Vec::new(),
                page,
                size: line.size,
                is_prose,
                ends_full: false,
            });
        }
        if let Some(passage) = passages.last_mut() {
            passage.ends_full = right - line.end_x < 3.0 * line.size && text.split(' ').count() > 4;
            passage.lines.push(text);
        }
        before = Some(line);
    }
}

fn passages(pages: &[Vec<Block>]) -> Vec<Passage> {
    let mut passages = Vec::new();
    for (blocks, page) in pages.iter().zip(1..) {
        let mut add = |lines: &[Line], is_prose| add_passages(lines, page, is_prose, &mut passages);
        for block in blocks {
            match block {
                Block::Heading { lines, .. } => add(lines, false),
                Block::Paragraph { lines, .. } => add(lines, true),
                Block::List { items, .. } => items.iter().for_each(|item| add(&item.lines, true)),
                Block::Table { rows, .. } => rows
                    .iter()
                    .flatten()
                    .for_each(|cell| add(cell.line.as_slice(), false)),
            }
        }
    }
    passages
}

impl Passage {
    fn is_unfinished(&self) -> bool {
        self.is_prose && self.lines.last().is_some_and(|last| !ends_sentence(last))
    }

    /// Whether this goes on with the sentence that `earlier` leaves unfinished.
    fn continues(&self, earlier: &Passage, is_next: bool) -> bool {
        let is_alike = self.is_prose && (self.size - earlier.size).abs() < 0.05 * self.size;
        let starts_lower = self.lines[0].starts_with(char::is_lowercase);
        let is_long = |passage: &Passage| passage.lines.len() > 1;
        is_alike
            && self.page - earlier.page <= 2
            && match starts_lower {
                true => is_next || earlier.ends_full,
                false => {
                    earlier.ends_full
                        && is_long(earlier)
                        && is_long(self)
                        && (is_next || self.page > earlier.page)
                }
            }
    }
}

/// The passages of each paragraph.
fn paragraphs(passages: &[Passage]) -> Vec<Vec<&Passage>> {
    let mut paragraphs: Vec<Vec<&Passage>> = Vec::new();
    for passage in passages {
        let mut recent = paragraphs.iter_mut().rev().take(INTERRUPTIONS).enumerate();
        // Only the latest prose of this size can be continued, but for a short line such as a label.
        let latest = recent.find(|(distance, paragraph)| {
            let last = paragraph[paragraph.len() - 1];
            last.is_prose
                && (last.size - passage.size).abs() < 0.05 * passage.size
                && (*distance == 0 || last.lines.len() > 1 || last.ends_full)
        });
        match latest {
            Some((distance, paragraph))
                if paragraph.last().is_some_and(|last| {
                    last.is_unfinished() && passage.continues(last, distance == 0)
                }) =>
            {
                paragraph.push(passage);
            }
            _ => paragraphs.push(vec![passage]),
        }
    }
    paragraphs
}

/// The text of `pages`, with a paragraph on each line and a blank line between them.
pub(super) fn document(pages: &[Vec<Block>], spelling: &Spelling) -> Draft {
    let passages = passages(pages);
    let words = Words::new(
        passages
            .iter()
            .flat_map(|passage| &passage.lines)
            .map(String::as_str),
        spelling,
    );
    let mut document = Draft::default();
    for paragraph in paragraphs(&passages) {
        let start = document.text.len();
        for passage in paragraph {
            for line in &passage.lines {
                if document.text.len() > start {
                    words.join(&mut document.text, line);
                }
                if document
                    .pages
                    .last()
                    .is_none_or(|last| last.1 != passage.page)
                {
                    document.pages.push((document.text.len(), passage.page));
                }
                document.text.push_str(line);
            }
        }
        document.text.push_str("\n\n");
    }
    document
}
