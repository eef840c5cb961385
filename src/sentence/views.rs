//! Borrowed views of a sentence's tokens, chunks and alternatives.

use crate::layers::Layer;
use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::{Choice, ChunkData, HeadRules, Sentence};

/// One [layer](Sentence::layer) of a sentence.
#[derive(Debug)]
pub enum LayerValues<'s> {
    /// The label of each token.
    Labels(Vec<Option<&'s str>>),
    /// Labelled runs of tokens.
    Spans(Vec<Chunk<'s>>),
    /// The head of each token. The root has none.
    Heads(Vec<Option<usize>>),
}

/// One token of a [`Sentence`].
#[derive(Clone, Copy)]
pub struct Token<'s> {
    pub(crate) sentence: &'s Sentence,
    pub(crate) index: usize,
}

impl<'s> Token<'s> {
    /// The word as it stood in the input.
    pub fn text(&self) -> &'s str {
        self.sentence.word(self.index)
    }

    /// The word as a model sees it. In raw text that is without ligatures, invisible characters and line breaks.
    pub fn normal_form(&self) -> &'s str {
        self.sentence.str(self.sentence.form(self.index))
    }

    /// The part-of-speech tag, if there is one.
    pub fn tag(&self) -> Option<&'s str> {
        Some(self.sentence.tag(self.index)).filter(|tag| !tag.is_empty())
    }

    /// The dictionary form, if the decoder was [asked](crate::Decoder::lemmas) for it or `conllu` input had it.
    pub fn lemma(&self) -> Option<&'s str> {
        self.sentence.label(Layer::Lemmas, self.index)
    }

    /// The tag of Universal Dependencies, such as `NOUN`, if the decoder was asked to [parse](crate::Decoder::parse).
    pub fn universal_tag(&self) -> Option<&'s str> {
        self.sentence.label(Layer::UniversalTags, self.index)
    }

    /// Its features of Universal Dependencies, such as `Number=Plur|Person=3`, if they were [asked for](crate::Decoder::features) and it has any.
    pub fn features(&self) -> Option<&'s str> {
        self.sentence.label(Layer::Features, self.index)
    }

    /// The index of the token that this one depends on. The root has none, nor has a sentence that was not parsed.
    pub fn head(&self) -> Option<usize> {
        self.sentence.head(Layer::Heads, self.index)
    }

    /// How it depends on its [head](Token::head), such as `nsubj`, if the sentence was parsed.
    pub fn relation(&self) -> Option<&'s str> {
        self.sentence.label(Layer::Relations, self.index)
    }

    /// The token's code points in the raw text that it came from, as `jsonl` counts them.
    pub fn characters(&self) -> Option<Range<usize>> {
        self.sentence.characters_of(self.index..self.index + 1)
    }

    /// The token's bytes in the raw text that it came from, if it came from raw text.
    pub fn range(&self) -> Option<Range<usize>> {
        self.sentence.bytes_of(self.index..self.index + 1)
    }
}

/// One chunk of a [`Sentence`].
#[derive(Clone, Copy)]
pub struct Chunk<'s> {
    pub(crate) sentence: &'s Sentence,
    pub(crate) data: ChunkData,
}

impl<'s> Chunk<'s> {
    /// The category, such as `NP`; `X` if the model has none.
    pub fn label(&self) -> &'s str {
        self.sentence.str(self.data.label)
    }

    /// The indices of the chunk's tokens in the sentence.
    pub fn tokens(&self) -> Range<usize> {
        self.data.tokens.range()
    }

    /// The index in the sentence of the chunk's head, by the model's [`HeadRules`].
    pub fn head(&self) -> usize {
        let rules = self
            .sentence
            .head_rules
            .as_ref()
            .unwrap_or_else(|| HeadRules::standard());
        self.data.head.map_or_else(
            || rules.head(self.sentence, self.tokens(), self.label()),
            |head| head as usize,
        )
    }

    /// The chunk's slice of the raw text, or else its words with spaces between them.
    pub fn text(&self) -> Cow<'s, str> {
        self.sentence.text_of(self.tokens())
    }

    /// The chunk's bytes in the raw text that it came from, if it came from raw text.
    pub fn range(&self) -> Option<Range<usize>> {
        self.sentence.bytes_of(self.tokens())
    }

    /// The probability of exactly this chunk under the model, if the decoder was asked for it.
    pub fn confidence(&self) -> Option<f64> {
        self.data.confidence.map(f64::from)
    }
}

/// One of the cheapest chunkings of a [`Sentence`].
#[derive(Clone, Copy)]
pub struct Alternative<'s> {
    pub(crate) sentence: &'s Sentence,
    pub(crate) choice: &'s Choice,
}

impl<'s> Alternative<'s> {
    /// The chunks, in order.
    pub fn chunks(&self) -> impl ExactSizeIterator<Item = Chunk<'s>> + use<'s> {
        let sentence = self.sentence;
        self.choice
            .chunks
            .iter()
            .map(move |&data| Chunk { sentence, data })
    }

    /// The cost in nats of the cheapest path that gives these chunks.
    pub fn cost(&self) -> f64 {
        self.choice.cost
    }

    /// The probability of that path, if the decoder was asked for [confidence](crate::Decoder::confidence).
    pub fn probability(&self) -> Option<f64> {
        self.choice.probability
    }
}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Token")
            .field("text", &self.text())
            .field("tag", &self.tag())
            .finish()
    }
}

impl fmt::Debug for Chunk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chunk")
            .field("label", &self.label())
            .field("text", &self.text())
            .finish()
    }
}

impl fmt::Debug for Alternative<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let chunks: Vec<Chunk> = self.chunks().collect();
        f.debug_struct("Alternative")
            .field("chunks", &chunks)
            .field("cost", &self.cost())
            .finish()
    }
}
