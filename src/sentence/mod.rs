//! The sentence: what readers make, the decoder annotates and writers print.
//!
//! All its strings are spans of one buffer, so a reused sentence allocates nothing.

pub(crate) mod chunk_tags;
pub(crate) mod dependencies;
mod dependency_dot;
mod echo;
mod heads;
mod layers;
mod origin;
mod places;
mod spans;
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
pub(crate) use origin::Offset;
use origin::{Origin, Raw};
pub(crate) use places::{covered, ends};
pub(crate) use tree::Tree;
pub use views::{Alternative, Chunk, LayerValues, Token};

use crate::layers::{Layer, LayerSet, Shape};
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
    /// The phrase structure that a treebank gives.
    pub(crate) tree: Option<Tree>,
    /// The rules for the heads of its chunks, which are those of the model that decoded it.
    pub(crate) head_rules: Option<HeadRules>,
    /// Whether its constituents make a full parse, whose root is no constituent of its own.
    pub(crate) is_parse: bool,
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
        self.echo.source = None;
        self.tree = None;
        self.layers
            .retain(LayerSet::of(&[Layer::Chunks, Layer::Constituents]));
        let word = Span::append(&mut self.text, word);
        self.tokens.push(TokenData {
            word,
            tag: Span::append(&mut self.text, tag.unwrap_or("")),
        });
    }

    /// Removes everything, and keeps the memory.
    pub fn clear(&mut self) {
        self.text.clear();
        self.tokens.clear();
        self.echo.rows.clear();
        self.echo.extras.clear();
        self.echo.source = None;
        self.layers.retain(LayerSet::default());
        self.raw.clear();
        self.tree = None;
        self.origin.document = None;
        (self.echo.tabbed, self.echo.retagged) = (false, false);
    }

    /// Removes the tags, so that a decoder predicts them.
    pub fn clear_tags(&mut self) {
        for token in self.tokens.iter_mut() {
            token.tag = Span::default();
        }
        self.echo.retagged = true;
    }

    /// The name of the document that a [reader](crate::corpus::Reader) found this sentence in.
    pub fn document(&self) -> Option<&str> {
        Some(&self.origin.document.as_ref()?.name)
    }

    /// The place of this sentence among those of its document, from 0.
    pub fn index(&self) -> Option<usize> {
        self.origin.document.as_ref().map(|_| self.origin.index)
    }

    /// The name of its document, as a record has it.
    pub(crate) fn doc(&self) -> String {
        self.document().unwrap_or("").to_owned()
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

    /// The values of the layer whose key in `jsonl` is `field`, if the sentence has that layer.
    pub fn layer(&self, field: &str) -> Option<LayerValues<'_>> {
        let layer = Layer::find(|layer| layer.field == Some(field))
            .filter(|&layer| self.layers.has(layer))?;
        let tokens = 0..self.len();
        Some(match layer.declaration().shape {
            Shape::Labels => {
                LayerValues::Labels(tokens.map(|index| self.label(layer, index)).collect())
            }
            Shape::Spans => LayerValues::Spans(self.spans(layer).collect()),
            Shape::Heads(_) => {
                LayerValues::Heads(tokens.map(|index| self.head(layer, index)).collect())
            }
        })
    }

    /// The label that `layer` gives the token at `index`.
    #[inline]
    pub(crate) fn label(&self, layer: Layer, index: usize) -> Option<&str> {
        let label = if layer == Layer::Tags {
            self.tokens[index].tag
        } else {
            *self.layers.labels(layer).get(index)?
        };
        Some(self.str(label)).filter(|label| !label.is_empty())
    }

    /// The head that `layer` gives the token at `index`.
    pub(crate) fn head(&self, layer: Layer, index: usize) -> Option<usize> {
        self.layers
            .heads(layer)
            .get(index)?
            .map(|head| head as usize)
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
