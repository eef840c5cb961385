//! Reading corpora, and the compilers with their options as keyword arguments.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::mpsc;

use chunkfst::Kind;
use chunkfst::compile::{self, Compiler, Takes};
use chunkfst::corpus::Input;
use chunkfst::wfst::Graph;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::interrupt::interruptible;
use crate::model::Model;
use crate::raise;
use crate::sentence::Sentence;

fn unwrapped(sentences: Vec<Py<Sentence>>) -> Vec<chunkfst::Sentence> {
    sentences
        .iter()
        .map(|sentence| sentence.get().inner.clone())
        .collect()
}

/// The sentences of a file or a folder, and the reader's notes.
#[pyfunction]
pub fn read(
    py: Python,
    path: PathBuf,
    options: &Bound<PyDict>,
) -> PyResult<(Vec<Sentence>, Vec<String>)> {
    let (notes, noted) = mpsc::channel();
    let reader = crate::options::reader(options, notes)?.done()?;
    let sentences: Vec<chunkfst::Sentence> = interruptible(py, move |stop| {
        reader
            .sentences(Input::paths([path])?)
            .take_while(|_| !stop.is_set())
            .collect()
    })?;
    Ok((
        sentences.into_iter().map(Sentence::from).collect(),
        noted.try_iter().collect(),
    ))
}

/// The options of a kind that take a corpus, by their keywords.
#[pyfunction]
pub fn corpus_options(kind: &str) -> PyResult<Vec<String>> {
    let options = kind.parse::<Kind>().map_err(raise)?.options().iter();
    let corpora = options.filter(|option| matches!(option.takes(), Takes::Corpus | Takes::Corpora));
    Ok(corpora
        .map(|option| option.name().replace('-', "_"))
        .collect())
}

fn set(compiler: Compiler, name: &str, value: &Bound<PyAny>) -> PyResult<Compiler> {
    let option = compiler
        .option(name)
        .map_err(|error| PyTypeError::new_err(error.to_string()))?;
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
        _ => compiler.set(
            name,
            text().map_err(|error| PyTypeError::new_err(format!("`{name}`: {error}")))?,
        ),
    };
    set.map_err(raise)
}

#[pyfunction]
pub fn learn(
    py: Python,
    kind: &str,
    corpus: Vec<Py<Sentence>>,
    options: &Bound<PyDict>,
) -> PyResult<Model> {
    let corpus = unwrapped(corpus);
    let mut compiler = Compiler::new(kind.parse().map_err(raise)?);
    for (name, value) in options.iter().filter(|(_, value)| !value.is_none()) {
        compiler = set(compiler, &name.extract::<String>()?, &value)?;
    }
    let model = interruptible(py, move |stop| {
        // Training has no other way out, and unwinding like this prints nothing.
        let give_up = move |_| {
            if stop.is_set() {
                std::panic::resume_unwind(Box::new(()))
            }
        };
        compiler.on_pass(give_up).compile(&corpus)
    });
    model.map(Model::from)
}

/// The rules themselves, or the file that holds them.
#[derive(FromPyObject)]
pub enum Rules {
    Text(String),
    File(PathBuf),
}

impl Rules {
    pub fn grammar(self) -> chunkfst::Result<compile::Grammar> {
        match self {
            Rules::Text(text) => compile::Grammar::parse(&text),
            Rules::File(path) => compile::Grammar::load(path),
        }
    }
}

#[pyfunction]
pub fn compile_grammar(
    py: Python,
    rules: Rules,
    tagger: Option<&Model>,
    loops: usize,
) -> PyResult<Model> {
    let mut grammar = rules.grammar().map_err(raise)?.loops(loops);
    if let Some(tagger) = tagger {
        grammar = grammar.tagger(&tagger.inner);
    }
    interruptible(py, move |_| grammar.compile()).map(Model::from)
}

#[pyfunction]
pub fn compile_att(folder: PathBuf, tagger: Option<&Model>) -> PyResult<Model> {
    let compiler = tagger
        .iter()
        .fold(compile::Att::new(), |all, tagger| all.tagger(&tagger.inner));
    Graph::read_att(folder)
        .and_then(|graph| compiler.compile(&graph))
        .map(Model::from)
        .map_err(raise)
}
