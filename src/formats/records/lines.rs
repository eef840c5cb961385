//! The formats with a record on each line, which are written as records come.

use std::borrow::Cow;
use std::io::Write;

use serde::Serializer;

use super::field::{Field, Value};

/// `text` with each run of white space as one space.
pub(crate) fn on_one_line(text: &str) -> Cow<'_, str> {
    // One pass with no branch is quicker than stopping early, since nearly all texts are plain.
    let (mut is_odd, mut before) = (false, 0);
    for byte in text.bytes() {
        is_odd |= !(b' '..0x80).contains(&byte) | (byte == b' ') & (before == b' ');
        before = byte;
    }
    match is_odd {
        true => Vec::from_iter(text.split_whitespace()).join(" ").into(),
        false => text.into(),
    }
}

pub(super) fn write_object<'r>(
    record: impl Iterator<Item = (&'r Field, Value<'r>)>,
    out: &mut Vec<u8>,
) {
    // A document without pages has no such field, whatever others have.
    let members = record.filter(|(field, value)| field.name != "page" || *value != Value::Missing);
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
    for value in values {
        match value {
            Value::Missing => {}
            Value::Text(text) => write_cell(text, delimiter, out),
            Value::Literal(literal) => out.extend_from_slice(literal.as_bytes()),
            Value::Integer(integer) => {
                out.extend_from_slice(itoa::Buffer::new().format(integer).as_bytes())
            }
            Value::Boolean(truth) => drop(write!(out, "{truth}")),
            Value::Number(number) => drop(write!(out, "{number}")),
        }
        out.push(delimiter);
    }
    out.pop();
    out.push(b'\n');
}

/// Writes `text` so that a spreadsheet takes it for one cell, and for no formula.
fn write_cell(text: &str, delimiter: u8, out: &mut Vec<u8>) {
    let has_tabs = delimiter == b'\t';
    let text = if has_tabs && text.contains(['\t', '\n', '\r']) {
        on_one_line(text)
    } else {
        text.into()
    };
    let is_quoted = if has_tabs {
        text.starts_with('"')
    } else {
        text.contains([',', '"', '\n', '\r'])
    };
    let is_negative = text.strip_prefix('-').is_some_and(|rest| {
        rest.bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'.')
    });
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && !is_negative;
    out.extend(is_quoted.then_some(b'"'));
    out.extend(is_formula.then_some(b'\''));
    if is_quoted {
        out.extend_from_slice(text.replace('"', "\"\"").as_bytes());
        out.push(b'"');
    } else {
        out.extend_from_slice(text.as_bytes());
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn odd_white_space_becomes_one_space() {
        for space in [" ", "  ", "\n", "\t", "\u{a0}", " \u{2003}"] {
            assert_eq!(super::on_one_line(&format!("old{space}pump")), "old pump");
        }
    }
}
