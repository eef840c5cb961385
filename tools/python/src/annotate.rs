//! The layers of a text, laid over the tokens of a spaCy `Doc`.
//!
//! The text is always cut by our own tokenizer, so that results equal the command's. Where the `Doc` is cut otherwise, each of
//! its tokens stands for the *word* of ours in it that is nearest the root.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use chunkfst::extract::{PhraseFinder, PhraseOptions};
use chunkfst::{Chunk, Decoder, Sentence};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};

use crate::clear_style::{self, Arcs};
use crate::model::Model;
use crate::raise;

/// A text, and the bytes of spaCy's array of its tokens' `IDX`, `LENGTH` and `SENT_START`.
type Doc = (PyBackedStr, PyBackedBytes);
/// The first token, the one after the last, and a label or a lemma.
type Span = (usize, usize, String);

/// A token of a `Doc`.
struct Token {
    characters: Range<usize>,
    /// Whether it starts a sentence, if that is set.
    starts_sentence: Option<bool>,
}

/// The columns of [`Annotations::rows`]. A head counts from its own token, and a string is a place in `strings`.
#[derive(Clone, Copy)]
enum Column {
    Tag,
    UniversalTag,
    Lemma,
    Features,
    Relation,
    Head,
    StartsSentence,
}

type Row = [i32; Column::StartsSentence as usize + 1];

/// What was found in a batch of texts.
#[derive(Default, IntoPyObject)]
pub struct Annotations {
    strings: Vec<String>,
    /// A row of 32-bit numbers for each token of each text.
    rows: Vec<u8>,
    /// These have a list for each text.
    chunks: Vec<Vec<Span>>,
    entities: Vec<Vec<Span>>,
    phrases: Vec<Vec<Span>>,
}

/// Annotations in the making.
#[derive(Default)]
struct Batch {
    found: Annotations,
    numbers: HashMap<String, i32>,
    rows: Vec<Row>,
}

struct Word<'s> {
    token: chunkfst::Token<'s>,
    /// The tokens of the `Doc` that it overlaps.
    tokens: Range<usize>,
    head: Option<usize>,
    relation: &'s str,
    depth: usize,
}

/// Finds some of a model's layers.
#[pyclass(frozen, module = "chunkfst._native")]
pub struct Annotator {
    model: chunkfst::Model,
    workers: Mutex<(Option<PhraseFinder>, Decoder)>,
    is_clear_style: bool,
}

#[pymethods]
impl Annotator {
    /// `layers` may have `lemmas`, `parse`, `clear style`, `entities` and `phrases`, and the last's `bare`, `long` and `pronouns`.
    /// Those that the model lacks are left out.
    #[new]
    fn new(model: &Model, layers: Vec<String>) -> PyResult<Annotator> {
        let model = model.inner.clone();
        let wants = |name: &str| layers.iter().any(|layer| layer == name);
        let phrases = PhraseOptions::default()
            .bare(wants("bare"))
            .long(wants("long"))
            .pronouns(wants("pronouns"));
        let finder = wants("phrases")
            .then(|| phrases.finder(&model))
            .transpose()
            .map_err(raise)?;
        let decoder = model
            .decoder()
            .retag(true)
            .lemmas(wants("lemmas") && model.has_lemmas())
            .parse(wants("parse") && model.has_parser())
            .entities(wants("entities") && model.entity_labels().next().is_some());
        Ok(Annotator {
            workers: Mutex::new((finder, decoder)),
            is_clear_style: wants("clear style"),
            model,
        })
    }

    fn annotate(&self, py: Python, docs: Vec<Doc>) -> PyResult<Annotations> {
        let mut batch = Batch::default();
        let add = |(text, array): &Doc| self.add_doc(text, &tokens_of(array), &mut batch);
        py.detach(|| docs.iter().try_for_each(add)).map_err(raise)?;
        batch.found.rows = batch
            .rows
            .as_flattened()
            .iter()
            .flat_map(|number| number.to_ne_bytes())
            .collect();
        Ok(batch.found)
    }
}

fn tokens_of(array: &[u8]) -> Vec<Token> {
    let numbers = Vec::from_iter(
        array
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| i64::from_ne_bytes(bytes)),
    );
    let token = |&[start, length, starts]: &[i64; 3]| Token {
        characters: start as usize..(start + length) as usize,
        starts_sentence: (starts != 0).then_some(starts == 1),
    };
    numbers.as_chunks().0.iter().map(token).collect()
}

impl Annotator {
    /// Adds a text, piece by piece. A piece ends where a sentence is known to.
    fn add_doc(&self, text: &str, tokens: &[Token], batch: &mut Batch) -> chunkfst::Result<()> {
        let Annotations {
            chunks,
            entities,
            phrases,
            ..
        } = &mut batch.found;
        [chunks, entities, phrases]
            .into_iter()
            .for_each(|spans| spans.push(Vec::new()));
        let bytes = Vec::from_iter(text.char_indices().map(|(at, _)| at));
        let byte = |token: usize| {
            tokens
                .get(token)
                .and_then(|token| bytes.get(token.characters.start))
                .copied()
                .unwrap_or(text.len())
        };
        let mut start = 0;
        for piece in tokens.chunk_by(|_, next| next.starts_sentence != Some(true)) {
            self.add_piece(
                &text[byte(start)..byte(start + piece.len())],
                piece,
                start,
                batch,
            )?;
            start += piece.len();
        }
        Ok(())
    }

    /// Adds `text`, whose `tokens` come after so many `earlier` ones of their `Doc`.
    fn add_piece(
        &self,
        text: &str,
        tokens: &[Token],
        earlier: usize,
        batch: &mut Batch,
    ) -> chunkfst::Result<()> {
        let (finder, decoder) = &mut *self.workers.lock().unwrap_or_else(PoisonError::into_inner);
        let mut sentences = self.model.tokenize(text);
        let mut phrases = Vec::new();
        for sentence in &mut sentences {
            phrases.push(
                finder
                    .as_mut()
                    .map(|finder| finder.sentence(sentence))
                    .transpose()?,
            );
            decoder.decode(sentence)?;
        }
        let origin = tokens[0].characters.start + usize::from(text.starts_with('\u{feff}'));
        let overlapped = |place: Range<usize>| {
            let first = tokens
                .partition_point(|token| token.characters.end <= origin + place.start)
                .min(tokens.len() - 1);
            first
                ..tokens
                    .partition_point(|token| token.characters.start < origin + place.end)
                    .max(first + 1)
        };
        let (mut words, mut starts, mut root) = (Vec::new(), vec![0], None);
        for (sentence, phrases) in sentences.iter().zip(phrases) {
            let first = words.len();
            let places = Vec::from_iter(
                sentence
                    .token_characters()
                    .unwrap_or_default()
                    .into_iter()
                    .map(overlapped),
            );
            let is_inside_token = words
                .last()
                .is_some_and(|last: &Word| last.tokens.end > places[0].start);
            if first > 0 && tokens[places[0].start].starts_sentence.is_none() && !is_inside_token {
                starts.push(places[0].start);
                root = None;
            }
            let span = |own: Range<usize>, label| {
                (
                    earlier + places[own.start].start,
                    earlier + places[own.end - 1].end,
                    label,
                )
            };
            let of_chunk = |chunk: Chunk| span(chunk.tokens(), chunk.label().to_owned());
            let add = |all: &mut Vec<Vec<Span>>, spans: Vec<Span>| {
                all.last_mut()
                    .into_iter()
                    .zip([spans])
                    .for_each(|(own, more)| own.extend(more))
            };
            add(
                &mut batch.found.entities,
                sentence.entities().map(of_chunk).collect(),
            );
            if let Some(phrases) = phrases {
                add(
                    &mut batch.found.chunks,
                    sentence.chunks().map(of_chunk).collect(),
                );
                add(
                    &mut batch.found.phrases,
                    phrases
                        .into_iter()
                        .map(|phrase| span(phrase.tokens, phrase.lemma))
                        .collect(),
                );
            }
            add_words(sentence, self.arcs(sentence), places, root, &mut words);
            root = root.or((first..words.len()).find(|&word| words[word].head.is_none()));
        }
        batch.add_tokens(tokens.len(), &words, &starts);
        Ok(())
    }

    fn arcs<'s>(&self, sentence: &'s Sentence) -> Arcs<'s> {
        if self.is_clear_style {
            return clear_style::arcs(sentence);
        }
        sentence
            .tokens()
            .map(|token| (token.head(), token.relation().unwrap_or("dep")))
            .collect()
    }
}

/// Adds the words of `sentence`. If it goes on from an earlier one, its root depends on the `root` of that.
fn add_words<'s>(
    sentence: &'s Sentence,
    arcs: Arcs<'s>,
    places: Vec<Range<usize>>,
    root: Option<usize>,
    words: &mut Vec<Word<'s>>,
) {
    let first = words.len();
    for ((token, (head, relation)), tokens) in sentence.tokens().zip(arcs).zip(places) {
        let relation = if head.is_some() {
            relation
        } else {
            "parataxis"
        };
        words.push(Word {
            token,
            tokens,
            head: head.map(|head| first + head).or(root),
            relation,
            depth: 0,
        });
    }
    let mut path = Vec::new();
    for word in first..words.len() {
        // The words above it whose depths are not yet known. A root's is 1.
        path.extend(
            std::iter::successors(Some(word), |&it| words[it].head)
                .take_while(|&it| words[it].depth == 0),
        );
        while let Some(it) = path.pop() {
            words[it].depth = 1 + words[it].head.map_or(0, |head| words[head].depth);
        }
    }
}

impl Batch {
    fn number(&mut self, string: &str) -> i32 {
        if let Some(&number) = self.numbers.get(string) {
            return number;
        }
        self.numbers
            .insert(string.to_owned(), self.found.strings.len() as i32);
        self.found.strings.push(string.to_owned());
        self.found.strings.len() as i32 - 1
    }

    /// Adds so many tokens of one piece of text, which has these `words`. Its sentences begin at the tokens `starts`.
    fn add_tokens(&mut self, count: usize, words: &[Word], starts: &[usize]) {
        let mut highest: Vec<Option<&Word>> = vec![None; count];
        for word in words {
            for own in &mut highest[word.tokens.clone()] {
                *own = own.filter(|own| own.depth <= word.depth).or(Some(word));
            }
        }
        // White space depends on the token before it, or at the start on the first word.
        let first = words.first().map_or(0, |word| word.tokens.start);
        for (token, word) in highest.into_iter().enumerate() {
            let (head, relation) = match word.map(|word| (word, word.head)) {
                None if token < first => (first, "dep"),
                None if token == first => (token, "ROOT"),
                None => (token - 1, "dep"),
                Some((word, _)) if word.tokens.start < token => (word.tokens.start, "goeswith"),
                Some((_, None)) => (token, "ROOT"),
                Some((word, Some(head))) => (words[head].tokens.start, word.relation),
            };
            let view = word.map(|word| word.token);
            let whole = view.filter(|_| word.is_some_and(|word| word.tokens.len() == 1));
            let strings = [
                (Column::Tag, view.map_or(Some("_SP"), |view| view.tag())),
                (
                    Column::UniversalTag,
                    view.map_or(Some("SPACE"), |view| view.universal_tag().or(view.tag())),
                ),
                (Column::Lemma, whole.and_then(|view| view.lemma())),
                (Column::Features, view.and_then(|view| view.features())),
                (Column::Relation, Some(relation)),
            ];
            let mut row = Row::default();
            for (column, string) in strings {
                row[column as usize] = self.number(string.unwrap_or(""));
            }
            row[Column::Head as usize] = head as i32 - token as i32;
            row[Column::StartsSentence as usize] = if starts.binary_search(&token).is_ok() {
                1
            } else {
                -1
            };
            self.rows.push(row);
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
