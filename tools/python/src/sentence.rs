//! A sentence that stays in Rust until Python asks for its parts.

use chunkfst::LayerValues;
use std::ops::Range;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::raise;

type Token<'s> = (
    &'s str,
    Option<&'s str>,
    Option<usize>,
    Option<usize>,
    Option<&'s str>,
    Option<&'s str>,
    Option<usize>,
    Option<&'s str>,
    Option<&'s str>,
);
/// The text, the page, the headings, the kind of block and the language.
type Origin<'s> = (
    String,
    Option<usize>,
    Option<&'s str>,
    &'s str,
    Option<&'s str>,
);
type Chunk<'s> = (
    &'s str,
    String,
    (usize, usize),
    usize,
    Option<usize>,
    Option<usize>,
    Option<f64>,
);
type Alternative<'s> = (Vec<Chunk<'s>>, f64, Option<f64>);
type Parts<'s> = (
    Vec<Token<'s>>,
    Vec<Chunk<'s>>,
    Option<f64>,
    Vec<Alternative<'s>>,
    String,
    Vec<Chunk<'s>>,
    Option<&'s str>,
    Option<Vec<Chunk<'s>>>,
    Origin<'s>,
);

#[pyclass(frozen, module = "chunkfst._native")]
pub struct Sentence {
    pub inner: chunkfst::Sentence,
    /// The raw text, and the code points in it before the first token.
    source: Option<(Arc<PyBackedStr>, usize)>,
}

impl From<chunkfst::Sentence> for Sentence {
    fn from(inner: chunkfst::Sentence) -> Sentence {
        Sentence {
            inner,
            source: None,
        }
    }
}

/// Counts the code points before byte offsets that lie near one another.
struct Counter<'t> {
    text: &'t str,
    bytes: usize,
    chars: usize,
}

impl Counter<'_> {
    fn at(&mut self, bytes: usize) -> usize {
        match self.text.get(self.bytes..bytes) {
            Some(ahead) => self.chars += ahead.chars().count(),
            None => self.chars -= self.text[bytes..self.bytes].chars().count(),
        }
        self.bytes = bytes;
        self.chars
    }
}

fn start(sentence: &chunkfst::Sentence) -> usize {
    sentence
        .token(0)
        .and_then(|token| token.range())
        .map_or(0, |range| range.start)
}

impl Sentence {
    /// Wraps the sentences that were found in `text`.
    pub fn of_text(sentences: Vec<chunkfst::Sentence>, text: &Arc<PyBackedStr>) -> Vec<Sentence> {
        let mut counter = Counter {
            text,
            bytes: 0,
            chars: 0,
        };
        let wrap = |inner| Sentence {
            source: Some((text.clone(), counter.at(start(&inner)))),
            inner,
        };
        sentences.into_iter().map(wrap).collect()
    }

    fn tokens(&self) -> Vec<Token<'_>> {
        let bytes = start(&self.inner);
        let mut counter = self.source.as_ref().map(|(text, chars)| Counter {
            text,
            bytes,
            chars: *chars,
        });
        let tokens = self.inner.tokens().map(|token| {
            let counted = counter.as_mut().zip(token.range());
            let counted =
                counted.map(|(counter, bytes)| counter.at(bytes.start)..counter.at(bytes.end));
            let (start, end) = counted
                .or_else(|| token.characters())
                .map(|range| (range.start, range.end))
                .unzip();
            (
                token.text(),
                token.tag(),
                start,
                end,
                token.lemma(),
                token.universal_tag(),
                token.head(),
                token.relation(),
                token.features(),
            )
        });
        tokens.collect()
    }
}

fn chunks<'s>(
    chunks: impl Iterator<Item = chunkfst::Chunk<'s>>,
    tokens: &[Token],
) -> Vec<Chunk<'s>> {
    let chunk = |chunk: chunkfst::Chunk<'s>| {
        let Range { start, end } = chunk.tokens();
        let from = tokens[start].2;
        let to = tokens[end - 1].3;
        (
            chunk.label(),
            chunk.text().into(),
            (start, end),
            chunk.head(),
            from,
            to,
            chunk.confidence(),
        )
    };
    chunks.map(chunk).collect()
}

#[pymethods]
impl Sentence {
    #[new]
    fn new(
        tokens: Vec<(PyBackedStr, PyBackedStr)>,
        chunk_tags: Option<Vec<PyBackedStr>>,
    ) -> PyResult<Sentence> {
        let mut inner = chunkfst::Sentence::from_tagged(tokens);
        chunk_tags
            .map_or(Ok(()), |tags| inner.set_chunk_tags(&tags))
            .map_err(raise)?;
        Ok(inner.into())
    }

    /// The tokens, the chunks, the cost, the alternatives, the `brackets` line, the constituents, the document, any entities and the origin.
    fn parts(&self) -> Parts<'_> {
        let inner = &self.inner;
        let tokens = self.tokens();
        let alternatives = inner
            .alternatives()
            .map(|other| {
                (
                    chunks(other.chunks(), &tokens),
                    other.cost(),
                    other.probability(),
                )
            })
            .collect();
        let best = chunks(inner.chunks(), &tokens);
        let constituents = chunks(inner.constituents(), &tokens);
        let entities = (inner.entities().len() > 0).then(|| chunks(inner.entities(), &tokens));
        (
            tokens,
            best,
            inner.cost(),
            alternatives,
            inner.to_string(),
            constituents,
            inner.document(),
            entities,
            (
                inner.plain_text(),
                inner.page(),
                inner.heading(),
                inner.block_kind().name(),
                inner.language(),
            ),
        )
    }

    /// The layer whose key in `jsonl` is `field`: a label or a head for each token, or spans.
    fn layer<'py>(&self, py: Python<'py>, field: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let values = self.inner.layer(field).map(|layer| match layer {
            LayerValues::Labels(labels) => labels.into_pyobject(py),
            LayerValues::Heads(heads) => heads.into_pyobject(py),
            LayerValues::Spans(spans) => {
                chunks(spans.into_iter(), &self.tokens()).into_pyobject(py)
            }
        });
        values.transpose()
    }

    /// The drawing of its tree that `--to html` has, if it was parsed.
    fn tree_html(&self) -> Option<String> {
        self.inner.tree_html()
    }
}
