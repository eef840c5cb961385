//! Which paragraphs of a PDF file are its headings, its footnotes, and a paper's authors and references.

use hashbrown::HashMap;
use pdfboss_core::outline::OutlineItem;

use super::paragraphs::Paragraph;
use crate::document::BlockKind;
use crate::formats::blocks::Style;
use crate::text::count_words;
use crate::text::words::Words;

/// A heading has at most so many words and lines. Its letters are so much larger than the body's, or else bold.
const HEADING_WORDS: usize = 24;
const HEADING_LINES: usize = 4;
const LARGER: f32 = 1.12;
/// An outline decides alone if so many of its entries are found in the text.
const ENOUGH_ENTRIES: usize = 3;

/// Whether the letters of `text` are in this `list` of `grammars/documents.words`.
fn is_listed(list: &str, text: &str) -> bool {
    Words::of_documents().has(list, &letters(text))
}

/// The size that half of the letters reach, of some texts with their sizes and lengths.
pub(super) fn median_size(texts: impl Iterator<Item = (f32, usize)>) -> f32 {
    let mut texts = Vec::from_iter(texts.filter(|text| text.0 > 0.0));
    texts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = texts.iter().map(|text| text.1).sum::<usize>() / 2;
    let middle = texts.iter().find(|text| {
        left.checked_sub(text.1)
            .inspect(|&rest| left = rest)
            .is_none()
    });
    middle.map_or(10.0, |text| text.0)
}

pub(super) fn mark(paragraphs: &mut [Paragraph], outline: &[OutlineItem]) {
    let body = median_size(
        paragraphs
            .iter()
            .map(|paragraph| (paragraph.size, paragraph.block.text.len())),
    );
    mark_headings(paragraphs, outline, body);
    mark_front_matter(paragraphs);
    let mut is_in_references = false;
    for paragraph in paragraphs {
        let (style, text) = (&mut paragraph.block.style, &paragraph.block.text);
        if style.kind == BlockKind::Heading {
            is_in_references = is_listed("references", text);
        }
        let has_mark = text.starts_with(|c: char| c.is_ascii_digit() || "*∗†‡".contains(c));
        let has_doi = text.len() < 200
            && ["doi:", "doi.org/", "DOI:", "DOI 10."]
                .iter()
                .any(|mark| text.contains(mark));
        if style.kind != BlockKind::Heading && (is_in_references || has_doi) {
            *style = Style::of(BlockKind::Reference);
        } else if style.kind == BlockKind::Paragraph
            && has_mark
            && paragraph.size < 0.92 * body
            && count_words(text) > 3
            && letters(text).len() * 2 > text.len()
        {
            *style = Style::of(BlockKind::Footnote);
        }
    }
}

/// The letters of `text` in lower case, without a number such as `IV.` or `A.1` before them.
fn letters(text: &str) -> String {
    let words = text
        .split_once(' ')
        .filter(|_| depth_of_number(text).is_some())
        .map_or(text, |(_, words)| words);
    words
        .chars()
        .filter(|c| c.is_alphabetic())
        .flat_map(char::to_lowercase)
        .collect()
}

/// How deep the section is whose number starts `text`: 2 for `3.1 Pumps`.
fn depth_of_number(text: &str) -> Option<u8> {
    let (number, _) = text.split_once(' ')?;
    let parts = Vec::from_iter(number.trim_end_matches('.').split('.'));
    let is_digits = |part: &&str| {
        (1..=2).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
    };
    let is_letters = number.contains('.')
        && (parts[0].len() == 1 && parts[0].starts_with(char::is_uppercase)
            || parts[0].chars().all(|c| "IVX".contains(c)));
    ((is_digits(&parts[0]) || is_letters) && parts[1..].iter().all(is_digits))
        .then_some(parts.len().min(6) as u8)
}

fn add_entries(outline: &[OutlineItem], level: u8, entries: &mut HashMap<String, u8>) {
    for item in outline {
        entries.entry(letters(&item.title)).or_insert(level);
        add_entries(&item.children, level + 1, entries);
    }
}

fn is_short(paragraph: &Paragraph) -> bool {
    let text = &paragraph.block.text;
    paragraph.block.style.kind != BlockKind::Row
        && paragraph.lines <= HEADING_LINES
        && count_words(text) <= HEADING_WORDS
        && letters(text).len() > 2
}

/// Whether `paragraph` looks like a heading among text of the size `body`.
fn stands_out(paragraph: &Paragraph, body: f32) -> bool {
    let text = &paragraph.block.text;
    let is_caption = is_listed("caption", text.split(' ').next().unwrap_or(""));
    let is_bold = paragraph.is_bold
        && paragraph.size >= 0.85 * body
        && !text.ends_with(['.', ',', '。', '，']);
    let is_known = is_listed("references", text) || letters(text) == "abstract";
    is_short(paragraph)
        && !is_caption
        && !text.starts_with(char::is_lowercase)
        && (paragraph.size > LARGER * body || is_bold || is_known)
}

fn mark_headings(paragraphs: &mut [Paragraph], outline: &[OutlineItem], body: f32) {
    let mut entries = HashMap::new();
    add_entries(outline, 1, &mut entries);

    let listed = |paragraph: &Paragraph| {
        let is_set_off = paragraph.is_bold || paragraph.size >= 0.95 * body;
        (is_set_off && is_short(paragraph))
            .then(|| entries.get(&letters(&paragraph.block.text)).copied())
            .flatten()
    };
    let stands_out = |paragraph: &Paragraph| stands_out(paragraph, body);
    let follows_outline = paragraphs.iter().filter_map(listed).count() >= ENOUGH_ENTRIES;
    let half_points =
        |paragraph: &Paragraph| std::cmp::Reverse((2.0 * paragraph.size).round() as u32);
    let mut sizes = Vec::from_iter(
        paragraphs
            .iter()
            .filter(|paragraph| stands_out(paragraph))
            .map(half_points),
    );
    sizes.sort_unstable();
    let has_title = sizes.first() != sizes.get(1);
    sizes.dedup();
    let mut last_listed = 0;
    for paragraph in paragraphs {
        let rank = sizes
            .binary_search(&half_points(paragraph))
            .ok()
            .filter(|_| stands_out(paragraph));
        let number = depth_of_number(&paragraph.block.text);
        let is_title = has_title && rank == Some(0) && paragraph.block.pages[0].1 == 1;
        let level = match listed(paragraph) {
            _ if is_title => Some(0),
            Some(level) if follows_outline => Some(level).inspect(|&level| last_listed = level),
            _ if follows_outline && is_listed("references", &paragraph.block.text) => Some(1),
            _ if follows_outline => rank
                .filter(|_| paragraph.is_bold)
                .map(|_| number.unwrap_or(last_listed + 1)),
            _ => rank.map(|rank| 4 * rank.min(20) as u8 + number.unwrap_or(1).min(4)),
        };
        if let Some(level) = level {
            paragraph.block.style = Style::heading(level);
        }
    }
}

/// Marks what stands between a paper's title and its abstract.
fn mark_front_matter(paragraphs: &mut [Paragraph]) {
    let on_first_page = paragraphs
        .iter()
        .take_while(|paragraph| paragraph.block.pages[0].1 == 1)
        .count();
    let first_page = &mut paragraphs[..on_first_page];
    let starts_abstract = |paragraph: &Paragraph| {
        letters(&String::from_iter(paragraph.block.text.chars().take(20))).starts_with("abstract")
    };
    let Some(end) = first_page.iter().position(starts_abstract) else {
        return;
    };
    let largest = first_page[..end]
        .iter()
        .map(|paragraph| paragraph.size)
        .fold(0.0, f32::max);
    for paragraph in first_page[..end]
        .iter_mut()
        .filter(|paragraph| paragraph.size < largest && paragraph.lines < 8)
    {
        paragraph.block.style = Style::of(BlockKind::Reference);
    }
}
