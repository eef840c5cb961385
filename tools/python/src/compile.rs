//! Reading corpora, and the compilers with their options as keyword arguments.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::mpsc;

use chunkfst::compile::{self, Compiler, Takes};
use chunkfst::corpus::{Reader, TagMap};
use chunkfst::wfst::Graph;
use chunkfst::{Kind, Result};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::model::Model;
use crate::raise;
use crate::sentence::Sentence;

/// A builder, and the keyword arguments that it has not yet taken.
struct Options<'a, 'py, B>(B, &'a Bound<'py, PyDict>);

impl<'py, B> Options<'_, 'py, B> {
    /// Applies the argument called `name`, if it was given.
    fn take<T: FromPyObjectOwned<'py>>(
        self,
        name: &str,
        set: impl FnOnce(B, T) -> Result<B>,
    ) -> PyResult<Self> {
        let value = self.1.call_method1("pop", (name, self.1.py().None()))?;
        if value.is_none() {
            return Ok(self);
        }
        let value = value
            .extract()
            .map_err(|error: T::Error| PyTypeError::new_err(format!("`{name}`: {}", error.into())))?;
        Ok(Options(set(self.0, value).map_err(raise)?, self.1))
    }

    fn done(self) -> PyResult<B> {
        match self.1.keys().iter().next() {
            Some(name) => Err(PyTypeError::new_err(format!("`{name}` is not an option here"))),
            None => Ok(self.0),
        }
    }
}

fn unwrapped(sentences: Vec<Py<Sentence>>) -> Vec<chunkfst::Sentence> {
    sentences.iter().map(|sentence| sentence.get().inner.clone()).collect()
}

/// The sentences of a file or a folder, and the reader's notes.
#[pyfunction]
pub fn read(py: Python, path: PathBuf, options: &Bound<PyDict>) -> PyResult<(Vec<Sentence>, Vec<String>)> {
    let (notes, noted) = mpsc::channel();
    let reader = Options(Reader::new().on_note(move |note| drop(notes.send(note.to_owned()))), options)
        .take("format", |reader, name: String| Ok(reader.format(name.parse()?)))?
        .take("encoding", |reader, name: String| reader.encoding(&name))?
        .take("columns", |reader, list: String| reader.columns(&list))?
        .take("tag_map", |reader, path: PathBuf| Ok(reader.tag_map(TagMap::load(path)?)))?
        .take("upos", |reader, upos| Ok(reader.upos(upos)))?
        .done()?;
    let sentences = py.detach(|| reader.read(path)).map_err(raise)?;
    Ok((sentences.into_iter().map(Sentence::from).collect(), noted.try_iter().collect()))
}

/// The options of a kind that take a corpus, by their keywords.
#[pyfunction]
pub fn corpus_options(kind: &str) -> PyResult<Vec<String>> {
    let options = kind.parse::<Kind>().map_err(raise)?.options().iter();
    let corpora = options.filter(|option| matches!(option.takes(), Takes::Corpus | Takes::Corpora));
    Ok(corpora.map(|option| option.name().replace('-', "_")).collect())
}

fn set(compiler: Compiler, name: &str, value: &Bound<PyAny>) -> PyResult<Compiler> {
    let option = compiler.option(name).map_err(|error| PyTypeError::new_err(error.to_string()))?;
    let text = || -> PyResult<OsString> {
        Ok(match option.takes() {
            Takes::Flag => value.extract::<bool>()?.to_string().into(),
            Takes::Integer => value.extract::<u64>()?.to_string().into(),
            Takes::Number => value.extract::<f64>()?.to_string().into(),
            Takes::Names => value.extract::<Vec<String>>()?.join(",").into(),
            _ => value.extract::<PathBuf>()?.into(),
        })
    };
    let set = match option.takes() {
        Takes::Corpus | Takes::Corpora => compiler.set_corpus(name, unwrapped(value.extract()?)),
        _ => compiler.set(name, text().map_err(|error| PyTypeError::new_err(format!("`{name}`: {error}")))?),
    };
    set.map_err(raise)
}

#[pyfunction]
pub fn learn(py: Python, kind: &str, corpus: Vec<Py<Sentence>>, options: &Bound<PyDict>) -> PyResult<Model> {
    let corpus = unwrapped(corpus);
    let mut compiler = Compiler::new(kind.parse().map_err(raise)?);
    for (name, value) in options.iter().filter(|(_, value)| !value.is_none()) {
        compiler = set(compiler, &name.extract::<String>()?, &value)?;
    }
    py.detach(|| compiler.compile(&corpus)).map(Model::from).map_err(raise)
}

/// The rules themselves, or the file that holds them.
#[derive(FromPyObject)]
pub enum Rules {
    Text(String),
    File(PathBuf),
}

#[pyfunction]
pub fn compile_grammar(py: Python, rules: Rules, tagger: Option<&Model>) -> PyResult<Model> {
    let grammar = match rules {
        Rules::Text(text) => compile::Grammar::parse(&text),
        Rules::File(path) => compile::Grammar::load(path),
    };
    let grammar = tagger.iter().fold(grammar.map_err(raise)?, |all, tagger| all.tagger(&tagger.inner));
    py.detach(|| grammar.compile()).map(Model::from).map_err(raise)
}

#[pyfunction]
pub fn compile_att(folder: PathBuf, tagger: Option<&Model>) -> PyResult<Model> {
    let compiler = tagger.iter().fold(compile::Att::new(), |all, tagger| all.tagger(&tagger.inner));
    Graph::read_att(folder).and_then(|graph| compiler.compile(&graph)).map(Model::from).map_err(raise)
}
