//! Every layer of a text, laid over the tokens of a spaCy `Doc`.
//!
//! The text is always cut by our own tokenizer, so that results equal the command's. Where the `Doc` is cut otherwise, each of
//! its tokens stands for the *word* of ours in it that is nearest the root.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use chunkfst::extract::{PhraseFinder, PhraseOptions};
use chunkfst::{Chunk, Decoder, Sentence};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::model::Model;
use crate::raise;

/// A text, the first code point and the length of each token, and the tokens that are known to start sentences.
type Doc = (PyBackedStr, Vec<(usize, usize)>, Vec<usize>);
/// The first token, the one after the last, and a label or a lemma.
type Span = (usize, usize, String);

/// Each list but those of spans has an item for each token.
#[derive(Default, IntoPyObject)]
pub struct Annotation {
    tags: Vec<String>,
    universal_tags: Vec<String>,
    lemmas: Vec<String>,
    /// Each counts from its own token.
    heads: Vec<isize>,
    relations: Vec<String>,
    starts_sentence: Vec<bool>,
    chunks: Vec<Span>,
    entities: Vec<Span>,
    phrases: Vec<Span>,
}

struct Word<'s> {
    token: chunkfst::Token<'s>,
    /// The tokens of the `Doc` that it overlaps.
    tokens: Range<usize>,
    head: Option<usize>,
    depth: usize,
}

#[pyclass(frozen, module = "chunkfst._native")]
pub struct Annotator {
    model: chunkfst::Model,
    workers: Mutex<(PhraseFinder, Decoder)>,
}

#[pymethods]
impl Annotator {
    #[new]
    fn new(model: &Model, bare: bool, long: bool, pronouns: bool) -> PyResult<Annotator> {
        let model = model.inner.clone();
        let finder = PhraseOptions::default()
            .bare(bare)
            .long(long)
            .pronouns(pronouns)
            .finder(&model)
            .map_err(raise)?;
        let decoder = model
            .decoder()
            .retag(true)
            .lemmas(model.has_lemmas())
            .parse(model.has_parser());
        let decoder = decoder.entities(model.entity_labels().next().is_some());
        Ok(Annotator {
            workers: Mutex::new((finder, decoder)),
            model,
        })
    }

    fn annotate(&self, py: Python, docs: Vec<Doc>) -> PyResult<Vec<Annotation>> {
        py.detach(|| {
            docs.iter()
                .map(|doc| self.annotation(doc))
                .collect::<chunkfst::Result<_>>()
        })
        .map_err(raise)
    }
}

impl Annotator {
    fn annotation(&self, (text, tokens, starts): &Doc) -> chunkfst::Result<Annotation> {
        let (finder, decoder) = &mut *self.workers.lock().unwrap_or_else(PoisonError::into_inner);
        let bytes = Vec::from_iter(text.char_indices().map(|(at, _)| at));
        let byte = |token: usize| {
            tokens
                .get(token)
                .and_then(|token| bytes.get(token.0))
                .copied()
                .unwrap_or(text.len())
        };
        let edges = Vec::from_iter(
            [0].into_iter()
                .chain(starts.iter().copied().filter(|&start| start > 0))
                .chain([tokens.len()]),
        );
        let mut all = Annotation::default();
        for piece in edges
            .windows(2)
            .map(|pair| pair[0]..pair[1])
            .filter(|piece| !piece.is_empty())
        {
            let text = &text[byte(piece.start)..byte(piece.end)];
            let origin = tokens[piece.start].0 + usize::from(text.starts_with('\u{feff}'));
            let overlapped = |place: Range<usize>| {
                let first = tokens
                    .partition_point(|token| token.0 + token.1 <= origin + place.start)
                    .min(piece.end - 1);
                first
                    ..tokens
                        .partition_point(|token| token.0 < origin + place.end)
                        .max(first + 1)
            };
            let mut sentences = self.model.tokenize(text);
            let mut phrases = Vec::new();
            for sentence in &mut sentences {
                phrases.push(finder.sentence(sentence)?);
                decoder.decode(sentence)?;
            }
            let mut words = Vec::new();
            all.starts_sentence
                .extend(piece.clone().map(|token| token == piece.start));
            for (sentence, phrases) in sentences.iter().zip(phrases) {
                let first = words.len();
                add_words(sentence, overlapped, !starts.is_empty(), &mut words);
                let span = |own: Range<usize>, label| {
                    (
                        words[first + own.start].tokens.start,
                        words[first + own.end - 1].tokens.end,
                        label,
                    )
                };
                let of_chunk = |chunk: Chunk| span(chunk.tokens(), chunk.label().to_owned());
                all.chunks.extend(sentence.chunks().map(of_chunk));
                all.entities.extend(sentence.entities().map(of_chunk));
                all.phrases.extend(
                    phrases
                        .into_iter()
                        .map(|phrase| span(phrase.tokens, phrase.lemma)),
                );
                all.starts_sentence[words[first].tokens.start] |= first > 0 && starts.is_empty();
            }
            all.add_tokens(piece, &words);
        }
        Ok(all)
    }
}

/// Adds the words of `sentence`. If it `goes_on` from the words before, its root depends on theirs.
fn add_words<'s>(
    sentence: &'s Sentence,
    overlapped: impl Fn(Range<usize>) -> Range<usize>,
    goes_on: bool,
    words: &mut Vec<Word<'s>>,
) {
    let first = words.len();
    let root = words
        .iter()
        .position(|word| !goes_on || word.head.is_none())
        .filter(|_| goes_on);
    for (token, place) in sentence
        .tokens()
        .zip(sentence.token_characters().unwrap_or_default())
    {
        words.push(Word {
            token,
            tokens: overlapped(place),
            head: token.head().map(|head| first + head).or(root),
            depth: 0,
        });
    }
    for word in first..words.len() {
        // The words above it whose depths are not yet known. A root's is 1.
        let path = std::iter::successors(Some(word), |&it| words[it].head)
            .take_while(|&it| words[it].depth == 0);
        for it in Vec::from_iter(path).into_iter().rev() {
            words[it].depth = 1 + words[it].head.map_or(0, |head| words[head].depth);
        }
    }
}

impl Annotation {
    /// Adds the `tokens` of one piece of text, which has these `words`.
    fn add_tokens(&mut self, tokens: Range<usize>, words: &[Word]) {
        let mut highest: Vec<Option<&Word>> = vec![None; tokens.len()];
        for word in words {
            for own in &mut highest
                [word.tokens.start - tokens.start..word.tokens.end.min(tokens.end) - tokens.start]
            {
                *own = own.filter(|own| own.depth <= word.depth).or(Some(word));
            }
        }
        // White space depends on the token before it, or at the start on the first word.
        let first = words.first().map_or(tokens.start, |word| word.tokens.start);
        for (token, word) in tokens.zip(highest) {
            let view = word.map(|word| word.token);
            let (head, relation) = match word.map(|word| (word, word.head)) {
                None if token < first => (first, "dep"),
                None if token == first => (token, "ROOT"),
                None => (token - 1, "dep"),
                Some((word, _)) if word.tokens.start < token => (word.tokens.start, "goeswith"),
                Some((_, None)) => (token, "ROOT"),
                Some((word, Some(head))) => (
                    words[head].tokens.start,
                    word.token
                        .relation()
                        .filter(|&it| it != "root")
                        .unwrap_or("parataxis"),
                ),
            };
            let is_whole = word.is_some_and(|word| word.tokens.len() == 1);
            self.tags.push(
                view.map_or("_SP", |view| view.tag().unwrap_or(""))
                    .to_owned(),
            );
            self.universal_tags.push(
                view.map_or("SPACE", |view| {
                    view.universal_tag().or(view.tag()).unwrap_or("")
                })
                .to_owned(),
            );
            self.lemmas.push(
                view.and_then(|view| view.lemma())
                    .filter(|_| is_whole)
                    .unwrap_or("")
                    .to_owned(),
            );
            self.heads.push(head as isize - token as isize);
            self.relations.push(relation.to_owned());
        }
    }
}

/// The tokens of `text` as spaCy holds them, each with whether one space follows. Other white space is a token too.
#[pyfunction]
pub fn words_and_spaces<'t>(model: &Model, text: &'t str) -> (Vec<&'t str>, Vec<bool>) {
    let (mut words, mut spaces) = (Vec::new(), Vec::new());
    let mut done = 0;
    let sentences = model.inner.tokenize(text);
    let places = sentences
        .iter()
        .flat_map(Sentence::tokens)
        .filter_map(|token| token.range());
    // The words of a contraction share one place.
    for place in places.chain(std::iter::once(text.len()..text.len())) {
        let Some(mut gap) = text.get(done..place.start) else {
            continue;
        };
        if let Some((space, rest)) = spaces.last_mut().zip(gap.strip_prefix(' ')) {
            (*space, gap) = (true, rest);
        }
        done = place.end;
        words.extend(
            [gap, &text[place]]
                .into_iter()
                .filter(|word| !word.is_empty()),
        );
        spaces.resize(words.len(), false);
    }
    (words, spaces)
}
