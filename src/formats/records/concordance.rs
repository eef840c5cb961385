//! Matches for people to read: each on a line, lined up between the words to its left and its right.

use std::io::{Result, Write};

use super::rows::Rows;
use super::screen::{shortened, shown};

/// The most columns of a document's name, and of the words on one side.
const NAME: usize = 24;
const SIDE: usize = 36;

/// For each row, its document, its left side, its text and its right side.
fn lines(rows: &Rows) -> Vec<[String; 4]> {
    let places = ["doc", "left", "text", "right"]
        .map(|name| rows.fields.iter().position(|field| field.name() == name));
    let cell = |row: usize, place: Option<usize>| {
        place
            .and_then(|place| rows.row(row).nth(place))
            .map(shown)
            .unwrap_or_default()
    };
    (0..rows.len())
        .map(|row| places.map(|place| cell(row, place)))
        .collect()
}

pub(super) fn write_lines(rows: &Rows, out: &mut dyn Write) -> Result<()> {
    let lines = lines(rows);
    let width = |column: usize, most: usize| {
        lines
            .iter()
            .map(|line| line[column].chars().count())
            .max()
            .unwrap_or(0)
            .min(most)
    };
    let (names, lefts) = (width(0, NAME), width(1, SIDE));
    for [name, left, text, right] in lines {
        let (name, left) = (shortened(name, names, true), shortened(left, lefts, true));
        let line = format!(
            "{name:names$}  {left:>lefts$} [{text}] {}",
            shortened(right, SIDE, false)
        );
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
