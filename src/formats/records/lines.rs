//! The formats with a record on each line, which are written as records come.

use std::borrow::Cow;

use serde::Serializer;

use super::field::{Field, Value};
use crate::text::on_one_line;

pub(super) fn write_object<'r>(
    record: impl Iterator<Item = (&'r Field, Value<'r>)>,
    out: &mut Vec<u8>,
) {
    // A document without pages has no such field, whatever others have.
    let members = record.filter(|(field, value)| {
        !(field.is_added() && field.name == "page" && *value == Value::Missing)
    });
    // Writing to a vector cannot fail.
    let _ = serde_json::Serializer::new(&mut *out)
        .collect_map(members.map(|(field, value)| (field.name(), value)));
    out.push(b'\n');
}

pub(super) fn write_row<'r>(
    values: impl Iterator<Item = Value<'r>>,
    delimiter: u8,
    out: &mut Vec<u8>,
) {
    let mut writer = csv::WriterBuilder::new()
        .delimiter(delimiter)
        // Many spreadsheets part cells at `;`. To name it as the mark of comments has such a cell quoted.
        .comment((delimiter == b',').then_some(b';'))
        .quote_style(if delimiter == b'\t' {
            csv::QuoteStyle::Never
        } else {
            csv::QuoteStyle::Necessary
        })
        .buffer_capacity(256)
        .from_writer(out);
    let mut digits = itoa::Buffer::new();
    // Writing to a vector cannot fail.
    for value in values {
        let cell = match value {
            Value::Missing => "".into(),
            Value::Text(text) if delimiter == b'\t' => between_tabs(text),
            Value::Text(text) => as_no_formula(text.into()),
            Value::Literal(literal) => literal.into(),
            Value::Integer(integer) => digits.format(integer).into(),
            Value::Boolean(truth) => truth.to_string().into(),
            Value::Number(number) => number.to_string().into(),
        };
        let _ = writer.write_field(&*cell);
    }
    let _ = writer.write_record(None::<&str>);
}

/// `text` as a cell of TSV. It is quoted only if it starts with a quotation mark, so that `cut` shows others as they are.
fn between_tabs(text: &str) -> Cow<'_, str> {
    let has_breaks = text.contains(['\t', '\n', '\r']);
    let text = if has_breaks {
        on_one_line(text)
    } else {
        text.into()
    };
    if text.starts_with('"') {
        return format!("\"{}\"", text.replace('"', "\"\"")).into();
    }
    as_no_formula(text)
}

/// Writes the field `text` of a record on a line.
pub(super) fn write_text<'r>(
    mut record: impl Iterator<Item = (&'r Field, Value<'r>)>,
    out: &mut Vec<u8>,
) {
    if let Some((field, Value::Text(text))) = record.find(|(field, _)| field.name == "text") {
        let line = if field.is_exact {
            text.into()
        } else {
            on_one_line(text)
        };
        out.extend_from_slice(line.as_bytes());
        out.push(b'\n');
    }
}

/// `text`, with a `'` before it if a spreadsheet would run it as a formula.
fn as_no_formula(text: Cow<'_, str>) -> Cow<'_, str> {
    let is_digits = |rest: &str| {
        rest.bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'.')
    };
    let is_negative_number = text.strip_prefix('-').is_some_and(is_digits);
    if text.trim_start().starts_with(['=', '+', '-', '@']) && !is_negative_number {
        return format!("'{text}").into();
    }
    text
}
