//! Terms in two steps, for Spark: its workers count, and its driver ranks.

use chunkfst::compile::Grammar;
use chunkfst::extract::TermOptions;
use pyo3::prelude::*;

use crate::model::Model;
use crate::raise;

/// A term, its lemma, its count, its documents and its score.
type TermRow = (String, String, usize, usize, f64);

/// The counts of the phrases of `texts`.
#[pyfunction]
pub fn count_terms(
    py: Python,
    model: &Model,
    texts: Vec<String>,
    long: bool,
    rules: Option<&str>,
) -> PyResult<Vec<u8>> {
    let rules = rules.map(Grammar::parse).transpose().map_err(raise)?;
    let options = TermOptions::default().long(long).rules(rules);
    py.detach(|| options.count_part(&model.inner, texts.iter().map(String::as_str)))
        .map_err(raise)
}

/// The `top` terms of a collection whose `parts` were counted apart.
#[pyfunction]
pub fn rank_terms(model: &Model, parts: &Bound<PyAny>, top: usize) -> PyResult<Vec<TermRow>> {
    let mut failure = None;
    let fetch = |part: PyResult<Bound<PyAny>>| {
        part.and_then(|part| part.extract::<Vec<u8>>())
            .map_err(|error| failure = Some(error))
            .ok()
    };
    let terms = TermOptions::default()
        .top(top)
        .rank_parts(&model.inner, parts.try_iter()?.map_while(fetch))
        .map_err(raise)?;
    let rows = terms
        .into_iter()
        .map(|it| (it.term, it.lemma, it.count, it.documents, it.score));
    failure.map_or_else(|| Ok(rows.collect()), Err)
}
