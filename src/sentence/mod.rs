//! The sentence: what readers make, the decoder annotates and writers print.
//!
//! All its strings are spans of one buffer, so a reused sentence allocates nothing.

pub(crate) mod chunk_tags;
pub(crate) mod dependencies;
mod heads;
mod places;
pub(crate) mod tree;
pub(crate) mod tree_chunks;
mod tree_dot;
mod views;

use std::ops::Range;

pub use chunk_tags::Scheme;
pub use heads::HeadRules;
pub(crate) use tree::Tree;
pub use views::{Alternative, Chunk, Token};

use crate::error::{Error, Result};
use crate::span::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct TokenData {
    pub word: Span,
    /// Empty if the token has no tag.
    pub tag: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ChunkData {
    pub tokens: Span,
    pub label: Span,
    pub confidence: Option<f32>,
    /// The head token of a constituent. That of a flat chunk is found when it is asked for.
    pub head: Option<u32>,
}

impl ChunkData {
    #[inline]
    pub fn new(tokens: Range<usize>, label: Span) -> ChunkData {
        ChunkData {
            tokens: Span::new(tokens.start, tokens.end),
            label,
            confidence: None,
            head: None,
        }
    }
}

/// One of the N best chunkings.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub chunks: Vec<ChunkData>,
    pub cost: f64,
    pub probability: Option<f64>,
}

/// A token's line in a column format, kept so that output can repeat it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub line: Span,
    /// The field that the tag came from, or else an empty span just after the word.
    pub tag: Span,
}

/// A format whose rows a sentence keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Conll,
    Conllu,
}

/// A place in a document.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Offset {
    pub bytes: usize,
    pub chars: usize,
}

impl std::ops::Add for Offset {
    type Output = Offset;

    fn add(self, other: Offset) -> Offset {
        Offset {
            bytes: self.bytes + other.bytes,
            chars: self.chars + other.chars,
        }
    }
}

impl Offset {
    /// The place just after `text`, if that starts here.
    #[inline]
    pub fn after(self, text: &str) -> Offset {
        let chars = if text.is_ascii() {
            text.len()
        } else {
            text.chars().count()
        };
        Offset {
            bytes: self.bytes + text.len(),
            chars: self.chars + chars,
        }
    }
}

/// The value of a table's field that is copied into the records of its document.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kept {
    Missing,
    Text(String),
    /// A number or a truth value of JSON, as it was written.
    Literal(String),
}

/// What the sentences of one document share, beyond its name.
#[derive(Debug)]
pub(crate) struct About {
    pub kept: Vec<Kept>,
    /// Each code point from which the text is of another page, with the number of that.
    pub pages: Vec<(usize, usize)>,
}

impl About {
    /// The page, from 1, that holds this code point.
    pub fn page_of(&self, offset: usize) -> Option<usize> {
        let later = self.pages.partition_point(|page| page.0 <= offset);
        Some(self.pages.get(later.checked_sub(1)?)?.1)
    }
}

/// What only a sentence of raw text has. Each list is empty unless the sentence needs it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Raw {
    /// Where the sentence's text starts in its document.
    pub origin: Option<Offset>,
    /// What the model sees of each token.
    pub forms: Vec<Span>,
    /// The text that each token stands for. The words of a contraction share theirs.
    pub extents: Vec<Span>,
    /// Where each token starts and ends in a source that has markup.
    pub places: Vec<Range<Offset>>,
    /// The tokens that go on with a hyphenated word.
    pub joints: Vec<u32>,
}

impl Raw {
    fn clear(&mut self) {
        self.origin = None;
        self.forms.clear();
        self.extents.clear();
        self.places.clear();
        self.joints.clear();
    }
}

/// Tokens, with whatever tags and chunks they have.
///
/// ```
/// let mut sentence = chunkfst::Sentence::from_tagged([("the", "DT"), ("cat", "NN"), ("sat", "VBD")]);
/// sentence.push_chunk(0..2, "NP")?;
/// assert_eq!(sentence.to_string(), "[NP the/DT cat/NN] sat/VBD");
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Sentence {
    pub(crate) text: String,
    pub(crate) tokens: Vec<TokenData>,
    pub(crate) chunks: Vec<ChunkData>,
    /// Whether the source marks chunks, so that having none is itself information.
    pub(crate) chunked: bool,
    pub(crate) tree: Option<Tree>,
    /// The chunks of every level, outer ones first, if a model that nests has found them.
    pub(crate) constituents: Option<Vec<ChunkData>>,
    /// Whether those make a full parse, whose root is no constituent of its own.
    pub(crate) is_parse: bool,
    /// Empty, or one for each token. An empty one is none.
    pub(crate) lemmas: Vec<Span>,
    /// Whether output shows the lemmas.
    pub(crate) shows_lemmas: bool,
    pub(crate) cost: Option<f64>,
    pub(crate) choices: Vec<Choice>,
    pub(crate) heads: Option<HeadRules>,
    /// Where the sentence starts in its block, for error messages.
    pub(crate) position: usize,
    pub(crate) raw: Raw,
    /// The document's name, and the sentence's index in it if it came from one.
    pub(crate) document: String,
    pub(crate) index: Option<usize>,
    pub(crate) about: Option<std::sync::Arc<About>>,
    /// The column format that `rows` and `extras` come from.
    pub(crate) source: Option<Layout>,
    pub(crate) rows: Vec<Row>,
    /// Lines that are not tokens, each with the number of tokens before it.
    pub(crate) extras: Vec<(usize, Span)>,
    /// Whether the fields of `rows` have tabs between them, not spaces.
    pub(crate) tabbed: bool,
    pub(crate) retagged: bool,
}

impl Sentence {
    /// A sentence of no tokens.
    pub fn new() -> Sentence {
        Sentence::default()
    }

    /// A sentence of these words, with no tags.
    pub fn from_words(words: impl IntoIterator<Item = impl AsRef<str>>) -> Sentence {
        Sentence::from_tagged(words.into_iter().map(|word| (word, "")))
    }

    /// A sentence of these words and tags.
    pub fn from_tagged(
        tokens: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Sentence {
        let mut sentence = Sentence::new();
        for (word, tag) in tokens {
            sentence.push(word.as_ref(), Some(tag.as_ref()));
        }
        sentence
    }

    /// Adds a token. An empty tag counts as none.
    pub fn push(&mut self, word: &str, tag: Option<&str>) {
        self.raw.clear();
        self.lemmas.clear();
        self.shows_lemmas = false;
        self.source = None;
        self.tree = None;
        let word = Span::append(&mut self.text, word);
        self.tokens.push(TokenData {
            word,
            tag: Span::append(&mut self.text, tag.unwrap_or("")),
        });
    }

    /// Adds a chunk over tokens that come after those of every chunk so far. An empty label is `X`.
    pub fn push_chunk(&mut self, tokens: Range<usize>, label: &str) -> Result<()> {
        let free = self
            .chunks
            .last()
            .map_or(0, |chunk| chunk.tokens.end as usize)..self.len();
        if tokens.is_empty() || tokens.start < free.start || tokens.end > free.end {
            return Err(Error::input(
                format!("a chunk of some tokens in {free:?}"),
                format!("{tokens:?}"),
            ));
        }
        self.add_chunk(tokens, label);
        Ok(())
    }

    /// Replaces the chunks with those that one chunk tag for each token spells, in any [`Scheme`].
    pub fn set_chunk_tags(&mut self, tags: &[impl AsRef<str>]) -> Result<()> {
        if tags.len() != self.len() {
            return Err(Error::input(
                format!("{} chunk tags", self.len()),
                tags.len(),
            ));
        }
        self.clear_chunks();
        self.chunked = true;
        let mut reader = chunk_tags::ChunkReader::default();
        tags.iter().enumerate().try_for_each(|(token, tag)| {
            let field = Span::append(&mut self.text, tag.as_ref());
            reader.read(self, token, field)
        })
    }

    pub(crate) fn add_chunk(&mut self, tokens: Range<usize>, label: &str) {
        let label = Span::append(&mut self.text, if label.is_empty() { "X" } else { label });
        self.chunks.push(ChunkData::new(tokens, label));
        self.chunked = true;
    }

    /// Removes everything, and keeps the memory.
    pub fn clear(&mut self) {
        self.text.clear();
        self.tokens.clear();
        self.rows.clear();
        self.lemmas.clear();
        self.shows_lemmas = false;
        self.extras.clear();
        self.clear_chunks();
        self.raw.clear();
        self.source = None;
        self.tree = None;
        self.index = None;
        self.about = None;
        (self.tabbed, self.retagged) = (false, false);
    }

    /// Removes the tags, so that a decoder predicts them.
    pub fn clear_tags(&mut self) {
        for token in self.tokens.iter_mut() {
            token.tag = Span::default();
        }
        self.retagged = true;
    }

    /// Removes the chunks. A compiler then learns only tags from this sentence.
    pub fn clear_chunks(&mut self) {
        self.chunks.clear();
        self.choices.clear();
        self.constituents = None;
        (self.chunked, self.cost) = (false, None);
    }

    /// Keeps only the chunks whose label passes `keep`, in the alternatives too. Where chunks nest, the
    /// [chunks](Sentence::chunks) become the outermost [constituents](Sentence::constituents) that are kept.
    pub fn retain_chunks(&mut self, keep: impl Fn(&str) -> bool) {
        let lists = self
            .choices
            .iter_mut()
            .map(|choice| &mut choice.chunks)
            .chain(&mut self.constituents);
        for chunks in lists.chain([&mut self.chunks]) {
            chunks.retain(|chunk| keep(&self.text[chunk.label.range()]));
        }
        let Some(constituents) = &self.constituents else {
            return;
        };
        let flat = std::mem::take(&mut self.chunks);
        for constituent in constituents {
            if self
                .chunks
                .last()
                .is_none_or(|last| last.tokens.end <= constituent.tokens.start)
            {
                let same = flat
                    .binary_search_by_key(&constituent.tokens.start, |chunk| chunk.tokens.start)
                    .ok();
                let same = same
                    .map(|at| flat[at])
                    .filter(|chunk| chunk.tokens == constituent.tokens);
                self.chunks.push(same.unwrap_or(*constituent));
            }
        }
    }

    /// The name of the document that a [reader](crate::corpus::Reader) found this sentence in.
    pub fn document(&self) -> Option<&str> {
        self.index.map(|_| self.document.as_str())
    }

    /// The place of this sentence among those of its document, from 0.
    pub fn index(&self) -> Option<usize> {
        self.index
    }

    pub(crate) fn set_document(&mut self, name: &str, index: usize) {
        name.clone_into(&mut self.document);
        self.index = Some(index);
    }

    /// The number of tokens.
    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// Whether there are no tokens.
    pub fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    /// The token at `index`.
    pub fn token(&self, index: usize) -> Option<Token<'_>> {
        (index < self.len()).then_some(Token {
            sentence: self,
            index,
        })
    }

    /// The tokens, in order.
    pub fn tokens(&self) -> impl ExactSizeIterator<Item = Token<'_>> + DoubleEndedIterator {
        (0..self.len()).map(|index| Token {
            sentence: self,
            index,
        })
    }

    /// The chunks, in order. They never overlap.
    pub fn chunks(&self) -> impl ExactSizeIterator<Item = Chunk<'_>> + DoubleEndedIterator {
        self.chunks.iter().map(|&data| Chunk {
            sentence: self,
            data,
        })
    }

    /// The chunks of every level, outer ones first, if the model [nests](crate::Model::nests).
    pub fn constituents(&self) -> impl ExactSizeIterator<Item = Chunk<'_>> + DoubleEndedIterator {
        self.constituents
            .as_deref()
            .unwrap_or(&[])
            .iter()
            .map(|&data| Chunk {
                sentence: self,
                data,
            })
    }

    /// The cost in nats of the path that chunked this sentence, once it is decoded.
    pub fn cost(&self) -> Option<f64> {
        self.cost
    }

    /// The cheapest distinct chunkings, best first, if the decoder was asked for them.
    pub fn alternatives(&self) -> impl ExactSizeIterator<Item = Alternative<'_>> {
        self.choices.iter().map(|choice| Alternative {
            sentence: self,
            choice,
        })
    }

    #[inline]
    pub(crate) fn str(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub(crate) fn word(&self, index: usize) -> &str {
        self.str(self.tokens[index].word)
    }

    /// What the model sees of the token at `index`.
    #[inline]
    pub(crate) fn form(&self, index: usize) -> Span {
        self.raw
            .forms
            .get(index)
            .copied()
            .unwrap_or(self.tokens[index].word)
    }

    /// The part of `text` from the first of `tokens` to the last.
    #[inline]
    pub(crate) fn extent(&self, tokens: Range<usize>) -> Span {
        let one = |index: usize| {
            self.raw
                .extents
                .get(index)
                .copied()
                .unwrap_or(self.tokens[index].word)
        };
        Span {
            start: one(tokens.start).start,
            end: one(tokens.end - 1).end,
        }
    }

    /// The tag at `index`, or the empty string.
    pub(crate) fn tag(&self, index: usize) -> &str {
        self.str(self.tokens[index].tag)
    }

    pub(crate) fn set_tag(&mut self, index: usize, tag: &str) {
        self.tokens[index].tag = Span::append(&mut self.text, tag);
    }

    /// Whether there are tokens and all have tags.
    pub(crate) fn is_tagged(&self) -> bool {
        !self.is_empty() && self.tokens.iter().all(|token| !token.tag.is_empty())
    }

    /// The sentence as runs of tokens: each chunk with its label, and each other token alone with none.
    pub(crate) fn segments(&self) -> impl Iterator<Item = (Range<usize>, Option<&str>)> {
        let mut chunks = self.chunks.iter().peekable();
        let mut at = 0;
        std::iter::from_fn(move || {
            let chunk = chunks.next_if(|chunk| chunk.tokens.start as usize == at);
            let tokens = chunk.map_or(at..at + 1, |chunk| chunk.tokens.range());
            at = tokens.end;
            (tokens.start < self.len()).then(|| (tokens, chunk.map(|chunk| self.str(chunk.label))))
        })
    }

    /// The fields in `column`, counted from 0, of the `conll` rows that this sentence was read from.
    pub(crate) fn column(&self, column: usize) -> Option<Vec<&str>> {
        let separator = if self.tabbed { '\t' } else { ' ' };
        let fields = self
            .rows
            .iter()
            .map(|row| self.str(row.line).split(separator).nth(column));
        fields
            .collect::<Option<_>>()
            .filter(|_| self.source == Some(Layout::Conll))
    }
}

/// Sentences are equal when their words, tags and chunks are.
impl PartialEq for Sentence {
    fn eq(&self, other: &Sentence) -> bool {
        let same =
            |index| self.word(index) == other.word(index) && self.tag(index) == other.tag(index);
        self.len() == other.len()
            && (0..self.len()).all(same)
            && self.segments().eq(other.segments())
    }
}
