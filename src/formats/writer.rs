//! Writing sentences in any writable format.

use crate::layers::{Layer, LayerSet};
use std::io::Write;

use super::corpora::{brackets, conll_writer, conllu_writer};
use super::{Format, jsonl, page, tree_writer};
use crate::error::{Error, Result};
use crate::sentence::{Scheme, Sentence};
use crate::span::Span;

impl Format {
    /// Whether output in this format can show the layers of `request`.
    #[cfg(feature = "cli")]
    pub(crate) fn shows(self, request: &crate::Request) -> bool {
        let layers = request.layers();
        match self {
            Format::Jsonl | Format::Conllu => true,
            Format::Html if layers.has(Layer::Heads) => true,
            _ => self.is_writable() && layers.iter().all(Layer::has_spans),
        }
    }
}

/// Writes sentences in one format. See the [module's example](crate::corpus).
#[derive(Clone, Debug)]
pub struct Writer {
    format: Format,
    scheme: Scheme,
    pub(crate) upos: bool,
    color: bool,
    /// The names of the fields that are kept from a table.
    pub(crate) kept: Vec<String>,
    pub(crate) provenance: page::Provenance,
    chunk_tags: Vec<(u8, Span)>,
    entity_tags: Vec<(u8, Span)>,
    offsets: Vec<std::ops::Range<usize>>,
    /// How many sentences have been written.
    count: usize,
    buffer: Vec<u8>,
}

impl Writer {
    /// A writer of `format`, which must be [writable](Format::is_writable).
    pub fn new(format: Format) -> Result<Writer> {
        if !format.is_writable() {
            return Err(Error::usage("a format that can be written", format));
        }
        let chunk_tags = Vec::new();
        let offsets = Vec::new();
        let buffer = Vec::new();
        Ok(Writer {
            format,
            scheme: Scheme::default(),
            upos: false,
            color: false,
            kept: Vec::new(),
            provenance: Default::default(),
            chunk_tags,
            entity_tags: Vec::new(),
            offsets,
            buffer,
            count: 0,
        })
    }

    /// Sets how `conll` and `conllu` spell chunk tags.
    pub fn scheme(mut self, scheme: Scheme) -> Writer {
        self.scheme = scheme;
        self
    }

    /// Writes universal tags in place of others, where a sentence has both, and makes `conllu` hold its tags in UPOS.
    pub fn upos(mut self, upos: bool) -> Writer {
        self.upos = upos;
        self
    }

    /// Colours `brackets` and `phrases` by chunk label, for a terminal.
    pub fn color(mut self, color: bool) -> Writer {
        self.color = color;
        self
    }

    /// Whether output shows the index of a sentence.
    pub(crate) fn shows_index(&self) -> bool {
        matches!(self.format, Format::Conllu | Format::Jsonl | Format::Html)
    }

    /// Whether output is the text of documents, with no need of sentences.
    pub(crate) fn shows_whole_text(&self) -> bool {
        self.format == Format::Text
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    /// The layers that output needs of `model`, beyond those that were asked for.
    pub(crate) fn needs(&self, model: &crate::Model) -> LayerSet {
        LayerSet::default().with(
            Layer::UniversalTags,
            self.upos && model.writes(Layer::UniversalTags),
        )
    }

    /// Whether output shows constituents.
    pub(crate) fn shows_levels(&self) -> bool {
        matches!(self.format, Format::Jsonl | Format::Trees)
    }

    /// Writes what comes before the first sentence. Only `html` has anything: it gets a switch for each of `labels`.
    pub fn start<'l>(
        &self,
        labels: impl IntoIterator<Item = &'l str>,
        out: &mut impl Write,
    ) -> Result<()> {
        let mut buffer = Vec::new();
        if self.format == Format::Html {
            page::start_chunks(&Vec::from_iter(labels), &self.provenance, &mut buffer);
        }
        Ok(out.write_all(&buffer)?)
    }

    /// Writes what comes after the last sentence.
    pub fn finish(&self, out: &mut impl Write) -> Result<()> {
        Ok(out.write_all(if self.format == Format::Html {
            page::END
        } else {
            b""
        })?)
    }

    /// Writes one sentence. An empty one gives no output.
    pub fn write(&mut self, sentence: &Sentence, out: &mut impl Write) -> Result<()> {
        let mut buffer = std::mem::take(&mut self.buffer);
        buffer.clear();
        self.append(sentence, &mut buffer);
        self.buffer = buffer;
        Ok(out.write_all(&self.buffer)?)
    }

    pub(crate) fn append(&mut self, sentence: &Sentence, out: &mut Vec<u8>) {
        self.count += 1;
        if let Some(mended) = matches!(
            self.format,
            Format::Conll | Format::Brackets | Format::Trees
        )
        .then(|| on_one_line(sentence))
        .flatten()
        {
            return self.append(&mended, out);
        }
        if let Some(mended) = self.color.then(|| without_controls(sentence)).flatten() {
            return self.append(&mended, out);
        }
        let layers = &sentence.layers;
        let shows = |layer| layers.shown().has(layer);
        let has_columns = matches!(self.format, Format::Conll | Format::Conllu);
        if self.upos
            && self.format != Format::Conllu
            && shows(Layer::UniversalTags)
            && has_other_tags(sentence)
        {
            let mut universal = sentence.clone();
            universal.use_universal_tags();
            if !shows(Layer::Heads) {
                universal
                    .layers
                    .remove(LayerSet::of(&[Layer::UniversalTags]));
            }
            return self.append(&universal, out);
        }
        if shows(Layer::Entities) && !has_columns && self.format != Format::Jsonl {
            return self.append(&sentence.with_chunks_from(Layer::Entities), out);
        }
        if has_columns {
            self.scheme
                .spell(sentence, layers.spans(Layer::Chunks), &mut self.chunk_tags);
            self.entity_tags.clear();
            if shows(Layer::Entities) {
                self.scheme.spell(
                    sentence,
                    layers.spans(Layer::Entities),
                    &mut self.entity_tags,
                );
            }
        }
        let tags = [&self.chunk_tags[..], &self.entity_tags];
        match self.format {
            Format::Conll => conll_writer::write(sentence, tags, out),
            Format::Conllu => conllu_writer::write(sentence, tags, self.upos, self.count, out),
            Format::Jsonl => jsonl::write(sentence, &self.kept, &mut self.offsets, out),
            Format::Text => write_text(sentence, out),
            Format::Trees => tree_writer::write(sentence, out),
            Format::Html => page::write(sentence, &self.provenance, out),
            Format::Phrases => write_phrases(sentence, self.color, out),
            _ => brackets::write(sentence, self.color, out),
        }
    }
}

/// `sentence` without the white space inside words that were broken in raw text, if it has any.
fn on_one_line(sentence: &Sentence) -> Option<Sentence> {
    let is_broken = |&index: &usize| {
        sentence
            .word(index)
            .contains(|c: char| c.is_ascii_whitespace())
    };
    let first = (0..sentence.raw.forms.len()).find(is_broken)?;
    let mut mended = sentence.clone();
    for index in (first..sentence.len()).filter(is_broken) {
        let word: String = sentence.word(index).split_ascii_whitespace().collect();
        mended.tokens[index].word = Span::append(&mut mended.text, &word);
    }
    Some(mended)
}

/// `sentence` with no escape character to be taken for one of our colours, if it has any.
fn without_controls(sentence: &Sentence) -> Option<Sentence> {
    sentence.text.contains('\x1b').then(|| Sentence {
        text: sentence.text.replace('\x1b', "\x1a"),
        ..sentence.clone()
    })
}

/// Writes a sentence on a line. One of no tokens holds a piece of a document, unless it is from a corpus.
fn write_text(sentence: &Sentence, out: &mut Vec<u8>) {
    if !sentence.is_empty() {
        out.extend_from_slice(sentence.text_of(0..sentence.len()).as_bytes());
        out.push(b'\n');
    } else if sentence.echo.source.is_none() {
        out.extend_from_slice(sentence.text.as_bytes());
    }
}

/// Writes each chunk's text on a line, with every run of white space as one space.
fn write_phrases(sentence: &Sentence, color: bool, out: &mut Vec<u8>) {
    for chunk in sentence.chunks() {
        if color {
            out.extend_from_slice(&[0x1b, b'[', b'3', brackets::shade(chunk.label()), b'm']);
        }
        for (index, word) in chunk.text().split_whitespace().enumerate() {
            out.extend((index > 0).then_some(b' '));
            out.extend_from_slice(word.as_bytes());
        }
        out.extend_from_slice(if color { b"\x1b[0m\n" } else { b"\n" });
    }
}

/// Whether the tags of `sentence` are other than its universal tags.
fn has_other_tags(sentence: &Sentence) -> bool {
    sentence
        .tokens()
        .any(|token| token.tag() != token.universal_tag())
}
