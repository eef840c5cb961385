//! Phrases and terms. Phrases go to Python as the buffers of Arrow's columns, with no object for each.

use std::sync::{Mutex, PoisonError, mpsc};

use chunkfst::corpus::Input;
use chunkfst::phrases::{Phrase, PhraseFinder, Phrases, Term, Terms};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBytes, PyDict};

use crate::compile::Rules;
use crate::interrupt::{Stop, Until, interruptible};
use crate::model::Model;
use crate::options::Options;
use crate::raise;
use crate::sentence::Sentence;

type TermRow = (String, String, usize, usize, f64);

/// A column of strings: 64-bit offsets, and the text.
struct Strings {
    offsets: Vec<u8>,
    text: String,
}

impl Default for Strings {
    fn default() -> Strings {
        Strings {
            offsets: vec![0; 8],
            text: String::new(),
        }
    }
}

#[derive(Default)]
struct Columns {
    /// `doc`, `sentence`, `start` and `end`, in 64 bits. A missing offset is −1.
    numbers: [Vec<u8>; 4],
    /// `text`, `head` and `lemma`.
    strings: [Strings; 3],
}

impl Columns {
    fn push(&mut self, phrase: Phrase) {
        // A text that holds records names them `TEXT:RECORD`.
        let doc = phrase
            .doc
            .split(':')
            .next()
            .and_then(|number| number.parse().ok());
        let (start, end) = phrase
            .characters
            .map(|range| (range.start, range.end))
            .unzip();
        for (column, number) in
            self.numbers
                .iter_mut()
                .zip([doc, Some(phrase.sentence), start, end])
        {
            column.extend(number.map_or(-1, |number| number as i64).to_ne_bytes());
        }
        for (column, string) in
            self.strings
                .iter_mut()
                .zip([&phrase.text, &phrase.head, &phrase.lemma])
        {
            column.text.push_str(string);
            column
                .offsets
                .extend((column.text.len() as i64).to_ne_bytes());
        }
    }
}

fn inputs<'t>(texts: &'t [PyBackedStr], stop: &Stop) -> Vec<Input<'t>> {
    let numbered = texts
        .iter()
        .enumerate()
        .filter(|(_, text)| !text.is_empty());
    numbered
        .map(|(number, text)| {
            Input::stream(number.to_string(), Until(text.as_bytes(), stop.clone()))
        })
        .collect()
}

fn rows(terms: Vec<Term>) -> Vec<TermRow> {
    terms
        .into_iter()
        .map(|term| {
            (
                term.term,
                term.lemma,
                term.count,
                term.documents,
                term.score,
            )
        })
        .collect()
}

/// The settings for finding phrases.
#[pyclass(frozen, module = "chunkfst._native")]
pub struct Search {
    phrases: Phrases,
    notes: Mutex<mpsc::Receiver<String>>,
}

#[pymethods]
impl Search {
    #[new]
    fn new(model: &Model, options: &Bound<PyDict>) -> PyResult<Search> {
        let (sender, notes) = mpsc::channel();
        let reader = crate::options::reader(options, sender)?
            .0
            .encoding("utf-8")
            .map_err(raise)?;
        let phrases = Options(Phrases::new(&model.inner).reader(reader), options)
            .take("bare", |phrases, bare| Ok(phrases.bare(bare)))?
            .take("long", |phrases, long| Ok(phrases.long(long)))?
            .take("pronouns", |phrases, pronouns| {
                Ok(phrases.pronouns(pronouns))
            })?
            .take("rules", |phrases, rules: Rules| {
                Ok(phrases.rules(rules.grammar()?))
            })?
            .take("threads", |phrases, threads| Ok(phrases.threads(threads)))?
            .done()?;
        Ok(Search {
            phrases,
            notes: Mutex::new(notes),
        })
    }

    /// The warnings so far.
    fn notes(&self) -> Vec<String> {
        self.notes
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .try_iter()
            .collect()
    }

    /// The buffers of the columns of numbers, and then the two of each column of strings.
    fn phrases<'py>(
        &self,
        py: Python<'py>,
        texts: Vec<PyBackedStr>,
    ) -> PyResult<Vec<Bound<'py, PyBytes>>> {
        let phrases = self.phrases.clone();
        let columns = interruptible(py, move |stop| {
            let mut columns = Columns::default();
            phrases.read(inputs(&texts, &stop), |phrase| {
                columns.push(phrase);
                Ok(())
            })?;
            Ok(columns)
        })?;
        let strings = columns
            .strings
            .iter()
            .flat_map(|column| [&column.offsets, column.text.as_bytes()]);
        Ok(columns
            .numbers
            .iter()
            .map(Vec::as_slice)
            .chain(strings)
            .map(|bytes| PyBytes::new(py, bytes))
            .collect())
    }

    fn terms(
        &self,
        py: Python,
        texts: Vec<PyBackedStr>,
        against: Option<Vec<PyBackedStr>>,
        top: usize,
    ) -> PyResult<Vec<TermRow>> {
        let mut terms = Terms::from(self.phrases.clone()).top(top);
        interruptible(py, move |stop| {
            if let Some(others) = &against {
                terms = terms.against(inputs(others, &stop))?;
            }
            terms.read(inputs(&texts, &stop)).map(rows)
        })
    }

    /// Ranks rows of a spelling, its lemma, their count and the lemma's documents.
    fn rank(
        &self,
        counts: Vec<(String, String, usize, usize)>,
        tokens: usize,
        top: usize,
    ) -> PyResult<Vec<TermRow>> {
        let counts = counts
            .iter()
            .map(|row| (row.0.as_str(), row.1.as_str(), row.2, row.3));
        let terms = Terms::from(self.phrases.clone()).top(top);
        terms.counted(counts, tokens).map(rows).map_err(raise)
    }

    fn finder(&self, model: &Model) -> PyResult<Finder> {
        Ok(Finder {
            finder: Mutex::new(self.phrases.finder().map_err(raise)?),
            model: model.inner.clone(),
        })
    }
}

/// A phrase's text, head and lemma, its sentence, and its first and last code points.
type PhraseRow = (String, String, String, usize, Option<usize>, Option<usize>);

/// Finds phrases on one thread, and keeps its caches from call to call.
#[pyclass(frozen, module = "chunkfst._native")]
pub struct Finder {
    finder: Mutex<PhraseFinder>,
    model: chunkfst::Model,
}

#[pymethods]
impl Finder {
    /// The number of tokens in `text`, and its phrases.
    fn text(&self, py: Python, text: &str) -> PyResult<(usize, Vec<PhraseRow>)> {
        py.detach(|| {
            let mut finder = self.finder.lock().unwrap_or_else(PoisonError::into_inner);
            // Offsets are to count a byte-order mark, as Python does.
            let mark = usize::from(text.starts_with('\u{feff}'));
            let mut tokens = 0;
            let mut rows = Vec::new();
            for (number, mut sentence) in self.model.tokenize(text).into_iter().enumerate() {
                tokens += sentence.len();
                for phrase in finder.sentence(&mut sentence).map_err(raise)? {
                    let (start, end) = phrase
                        .characters
                        .map(|range| (range.start + mark, range.end + mark))
                        .unzip();
                    rows.push((phrase.text, phrase.head, phrase.lemma, number, start, end));
                }
            }
            Ok((tokens, rows))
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
