//! Splitting a row of `conll` into its fields.

use std::borrow::Cow;

use crate::formats::documents::csv::quoted_cell;

/// Splits `line` into fields. With no `delimiter`, tabs split it if that gives `count` fields, and any
/// blanks otherwise. Empty fields at the end are dropped, so a blank row has none.
pub(crate) fn split<'a>(
    line: &'a str,
    delimiter: Option<char>,
    count: Option<usize>,
    fields: &mut Vec<Cow<'a, str>>,
) {
    if let Some(delimiter) = delimiter {
        return split_by(line, delimiter, fields);
    }
    if line.contains('\t') {
        split_by(line, '\t', fields);
        let mixed = || {
            fields
                .iter()
                .skip(1)
                .any(|field| field.is_empty() || field.contains(' '))
        };
        if count.map_or_else(
            || !mixed(),
            |count| fields.len() == count || fields.is_empty(),
        ) {
            return;
        }
    }
    fields.clear();
    if !line.trim().is_empty() {
        fields.extend(line.split_ascii_whitespace().map(Cow::from));
    }
}

fn split_by<'a>(line: &'a str, delimiter: char, fields: &mut Vec<Cow<'a, str>>) {
    fields.clear();
    let mut rest = Some(line);
    while let Some(text) = rest.map(|text| text.trim_start_matches(' ')) {
        let (field, length) = match quoted_field(text, delimiter) {
            Some((field, length)) => (field.into(), length),
            None => {
                let length = text.find(delimiter).unwrap_or(text.len());
                (text[..length].trim_ascii().into(), length)
            }
        };
        fields.push(field);
        rest = text.get(length + 1..);
    }
    fields.truncate(
        fields
            .iter()
            .rposition(|field| !field.trim().is_empty())
            .map_or(0, |last| last + 1),
    );
}

/// The field that starts `text` and its written length, if a spreadsheet's quotes enclose it. A lone `"` is a token.
fn quoted_field(text: &str, delimiter: char) -> Option<(String, usize)> {
    let (field, length) = quoted_cell(text, delimiter as u8)?;
    let field = field.trim_ascii();
    let is_literal = delimiter == '\t' && (field.is_empty() || field.contains('\t'));
    (!is_literal).then(|| (field.to_owned(), length))
}
