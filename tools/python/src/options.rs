//! Keyword arguments, and the reader that they describe.

use std::path::PathBuf;
use std::sync::mpsc;

use chunkfst::Result;
use chunkfst::corpus::{Reader, TagMap};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::raise;

/// A builder, and the keyword arguments that it has not yet taken.
pub struct Options<'a, 'py, B>(pub B, pub &'a Bound<'py, PyDict>);

impl<'py, B> Options<'_, 'py, B> {
    /// Applies the argument called `name`, if it was given.
    pub fn take<T: FromPyObjectOwned<'py>>(
        self,
        name: &str,
        set: impl FnOnce(B, T) -> Result<B>,
    ) -> PyResult<Self> {
        let value = self.1.call_method1("pop", (name, self.1.py().None()))?;
        if value.is_none() {
            return Ok(self);
        }
        let value = value.extract().map_err(|error: T::Error| {
            PyTypeError::new_err(format!("`{name}`: {}", error.into()))
        })?;
        Ok(Options(set(self.0, value).map_err(raise)?, self.1))
    }

    pub fn done(self) -> PyResult<B> {
        match self.1.keys().iter().next() {
            Some(name) => Err(PyTypeError::new_err(format!(
                "`{name}` is not an option here"
            ))),
            None => Ok(self.0),
        }
    }
}

/// Takes the options for reading out of `options`. The reader's notes go to `notes`.
pub fn reader<'a, 'py>(
    options: &'a Bound<'py, PyDict>,
    notes: mpsc::Sender<String>,
) -> PyResult<Options<'a, 'py, Reader>> {
    Options(
        Reader::new().on_note(move |note| drop(notes.send(crate::in_python(note)))),
        options,
    )
    .take("format", |reader, name: String| {
        Ok(reader.format(name.parse()?))
    })?
    .take("encoding", |reader, name: String| reader.encoding(&name))?
    .take("columns", |reader, list: String| reader.columns(&list))?
    .take("tag_map", |reader, path: PathBuf| {
        Ok(reader.tag_map(TagMap::load(path)?))
    })?
    .take("upos", |reader, upos| Ok(reader.upos(upos)))?
    .take("text_field", |reader, names: Vec<String>| {
        Ok(reader.text_fields(names))
    })?
    .take("keep", |reader, names: Vec<String>| {
        Ok(names.iter().fold(reader, Reader::keep))
    })?
    .take("include", |reader, globs: Vec<String>| {
        Ok(globs.iter().fold(reader, Reader::include))
    })?
    .take("exclude", |reader, globs: Vec<String>| {
        Ok(globs.iter().fold(reader, Reader::exclude))
    })?
    .take("keep_going", |reader, keep_going| {
        Ok(reader.keep_going(keep_going))
    })?
    .take("content", |reader, name: String| {
        Ok(reader.content(name.parse()?))
    })?
    .take("markup", |reader, name: String| {
        reader.markup(name.parse()?)
    })?
    .take("id_field", |reader, name: String| Ok(reader.id_field(name)))?
    .take("abbreviations", |reader, words: Vec<String>| {
        Ok(reader.abbreviations(words))
    })?
    .take("derive_chunks", |reader, derives| {
        if derives {
            reader.derive_chunks(None)
        } else {
            Ok(reader)
        }
    })
}
