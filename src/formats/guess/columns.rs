//! Telling whether a sample has a token on each line, as `conll` does. The signs are tried from the surest to the weakest.

use super::Guess;
use super::corpora::{Trust, trust};
use crate::formats::Format;
use crate::formats::corpora::columns::{Grid, looks_like_tag};
use crate::formats::role::Role;
use crate::sentence::chunk_tags;

const MOST_COLUMNS: usize = 20;
/// Over so many rows, a regular shape is no accident; and over so many, a column of tags is seen to repeat itself.
const SEVERAL_ROWS: usize = 10;
const MANY_ROWS: usize = 20;
/// So many tags are believed although no shipped tag set has them.
const ENOUGH_TAGS: usize = 8;

const WORDS_ALONE: &str = "read as one token a line (`conll`); if it is prose, say `--from text`";
const IN_DOUBT: &str =
    "read as a word and a tag on each line (`conll`); if it is prose, say `--from text`";

pub(super) fn format(sample: &str) -> Option<Guess> {
    let grid = &Grid::of(sample);
    let rows = grid.rows.len();
    if !grid.is_regular() || grid.width > MOST_COLUMNS {
        return None;
    }
    if grid.width == 1 {
        let has_stops = grid.share(0, |word| matches!(word, "." | "!" | "?")) > 0.0;
        return (rows == grid.lines && rows > 2 && has_stops)
            .then_some((Format::Conll, Some(WORDS_ALONE)));
    }
    if let Some(roles) = grid.header().filter(|_| rows > 1) {
        return (!holds_texts(grid, &roles)).then_some((Format::Conll, None));
    }
    if has_chunk_labels(grid) {
        let is_usual = |field: &str| matches!(field, "B-NP" | "I-NP" | "B-VP" | "B-PP");
        let is_sure = rows > 2 || (0..grid.width).any(|column| grid.share(column, is_usual) > 0.0);
        return Some((Format::Conll, (!is_sure).then_some(IN_DOUBT)));
    }
    if !has_tags(grid)
        && !has_repeating_column(grid)
        && !(1..grid.width).any(|column| holds_chunk_tags(grid, column))
    {
        return None;
    }
    let column = (1..grid.width)
        .find(|&column| holds_tags(grid, column))
        .unwrap_or(1);
    match trust(
        grid.rows
            .iter()
            .map(|row| row[column].to_string())
            .collect(),
        ENOUGH_TAGS,
    ) {
        Trust::Sure if grid.width <= 3 && rows == grid.lines => Some((Format::Conll, None)),
        Trust::Doubtful => None,
        _ => Some((Format::Conll, Some(IN_DOUBT))),
    }
}

/// Whether what the header calls words are whole texts, as under `text,label`.
fn holds_texts(grid: &Grid, roles: &[Role]) -> bool {
    let Some(words) = roles.iter().position(|&role| role == Role::Word) else {
        return false;
    };
    let has_tags =
        (0..grid.width).any(|column| column != words && grid.share(column, looks_like_tag) >= 0.5);
    grid.share(words, |word| word.contains(' ')) >= 0.25
        || (!has_tags && grid.rows[0][words].eq_ignore_ascii_case("text"))
}

/// Whether `field` is as `B-NP` is.
fn is_labelled(field: &str) -> bool {
    let respelled = chunk_tags::respelled(field);
    let field = respelled.as_deref().unwrap_or(field);
    field.len() > 2 && chunk_tags::has_shape(field) && looks_like_tag(&field[2..])
}

fn holds_chunk_tags(grid: &Grid, column: usize) -> bool {
    let rows = grid.rows.len();
    let is_usual_place =
        (grid.width <= 4 && column + 1 == grid.width) || looks_like_tag(&grid.rows[0][1]);
    let is_telling = grid.share(column, is_labelled) > 0.0
        || grid.share(column, |field| field == "O") > 0.5
        || rows >= SEVERAL_ROWS;
    grid.share(column, chunk_tags::has_shape) >= 0.5 && (rows > 1 || is_usual_place) && is_telling
}

fn has_chunk_labels(grid: &Grid) -> bool {
    let rows = grid.rows.len();
    // Over enough rows, a label may be any word, as in `B-drug`.
    let is_label = |field: &str| {
        is_labelled(field)
            || (rows >= SEVERAL_ROWS && field.len() > 2 && chunk_tags::has_shape(field))
    };
    let comes_first = rows > 3 && holds_chunk_tags(grid, 0) && grid.share(0, is_labelled) > 0.3;
    comes_first
        || (1..grid.width)
            .any(|column| holds_chunk_tags(grid, column) && grid.share(column, is_label) > 0.0)
}

/// Whether `column` has far fewer distinct values than the words have.
fn repeats(grid: &Grid, column: usize) -> bool {
    grid.rows.len() >= MANY_ROWS && grid.variety(column) * 2 < grid.variety(0)
}

fn holds_tags(grid: &Grid, column: usize) -> bool {
    // A headline in capitals has tag-like words in every column, its first too.
    let has_words = grid.share(0, |word| {
        word.contains(char::is_lowercase) || !word.contains(char::is_alphabetic)
    }) > 0.3;
    let has_letters = grid.share(column, |tag| tag.starts_with(char::is_alphabetic)) >= 0.3;
    grid.rows.len() > 1
        && grid.share(column, looks_like_tag) >= 0.75
        && has_letters
        && (has_words || repeats(grid, column))
}

/// Whether the second column holds tags, or over enough rows the third.
fn has_tags(grid: &Grid) -> bool {
    let is_third = grid.width > 2 && grid.rows.len() >= SEVERAL_ROWS && holds_tags(grid, 2);
    grid.width <= 4
        && grid.share(0, |word| word.contains(' ')) < 0.3
        && (holds_tags(grid, 1) || is_third)
}

fn has_repeating_column(grid: &Grid) -> bool {
    grid.width <= 3 && grid.rows.len() * 10 >= grid.lines * 9 && repeats(grid, 1)
}
