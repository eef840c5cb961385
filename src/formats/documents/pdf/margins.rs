//! Running heads, running feet and page numbers.
//!
//! A line is one of these if it is among the outermost of its page, stands apart from the body, and recurs at that height on
//! other pages, where its only change is a number that keeps step with the pages (after Lin, "Header and Footer Extraction
//! by Page-Association").

use hashbrown::{HashMap, HashSet};
use pdfboss_text::{ArtifactKind, Rect, Ruling, TextSpan};

use crate::document::BlockKind;
use crate::formats::blocks::{Style, TextBlock};
use crate::text::with_single_spaces;
use crate::text::words::Words;

/// The content of one page.
pub(super) struct Sheet {
    pub spans: Vec<TextSpan>,
    pub rulings: Vec<Ruling>,
    pub edges: Rect,
    /// What is filled in on its form.
    pub values: Vec<String>,
}

/// How many lines at the top and at the bottom are looked at, and within what share of the page's height.
const OUTER_LINES: usize = 3;
const MARGIN: f32 = 0.2;
/// Baselines that differ by less than this many points are one.
const LEEWAY: f32 = 3.0;
/// A line stands apart if the next baseline is so many times the size of the body's letters away.
const APART: f32 = 1.7;

/// A line near the top or the bottom of a page.
struct OuterLine {
    y: f32,
    /// Its distance from the top, or minus that from the bottom.
    inset: f32,
    size: f32,
    /// Its stretches of text, which lie far from one another.
    parts: Vec<String>,
    /// The distance to the next line inwards.
    gap: f32,
}

impl OuterLine {
    /// What is the same on every page that it runs over: its text, or its text with one number less that of the `page`.
    fn signatures(&self, page: usize, body_size: f32) -> Vec<String> {
        let text = self.parts.join(" | ").to_lowercase();
        let (mut signatures, words) = (vec![text.clone()], Words::of_documents());
        for digits in text
            .split(|c: char| !c.is_ascii_digit())
            .filter(|digits| (1..=5).contains(&digits.len()))
            .take(12)
        {
            let (before, after) = text.split_at(crate::error::offset_in(&text, digits));
            let after = &after[digits.len()..];
            let is_set_off =
                |side: &str| side.is_empty() || side.contains(['|', '-', '–', '—', '/', '·', '•']);
            let neighbours = [
                before.split_whitespace().next_back(),
                after.split_whitespace().next(),
            ]
            .map(Option::unwrap_or_default);
            // In `Article 2`, the number belongs to the words.
            let is_page_like = neighbours.into_iter().all(is_set_off)
                || words.has("page", neighbours[0])
                || words.has("of", neighbours[1])
                || self.size < 0.95 * body_size;
            if let Some(number) = digits.parse::<i64>().ok().filter(|_| is_page_like) {
                signatures.push(format!("{before}#{}{after}", number - page as i64));
            }
        }
        signatures
    }

    /// Whether it is as `7`, `- vii -`, `7/12` or `Page 7 of 12` is, in a file of so many `pages`.
    fn is_page_number(&self, pages: usize) -> bool {
        let text = self.parts.join(" ").to_lowercase();
        let is_label = |word: &str| {
            ["page", "of"]
                .iter()
                .any(|list| Words::of_documents().has(list, word))
        };
        let words = text.split([' ', '-', '–', '—', '/', '|']);
        let words = Vec::from_iter(words.filter(|word| !word.is_empty() && !is_label(word)));
        let is_number = |word: &&str| {
            word.parse::<usize>()
                .is_ok_and(|number| number <= pages + 999)
                || (word.len() <= 5 && word.chars().all(|c| "ivx".contains(c)))
        };
        (1..=2).contains(&words.len()) && words.iter().all(is_number)
    }
}

/// Takes the running heads and feet out of `sheets`. Returns those of each page: at its top, and elsewhere.
pub(super) fn take(sheets: &mut [Sheet]) -> Vec<[Vec<String>; 2]> {
    let (pages, body_size) = (sheets.len(), usual_size(sheets));
    let stamps = Vec::from_iter(sheets.iter_mut().map(take_stamps));
    let outer = Vec::from_iter(
        sheets
            .iter()
            .map(|sheet| [true, false].map(|is_top| outer_lines(sheet, is_top))),
    );
    let recurs = recurrence(&outer, body_size);
    let running = |page: usize, lines: &[OuterLine], known: &HashSet<String>| {
        let runs = |line: &&OuterLine| {
            line.size < 1.3 * body_size
                && (recurs(page, line)
                    || line.is_page_number(pages)
                    || known.contains(&letters(line)))
        };
        let count = lines.iter().take_while(runs).count();
        lines[..count]
            .iter()
            .rposition(|line| line.gap > APART * body_size)
            .map_or(0, |last| last + 1)
    };
    // A first page may have the head of the others at its foot, or without its number.
    let heads = outer
        .iter()
        .enumerate()
        .flat_map(|(page, ends)| &ends[0][..running(page, &ends[0], &HashSet::new())]);
    let heads = HashSet::from_iter(heads.map(letters).filter(|letters| letters.len() > 10));
    let mut margins = Vec::new();
    for (page, ((sheet, ends), stamps)) in sheets.iter_mut().zip(&outer).zip(stamps).enumerate() {
        let lines = [0, 1].map(|end| &ends[end][..running(page, &ends[end], &heads)]);
        sheet.spans.retain(|span| {
            span.rotate != 0
                || lines
                    .iter()
                    .copied()
                    .flatten()
                    .all(|line| (span.y - line.y).abs() >= LEEWAY)
        });
        let [top, mut bottom] =
            lines.map(|lines| Vec::from_iter(lines.iter().map(|line| line.parts.join(" "))));
        bottom.reverse();
        bottom.extend(stamps);
        margins.push([top, bottom]);
    }
    margins
}

/// Tells whether a line of a page is among the `outer` lines of enough pages, at about the same height.
fn recurrence(outer: &[[Vec<OuterLine>; 2]], body_size: f32) -> impl Fn(usize, &OuterLine) -> bool {
    let height = |line: &OuterLine| (line.inset / LEEWAY) as i32;
    let mut counts = HashMap::<(String, i32), usize>::new();
    for (page, ends) in outer.iter().enumerate() {
        for line in ends.iter().flatten() {
            line.signatures(page, body_size)
                .into_iter()
                .for_each(|signature| *counts.entry((signature, height(line))).or_default() += 1);
        }
    }
    let enough = if outer.len() > 6 { 3 } else { 2 };
    move |page: usize, line: &OuterLine| {
        let count = |signature: &String| {
            (-1..=1)
                .filter_map(|step| counts.get(&(signature.clone(), height(line) + step)))
                .sum::<usize>()
        };
        line.signatures(page, body_size)
            .iter()
            .any(|signature| count(signature) >= enough)
    }
}

fn letters(line: &OuterLine) -> String {
    line.parts
        .concat()
        .chars()
        .filter(|c| c.is_alphabetic())
        .collect()
}

/// `blocks` with the `margins` of each page, which wait for the end of a paragraph that runs over them.
pub(super) fn among(
    blocks: impl Iterator<Item = TextBlock>,
    margins: Vec<[Vec<String>; 2]>,
) -> Vec<TextBlock> {
    let margin = |page: usize, text: String| TextBlock {
        pages: vec![(0, page)],
        ..TextBlock::new(Style::of(BlockKind::Margin), text)
    };
    let mut placed = Vec::from_iter(blocks.map(|block| (1, block)));
    for ([top, bottom], page) in margins.into_iter().zip(1..) {
        placed.extend(top.into_iter().map(|text| (0, margin(page, text))));
        placed.extend(bottom.into_iter().map(|text| (2, margin(page, text))));
    }
    placed.sort_by_key(|(place, block)| (block.pages.first().map(|first| first.1), *place));
    placed.into_iter().map(|block| block.1).collect()
}

/// The size of most of the letters.
fn usual_size(sheets: &[Sheet]) -> f32 {
    super::structure::median_size(
        sheets
            .iter()
            .flat_map(|sheet| &sheet.spans)
            .map(|span| (span.size, span.text.len())),
    )
}

/// Takes out what the file itself calls a running head, and text that runs up a side of an upright page, as an archive's stamp does.
fn take_stamps(sheet: &mut Sheet) -> Vec<String> {
    let upright = || sheet.spans.iter().filter(|span| span.rotate == 0);
    let is_upright = upright().count() * 2 > sheet.spans.len();
    let side = (sheet.edges.x1 - sheet.edges.x0).abs() * MARGIN / 2.0;
    let left = upright()
        .map(|span| span.x)
        .fold(sheet.edges.x0 + side, f32::min);
    let right = upright()
        .map(|span| span.end_x)
        .fold(sheet.edges.x1 - side, f32::max);
    let is_stamp = |span: &mut TextSpan| {
        let is_marked = span
            .artifact
            .as_ref()
            .is_some_and(|artifact| artifact.kind == ArtifactKind::Pagination);
        is_marked || (is_upright && span.rotate != 0 && !(left..=right).contains(&span.x))
    };
    let stamps = Vec::from_iter(sheet.spans.extract_if(.., is_stamp));
    let is_one_line = |first: &TextSpan, second: &TextSpan| {
        (first.y - second.y).abs().min((first.x - second.x).abs()) < LEEWAY
    };
    stamps
        .chunk_by(is_one_line)
        .map(|line| joined(&Vec::from_iter(line)))
        .collect()
}

/// The text of `spans` that follow one another, with a space at each gap.
fn joined(spans: &[&TextSpan]) -> String {
    let words = spans.chunk_by(|first, second| {
        (second.x - first.end_x).hypot(second.y - first.end_y) < 0.15 * first.size
    });
    let text = Vec::from_iter(
        words.map(|word| String::from_iter(word.iter().map(|span| span.text.as_str()))),
    )
    .join(" ");
    with_single_spaces(&text)
}

/// The lines at one end of `sheet`, the outermost first.
fn outer_lines(sheet: &Sheet, is_top: bool) -> Vec<OuterLine> {
    let (bottom, top) = (
        sheet.edges.y0.min(sheet.edges.y1),
        sheet.edges.y0.max(sheet.edges.y1),
    );
    let inset = |span: &TextSpan| {
        if is_top {
            top - span.y
        } else {
            span.y - bottom
        }
    };
    let mut spans = Vec::from_iter(
        sheet
            .spans
            .iter()
            .filter(|span| span.rotate == 0 && !span.text.trim().is_empty()),
    );
    spans.sort_by(|a, b| inset(a).total_cmp(&inset(b)));
    let lines = Vec::from_iter(
        spans
            .chunk_by(|a, b| (a.y - b.y).abs() < LEEWAY / 2.0)
            .take(OUTER_LINES + 1),
    );
    // The last line of a page that has no others is its body.
    let pairs = lines
        .windows(2)
        .take_while(|pair| inset(pair[0][0]) < MARGIN * (top - bottom));
    let line = |pair: &[&[&TextSpan]]| {
        let mut spans = pair[0].to_vec();
        spans.sort_by(|a, b| a.x.total_cmp(&b.x));
        OuterLine {
            y: spans[0].y,
            inset: inset(spans[0]) * if is_top { 1.0 } else { -1.0 },
            size: spans[0].size,
            parts: spans
                .chunk_by(|a, b| b.x - a.end_x < 2.0 * a.size)
                .map(joined)
                .collect(),
            gap: inset(pair[1][0]) - inset(spans[0]),
        }
    };
    pairs.map(line).collect()
}
