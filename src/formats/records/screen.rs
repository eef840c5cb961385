//! Records for people to read, and their table for a terminal.

use std::io::Write;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::field::{Field, FieldType, Value};
use super::rows::Rows;
use crate::text::on_one_line;

/// The columns of the longest bar, of the longest text that is shown whole, and of the shortest number.
const BAR: usize = 20;
const WIDEST: usize = 44;
const NARROWEST: usize = 6;

/// A score that sets a group apart is a z-score, and below this it may well be chance.
pub(crate) const CHANCE: f64 = 2.0;

/// Whether row `index` is of a group, and has such a score.
pub(super) fn may_be_chance(rows: &Rows, index: usize) -> bool {
    let is_low = |(field, value): (&Field, Value)| {
        field.kind == FieldType::Score && matches!(value, Value::Number(score) if score < CHANCE)
    };
    rows.fields[0].name() == "group" && rows.fields.iter().zip(rows.row(index)).any(is_low)
}

pub(super) fn shown(value: Value) -> String {
    match value {
        Value::Missing => String::new(),
        Value::Text(text) | Value::Literal(text) => on_one_line(text).replace(char::is_control, ""),
        Value::Integer(integer) => integer.to_string(),
        Value::Number(number) => format!("{number:.1}"),
        Value::Boolean(truth) => if truth { "yes" } else { "" }.to_owned(),
    }
}

pub(super) fn shown_in(field: &Field, value: Value) -> String {
    match (field.kind, value) {
        (FieldType::Number, Value::Number(number)) => number.to_string(),
        (FieldType::Probability, Value::Number(number)) => format!("{number:.2}"),
        _ => shown(value),
    }
}

/// The columns that people are shown, in order.
pub(super) fn shown_columns(rows: &Rows) -> Vec<usize> {
    let place = |&column: &usize| {
        rows.fields
            .iter()
            .position(|other| Some(other.name()) == rows.fields[column].shown_at)
            .unwrap_or(column)
    };
    let mut columns =
        Vec::from_iter((0..rows.fields.len()).filter(|&column| !rows.fields[column].is_minor));
    columns.sort_by_key(|column| (place(column), std::cmp::Reverse(*column)));
    columns
}

/// Each row's score as a share of the best one, or zeros if rows have no scores.
pub(super) fn shares(rows: &Rows) -> Vec<f64> {
    let column = rows
        .fields
        .iter()
        .position(|field| field.kind == FieldType::Score);
    let score = |value| {
        if let Value::Number(score) = value {
            score
        } else {
            0.0
        }
    };
    let mut scores = Vec::from_iter(rows.column(column.unwrap_or(usize::MAX)).map(score));
    scores.resize(rows.len(), 0.0);
    let best = scores.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    scores.iter().map(|score| (score / best).max(0.0)).collect()
}

pub(super) fn write_table(rows: &Rows, out: &mut dyn Write) -> std::io::Result<()> {
    let width = |index: usize| {
        let longest = rows
            .column(index)
            .map(|value| shown_in(&rows.fields[index], value).width())
            .max()
            .unwrap_or(0);
        let field = &rows.fields[index];
        let width = if field.kind == FieldType::Text {
            longest.min(WIDEST)
        } else {
            longest.max(NARROWEST)
        };
        width.max(field.name.chars().count())
    };
    let columns = shown_columns(rows);
    let widths = Vec::from_iter((0..rows.fields.len()).map(width));
    let mut write = |cells: &mut dyn Iterator<Item = Value>, share: f64, shade: &str| {
        let (mut line, cells) = (String::new(), Vec::from_iter(cells));
        for (field, width, cell) in columns
            .iter()
            .map(|&column| (&rows.fields[column], widths[column], cells[column]))
        {
            // The end of a path says more than its start.
            let cell = shortened(shown_in(field, cell), width, field.name.ends_with("doc"));
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            match field.kind {
                FieldType::Text => line += &format!("{cell}{padding}  "),
                _ => line += &format!("{padding}{cell}  "),
            }
        }
        line += &shade.repeat((share * BAR as f64).round() as usize);
        writeln!(out, "{}", line.trim_end())
    };
    write(
        &mut rows.fields.iter().map(|field| Value::Text(field.name())),
        0.0,
        "",
    )?;
    shares(rows)
        .into_iter()
        .enumerate()
        .try_for_each(|(index, share)| {
            write(
                &mut rows.row(index),
                share,
                if may_be_chance(rows, index) {
                    "░"
                } else {
                    "█"
                },
            )
        })
}

/// `text` in at most `width` columns of a terminal, with `…` for its start if it `keeps_end`, and else for its end.
pub(super) fn shortened(text: String, width: usize, keeps_end: bool) -> String {
    if text.width() <= width {
        return text;
    }
    let mut used = 1;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used <= width
    };
    if keeps_end {
        let kept = Vec::from_iter(text.chars().rev().take_while(fits));
        ['…'].into_iter().chain(kept.into_iter().rev()).collect()
    } else {
        text.chars().take_while(fits).chain(['…']).collect()
    }
}
