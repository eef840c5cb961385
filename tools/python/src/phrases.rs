//! Finding phrases one sentence at a time, for spaCy.

use std::sync::{Mutex, PoisonError};

use chunkfst::phrases::{PhraseFinder, Phrases};
use pyo3::prelude::*;

use crate::model::Model;
use crate::raise;
use crate::sentence::Sentence;

/// Finds phrases on one thread, and keeps its caches from call to call.
#[pyclass(frozen, module = "chunkfst._native")]
pub struct Finder {
    finder: Mutex<PhraseFinder>,
    model: chunkfst::Model,
}

#[pymethods]
impl Finder {
    #[new]
    fn new(model: &Model, bare: bool, long: bool, pronouns: bool) -> PyResult<Finder> {
        let phrases = Phrases::new(&model.inner)
            .bare(bare)
            .long(long)
            .pronouns(pronouns);
        Ok(Finder {
            finder: Mutex::new(phrases.finder().map_err(raise)?),
            model: model.inner.clone(),
        })
    }

    /// The code point at which each sentence of `text` starts.
    fn sentence_starts(&self, text: &str) -> Vec<usize> {
        let mark = usize::from(text.starts_with('\u{feff}'));
        self.model
            .tokenize(text)
            .iter()
            .filter_map(|sentence| Some(sentence.token(0)?.characters()?.start + mark))
            .collect()
    }

    /// The tokens and the lemma of each phrase of a sentence that has its tags.
    fn phrases_of(&self, sentence: &Sentence) -> PyResult<Vec<(usize, usize, String)>> {
        let mut finder = self.finder.lock().unwrap_or_else(PoisonError::into_inner);
        let phrases = finder
            .sentence(&mut sentence.inner.clone())
            .map_err(raise)?;
        Ok(phrases
            .into_iter()
            .map(|phrase| (phrase.tokens.start, phrase.tokens.end, phrase.lemma))
            .collect())
    }
}
