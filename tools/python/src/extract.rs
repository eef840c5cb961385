//! Records of every type. They go to Python as the buffers of Arrow's columns, with no object for each.

use std::collections::BTreeMap;
use std::path::PathBuf;

use chunkfst::corpus::Input;
use chunkfst::extract::{Extraction, FieldType, Rows, Value};

use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};

use crate::interrupt::interruptible;
use crate::model::Model;
use crate::raise;

/// A column's name, its type in Arrow, and its buffers, of which the first says which values are not null.
type Column = (String, &'static str, Vec<Vec<u8>>);

/// The path of a file or a folder, or the name and the content of a file.
#[derive(FromPyObject)]
pub enum File {
    Content(String, PyBackedBytes),
    Path(PathBuf),
}

/// An extractor with its own options, which are given as JSON.
#[pyclass(frozen, name = "Extraction")]
pub struct Prepared(Extraction);

#[pymethods]
impl Prepared {
    #[new]
    fn new(name: &str, model: &Model, options: &str) -> PyResult<Prepared> {
        let mut extraction = Extraction::new(name, &model.inner).map_err(raise)?;
        for (name, value) in crate::options::values(options)? {
            extraction = extraction.set(&name, value).map_err(raise)?;
        }
        Ok(Prepared(extraction))
    }
}

/// The number of the records of `inputs`, which are texts and files, their columns, and the warnings on reading them.
#[pyfunction]
pub fn extract(
    py: Python,
    prepared: &Prepared,
    inputs: (Vec<PyBackedStr>, Vec<File>),
    reading: &str,
    is_lines: bool,
    threads: usize,
) -> PyResult<(usize, Vec<Column>, Vec<crate::options::Warning>)> {
    let (texts, files) = inputs;
    let (reader, warnings) = crate::options::reader(reading)?;
    // A loss is a warning here, so that the caller gets all the rest.
    let (extraction, reader) = (prepared.0.clone().threads(threads), reader.keep_going(true));
    let (count, columns) = interruptible(py, move |stop| {
        let text =
            |(number, text): (usize, _)| Input::text(number.to_string(), str::as_bytes(text));
        let mut inputs = Vec::from_iter(texts.iter().map(|text| &**text).enumerate().map(text));
        for file in &files {
            match file {
                File::Content(name, bytes) => inputs.push(Input::stream(name, &**bytes)),
                File::Path(path) => inputs.extend(Input::paths([path])?),
            }
        }
        let rows = extraction
            .reader(reader.stop_when(move || stop.is_set()))
            .rows(inputs)?;
        let origins = files.is_empty().then(|| origins(&rows, &texts, is_lines));
        let columns =
            (0..rows.fields().len()).map(|index| column(&rows, index, origins.as_deref()));
        Ok((rows.len(), columns.collect()))
    })?;
    Ok((count, columns, warnings.try_iter().collect()))
}

/// The position of the text that a document's name stands for. A text that holds records names them `TEXT:RECORD`.
fn position(name: Value) -> Option<usize> {
    match name {
        Value::Text(name) => name.split(':').next()?.parse().ok(),
        _ => None,
    }
}

/// For each row, the place in its Python string from which its offsets count.
fn origins(rows: &Rows, texts: &[PyBackedStr], is_lines: bool) -> Vec<usize> {
    let mut lines = BTreeMap::new();
    let origin = |doc: Value| {
        let (at, text) = position(doc).and_then(|at| Some((at, texts.get(at)?)))?;
        let line = match doc {
            Value::Text(name) if is_lines => name.split_once(':')?.1.parse::<usize>().ok()? - 1,
            _ => 0,
        };
        let start = if line == 0 {
            0
        } else {
            *lines
                .entry(at)
                .or_insert_with(|| Input::line_starts(text))
                .get(line)?
        };
        // The reader does not count a byte-order mark, but Python does.
        Some(start + usize::from(text.starts_with('\u{feff}')))
    };
    rows.column(0)
        .map(origin)
        .map(Option::unwrap_or_default)
        .collect()
}

/// Field `index` of `rows`, which have `origins` unless they were found in files.
fn column(rows: &Rows, index: usize, origins: Option<&[usize]>) -> Column {
    let field = &rows.fields()[index];
    let names_text = origins.is_some()
        && field.kind() == FieldType::Text
        && matches!(field.name(), "doc" | "example_doc");
    let mut valid = vec![0; rows.len().div_ceil(8)];
    let (mut numbers, mut text) = (Vec::new(), Vec::new());
    let kind = match field.kind() {
        FieldType::Text if !names_text => "large_string",
        FieldType::Score | FieldType::Probability | FieldType::Number => "double",
        FieldType::Boolean => "bool",
        _ => "int64",
    };
    if kind == "bool" {
        numbers.resize(valid.len(), 0);
    }
    numbers.extend(if kind == "large_string" {
        &[0; 8][..]
    } else {
        &[]
    });
    for (row, value) in rows.column(index).enumerate() {
        valid[row / 8] |= u8::from(value != Value::Missing) << (row % 8);
        if let Value::Boolean(truth) = value {
            numbers[row / 8] |= u8::from(truth) << (row % 8);
            continue;
        }
        let origin = origins
            .filter(|_| field.kind() == FieldType::Offset)
            .map_or(0, |origins| origins[row]);
        let integer = match value {
            _ if names_text => position(value).unwrap_or(0),
            Value::Integer(integer) => origin + integer,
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
