//! Running heads, running feet and page numbers.
//!
//! A line is one of these if it is among the outermost of its page, and either recurs at that height on other pages
//! but for its digits, or holds a page number that stands apart (after Lin, "Header and Footer Extraction by
//! Page-Association").

use hashbrown::{HashMap, HashSet};
use pdfboss_text::{Rect, Ruling, TextSpan};

/// The content of one page.
pub(super) struct Sheet {
    pub spans: Vec<TextSpan>,
    pub rulings: Vec<Ruling>,
    pub edges: Rect,
}

/// How many lines at the top and at the bottom are looked at, and within what share of the page's height.
const OUTER_LINES: usize = 3;
const MARGIN: f32 = 0.2;
/// Baselines that differ by less than this many points are one.
const LEEWAY: f32 = 3.0;

/// A line near the top or the bottom of a page.
struct OuterLine {
    /// Its baseline, and that as a distance from the nearer edge.
    y: f32,
    inset: f32,
    /// Its letters, which are the same on every page that it runs over.
    letters: String,
    has_page_number: bool,
    size: f32,
}

/// Takes the running heads and feet out of `sheets`.
pub(super) fn clear(sheets: &mut [Sheet]) {
    sheets.iter_mut().for_each(clear_sides);
    let outer = Vec::from_iter(
        sheets
            .iter()
            .map(|sheet| [true, false].map(|is_top| outer_lines(sheet, is_top))),
    );
    let key = |line: &OuterLine, step: i32| {
        (
            line.letters.clone(),
            (line.inset / LEEWAY) as i32 + step,
            line.size.round() as i32,
        )
    };
    let mut pages = HashMap::<_, usize>::new();
    for line in outer.iter().flatten().flatten() {
        *pages.entry(key(line, 0)).or_default() += 1;
    }
    let enough = if sheets.len() > 6 { 3 } else { 2 };
    let recurs = |line: &OuterLine| {
        (-1..=1)
            .filter_map(|step| pages.get(&key(line, step)))
            .sum::<usize>()
            >= enough
    };
    // A first page may have the head of the others at its foot.
    let heads = outer
        .iter()
        .flat_map(|ends| ends[0].iter().take_while(|line| recurs(line)));
    let heads = HashSet::<&str>::from_iter(
        heads
            .map(|line| &*line.letters)
            .filter(|letters| !letters.is_empty()),
    );
    for (sheet, ends) in sheets.iter_mut().zip(&outer) {
        let is_running = |&(rank, line): &(usize, &OuterLine)| {
            (rank == 0 && line.has_page_number) || recurs(line)
        };
        // Only lines with nothing but their like outside them can run.
        let running = ends
            .iter()
            .flat_map(|lines| lines.iter().enumerate().take_while(is_running));
        let moved = ends[1]
            .iter()
            .enumerate()
            .filter(|(_, line)| heads.contains(&*line.letters));
        let running = Vec::from_iter(running.chain(moved));
        sheet.spans.retain(|span| {
            span.rotate != 0
                || running
                    .iter()
                    .all(|(_, line)| (span.y - line.y).abs() >= LEEWAY)
        });
    }
}

/// Takes out text that runs up a side of an upright page, as an archive's stamp does.
fn clear_sides(sheet: &mut Sheet) {
    let upright = || sheet.spans.iter().filter(|span| span.rotate == 0);
    if upright().count() * 2 > sheet.spans.len() {
        let left = upright().map(|span| span.x).fold(f32::INFINITY, f32::min);
        let right = upright()
            .map(|span| span.end_x)
            .fold(f32::NEG_INFINITY, f32::max);
        let side = (sheet.edges.x1 - sheet.edges.x0).abs() * MARGIN / 2.0;
        let (left, right) = (
            left.min(sheet.edges.x0 + side),
            right.max(sheet.edges.x1 - side),
        );
        sheet
            .spans
            .retain(|span| span.rotate == 0 || (left..=right).contains(&span.x));
    }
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
    let is_outer = |span: &&TextSpan| {
        span.rotate == 0 && inset(span) < MARGIN * (top - bottom) && !span.text.trim().is_empty()
    };
    let mut spans = Vec::from_iter(sheet.spans.iter().filter(is_outer));
    spans.sort_by(|a, b| inset(a).total_cmp(&inset(b)));
    let lines = spans
        .chunk_by_mut(|a, b| (a.y - b.y).abs() < LEEWAY / 2.0)
        .take(OUTER_LINES);
    let line = |spans: &mut [&TextSpan]| {
        spans.sort_by(|a, b| a.x.total_cmp(&b.x));
        let text = |spans: &[&TextSpan]| {
            Vec::from_iter(spans.iter().map(|span| span.text.as_str())).concat()
        };
        let parts = Vec::from_iter(
            spans
                .chunk_by(|a, b| b.x - a.end_x < 2.0 * a.size)
                .map(text),
        );
        OuterLine {
            y: spans[0].y,
            inset: inset(spans[0]) * if is_top { 1.0 } else { -1.0 },
            letters: parts
                .concat()
                .chars()
                .filter(|c| c.is_alphabetic())
                .collect(),
            has_page_number: parts.len() <= 3
                && [parts.first(), parts.last()]
                    .into_iter()
                    .flatten()
                    .any(|part| is_page_number(part)),
            size: spans[0].size,
        }
    };
    lines.map(line).collect()
}

/// Whether `text` is as `7`, `- vii -`, `7/12` or `Page 7 of 12` is.
fn is_page_number(text: &str) -> bool {
    let text = text.to_lowercase().replace("page", " ").replace("of", " ");
    let words = Vec::from_iter(
        text.split([' ', '-', '–', '—', '/', '|'])
            .filter(|word| !word.is_empty()),
    );
    let is_number = |word: &&str| {
        word.len() <= 5 && (word.parse::<u32>().is_ok() || word.chars().all(|c| "ivx".contains(c)))
    };
    (1..=2).contains(&words.len()) && words.iter().all(is_number)
}
