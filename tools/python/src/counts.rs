//! Terms in two steps, for Spark: its workers count, and its driver ranks.

use chunkfst::compile::Grammar;
use chunkfst::phrases::{Phrases, Terms};
use pyo3::prelude::*;

use crate::model::Model;
use crate::raise;

/// A spelling, its lemma, their count, and the documents that it stands for.
type Count = (String, String, usize, usize);

/// The number of tokens in `texts`, and the counts of their phrases.
#[pyfunction]
pub fn count_terms(
    py: Python,
    model: &Model,
    texts: Vec<String>,
    long: bool,
    rules: Option<&str>,
) -> PyResult<(usize, Vec<Count>)> {
    let rules = rules.map(Grammar::parse).transpose().map_err(raise)?;
    let phrases = rules.into_iter().fold(
        Phrases::new(&model.inner).long(long).threads(1),
        Phrases::rules,
    );
    py.detach(|| Terms::from(phrases).counts(texts.iter().map(String::as_str)))
        .map_err(raise)
}

/// The term, lemma, count, documents and score of each of the `top` terms.
#[pyfunction]
#[allow(clippy::type_complexity, reason = "Python takes tuples")]
pub fn rank_terms(
    model: &Model,
    counts: Vec<Count>,
    tokens: usize,
    top: usize,
) -> PyResult<Vec<(String, String, usize, usize, f64)>> {
    let counts = counts
        .iter()
        .map(|row| (row.0.as_str(), row.1.as_str(), row.2, row.3));
    let terms = Terms::new(&model.inner)
        .top(top)
        .counted(counts, tokens)
        .map_err(raise)?;
    Ok(terms
        .into_iter()
        .map(|it| (it.term, it.lemma, it.count, it.documents, it.score))
        .collect())
}
