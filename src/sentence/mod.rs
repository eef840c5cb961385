//! The sentence: what readers make, the decoder annotates and writers print.
//!
//! All its strings are spans of one buffer, so a reused sentence allocates nothing.

pub(crate) mod chunk_tags;
pub(crate) mod dependencies;
mod dependency_dot;
mod echo;
mod entities;
mod heads;
mod layers;
mod origin;
mod places;
pub(crate) mod tree;
pub(crate) mod tree_chunks;
mod tree_dot;
mod views;

use std::ops::Range;

pub use chunk_tags::Scheme;
use echo::Echo;
pub(crate) use echo::{Layout, Row};
pub use heads::HeadRules;
use layers::Layers;
pub(crate) use layers::{Choice, ChunkData};
pub(crate) use origin::{About, Kept, Offset};
use origin::{Origin, Raw};
pub(crate) use places::covered;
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
    pub(crate) layers: Layers,
    pub(crate) raw: Raw,
    pub(crate) origin: Origin,
    pub(crate) echo: Echo,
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
        self.layers.lemmas.clear();
        self.layers.shows_lemmas = false;
        self.echo.source = None;
        self.layers.tree = None;
        self.layers.clear_entities_and_tree();
        let word = Span::append(&mut self.text, word);
        self.tokens.push(TokenData {
            word,
            tag: Span::append(&mut self.text, tag.unwrap_or("")),
        });
    }

    /// Adds a chunk over tokens that come after those of every chunk so far. An empty label is `X`.
    pub fn push_chunk(&mut self, tokens: Range<usize>, label: &str) -> Result<()> {
        let free = self
            .layers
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
        self.layers.chunked = true;
        let mut reader = chunk_tags::ChunkReader::default();
        tags.iter().enumerate().try_for_each(|(token, tag)| {
            let field = Span::append(&mut self.text, tag.as_ref());
            reader.read(self, token, field)
        })
    }

    pub(crate) fn add_chunk(&mut self, tokens: Range<usize>, label: &str) {
        let label = Span::append(&mut self.text, if label.is_empty() { "X" } else { label });
        self.layers.chunks.push(ChunkData::new(tokens, label));
        self.layers.chunked = true;
    }

    /// Removes everything, and keeps the memory.
    pub fn clear(&mut self) {
        self.text.clear();
        self.tokens.clear();
        self.echo.rows.clear();
        self.layers.lemmas.clear();
        self.layers.shows_lemmas = false;
        self.echo.extras.clear();
        self.clear_chunks();
        self.raw.clear();
        self.echo.source = None;
        self.layers.tree = None;
        self.layers.clear_entities_and_tree();
        self.origin.index = None;
        self.origin.about = None;
        (self.echo.tabbed, self.echo.retagged) = (false, false);
    }

    /// Removes the tags, so that a decoder predicts them.
    pub fn clear_tags(&mut self) {
        for token in self.tokens.iter_mut() {
            token.tag = Span::default();
        }
        self.echo.retagged = true;
    }

    /// Removes the chunks. A compiler then learns only tags from this sentence.
    pub fn clear_chunks(&mut self) {
        self.layers.chunks.clear();
        self.layers.choices.clear();
        self.layers.constituents = None;
        (self.layers.chunked, self.layers.cost) = (false, None);
    }

    /// Keeps only the chunks whose label passes `keep`, in the alternatives too. Where chunks nest, the
    /// [chunks](Sentence::chunks) become the outermost [constituents](Sentence::constituents) that are kept.
    pub fn retain_chunks(&mut self, keep: impl Fn(&str) -> bool) {
        let lists = self
            .layers
            .choices
            .iter_mut()
            .map(|choice| &mut choice.chunks)
            .chain(&mut self.layers.constituents);
        for chunks in lists.chain([&mut self.layers.chunks]) {
            chunks.retain(|chunk| keep(&self.text[chunk.label.range()]));
        }
        let Some(constituents) = &self.layers.constituents else {
            return;
        };
        let flat = std::mem::take(&mut self.layers.chunks);
        for constituent in constituents {
            if self
                .layers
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
                self.layers.chunks.push(same.unwrap_or(*constituent));
            }
        }
    }

    /// The name of the document that a [reader](crate::corpus::Reader) found this sentence in.
    pub fn document(&self) -> Option<&str> {
        self.origin.index.map(|_| self.origin.document.as_str())
    }

    /// The place of this sentence among those of its document, from 0.
    pub fn index(&self) -> Option<usize> {
        self.origin.index
    }

    pub(crate) fn set_document(&mut self, name: &str, index: usize) {
        name.clone_into(&mut self.origin.document);
        self.origin.index = Some(index);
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
        self.layers.chunks.iter().map(|&data| Chunk {
            sentence: self,
            data,
        })
    }

    /// The chunks of every level, outer ones first, if the model [nests](crate::Model::nests).
    pub fn constituents(&self) -> impl ExactSizeIterator<Item = Chunk<'_>> + DoubleEndedIterator {
        self.layers
            .constituents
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
        self.layers.cost
    }

    /// The cheapest distinct chunkings, best first, if the decoder was asked for them.
    pub fn alternatives(&self) -> impl ExactSizeIterator<Item = Alternative<'_>> {
        self.layers.choices.iter().map(|choice| Alternative {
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
        let mut chunks = self.layers.chunks.iter().peekable();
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
        let separator = if self.echo.tabbed { '\t' } else { ' ' };
        let fields = self
            .echo
            .rows
            .iter()
            .map(|row| self.str(row.line).split(separator).nth(column));
        fields
            .collect::<Option<_>>()
            .filter(|_| self.echo.source == Some(Layout::Conll))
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
