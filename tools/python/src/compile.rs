//! Reading corpora, and the compilers with their options as keyword arguments.

use std::collections::BTreeMap;
use std::path::PathBuf;

use chunkfst::compile::{self, Compiler};
use chunkfst::corpus::Input;
use chunkfst::options::OptionValue;
use chunkfst::wfst::Graph;

use pyo3::prelude::*;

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

/// The sentences of a file or a folder, and the reader's warnings.
#[pyfunction]
pub fn read(
    py: Python,
    path: PathBuf,
    options: &str,
) -> PyResult<(Vec<Sentence>, Vec<crate::options::Warning>)> {
    let (reader, warnings) = crate::options::reader(options)?;
    let sentences: Vec<chunkfst::Sentence> = interruptible(py, move |stop| {
        reader
            .by_language()
            .sentences(Input::paths([path])?)
            .take_while(|_| !stop.is_set())
            .collect()
    })?;
    Ok((
        sentences.into_iter().map(Sentence::from).collect(),
        warnings.try_iter().collect(),
    ))
}

#[pyfunction]
pub fn learn(
    py: Python,
    kind: &str,
    corpus: Vec<Py<Sentence>>,
    options: &str,
    corpora: BTreeMap<String, Vec<Py<Sentence>>>,
) -> PyResult<Model> {
    let corpus = unwrapped(corpus);
    let mut compiler = Compiler::new(kind.parse().map_err(raise)?);
    let corpora = corpora
        .into_iter()
        .map(|(name, corpus)| (name, OptionValue::Sentences(unwrapped(corpus))));
    for (name, value) in crate::options::values(options)?.into_iter().chain(corpora) {
        compiler = compiler.set_value(&name, value).map_err(raise)?;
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
