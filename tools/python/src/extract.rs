//! Records of every type. They go to Python as the buffers of Arrow's columns, with no object for each.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::mpsc;

use chunkfst::corpus::Input;
use chunkfst::extract::{Extraction, Extractor, FieldType, OptionValue, Rows, Value};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;

use crate::interrupt::{Until, interruptible};
use crate::model::Model;
use crate::raise;

/// A column's name, its type in Arrow, and its buffers, of which the first says which values are not null.
type Column = (String, &'static str, Vec<Vec<u8>>);

/// The declaration of every extractor, as JSON.
#[pyfunction]
pub fn extractors() -> String {
    serde_json::to_string(Extractor::ALL).unwrap_or_default()
}

/// The number of the records of `inputs`, which are texts and paths, their columns, and the notes on reading them.
/// `options` are the extractor's own, as JSON.
#[pyfunction]
pub fn extract(
    name: &str,
    model: &Model,
    inputs: (Vec<PyBackedStr>, Vec<PathBuf>),
    reading: &Bound<PyDict>,
    options: &str,
    threads: usize,
) -> PyResult<(usize, Vec<Column>, Vec<String>)> {
    let (texts, paths) = inputs;
    let (sender, notes) = mpsc::channel();
    let reader = crate::options::reader(reading, sender)?.done()?;
    let mut extraction = Extraction::new(name, &model.inner)
        .map_err(raise)?
        .reader(reader)
        .threads(threads);
    let options: BTreeMap<String, OptionValue> =
        serde_json::from_str(options).map_err(|error| PyTypeError::new_err(error.to_string()))?;
    for (name, value) in options {
        extraction = extraction.set(&name, value).map_err(raise)?;
    }
    let has_input = !texts.is_empty() || !paths.is_empty();
    let (count, columns) = interruptible(reading.py(), move |stop| {
        let input = |(number, text): (usize, _)| {
            Input::text(number.to_string(), Until(str::as_bytes(text), stop.clone()))
        };
        let inputs = texts.iter().map(|text| &**text).enumerate().map(input);
        let rows = extraction.rows(inputs.chain(Input::paths(&paths)?))?;
        let columns = (0..rows.fields().len())
            .map(|index| column(&rows, index, paths.is_empty().then_some(&texts)));
        Ok((rows.len(), columns.collect()))
    })?;
    Ok((
        count,
        columns,
        notes.try_iter().filter(|_| has_input).collect(),
    ))
}

/// The position of the text that a document's name stands for. A text that holds records names them `TEXT:RECORD`.
fn position(name: Value) -> Option<usize> {
    match name {
        Value::Text(name) => name.split(':').next()?.parse().ok(),
        _ => None,
    }
}

/// Field `index` of `rows`, which were found in `texts` or else in files.
fn column(rows: &Rows, index: usize, texts: Option<&Vec<PyBackedStr>>) -> Column {
    let field = &rows.fields()[index];
    let names_text = texts.is_some() && matches!(field.name(), "doc" | "example_doc");
    let mut valid = vec![0; rows.len().div_ceil(8)];
    let (mut numbers, mut text) = (Vec::new(), Vec::new());
    let kind = match field.kind() {
        FieldType::Text if !names_text => "large_string",
        FieldType::Score => "double",
        _ => "int64",
    };
    numbers.extend(if kind == "large_string" {
        &[0; 8][..]
    } else {
        &[]
    });
    for (row, (value, doc)) in rows.column(index).zip(rows.column(0)).enumerate() {
        valid[row / 8] |= u8::from(value != Value::Missing) << (row % 8);
        // The reader does not count a byte-order mark, but Python does.
        let has_mark = || {
            texts
                .zip(position(doc))
                .is_some_and(|(texts, at)| texts[at].starts_with('\u{feff}'))
        };
        let integer = match value {
            _ if names_text => position(value).unwrap_or(0),
            Value::Integer(integer) => {
                integer + usize::from(field.kind() == FieldType::Offset && has_mark())
            }
            Value::Text(string) | Value::Literal(string) => {
                text.extend_from_slice(string.as_bytes());
                text.len()
            }
            _ => text.len(),
        };
        numbers.extend(match value {
            Value::Number(number) => number.to_ne_bytes(),
            _ => (integer as i64).to_ne_bytes(),
        });
    }
    let buffers = [valid, numbers]
        .into_iter()
        .chain((kind == "large_string").then_some(text));
    (field.name().to_owned(), kind, buffers.collect())
}
