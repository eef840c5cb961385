//! Chunking whole inputs: read, decode and write, on many threads and in constant memory.

mod threads;

use std::io::Write;
use std::num::NonZero;

pub(crate) use threads::{Run, Worker, drain_into};

use crate::decode::Constraints;
use crate::error::{Error, Result, quote};
use crate::formats::{Format, Ids, Input, Reader, Writer};
use crate::layers::Layer;
use crate::model::{Decoder, DecoderSettings, Model};
use crate::sentence::Sentence;

/// The `chunk` and `convert` commands as a library call.
///
/// ```
/// # #[cfg(feature = "english")] {
/// use chunkfst::corpus::{Format, Input, Reader, Writer};
///
/// let input = Input::stream("example", "The cat sat on the mat.".as_bytes());
/// let mut out = Vec::new();
/// chunkfst::Pipeline::new(Reader::new(), Writer::new(Format::Phrases)?)
///     .model(chunkfst::Model::english())
///     .only(["NP"])
///     .run([input], &mut out)?;
/// assert_eq!(out, b"The cat\nthe mat\n");
/// # }
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pipeline<'m> {
    reader: Reader,
    writer: Writer,
    model: Option<&'m Model>,
    threads: usize,
    decoding: DecoderSettings,
}

impl<'m> Pipeline<'m> {
    /// A pipeline that only converts from one format to another, until it is given a model.
    pub fn new(mut reader: Reader, mut writer: Writer) -> Pipeline<'m> {
        reader.wants_whole_text = writer.shows_whole_text();
        let is_taken = |name: &str| {
            [
                "tokens",
                "chunks",
                "constituents",
                "cost",
                "alternatives",
                "entities",
                "entity_alternatives",
                "doc",
                "sentence",
            ]
            .contains(&name)
        };
        let name = |name: &String| {
            if is_taken(name) {
                format!("kept_{name}")
            } else {
                name.clone()
            }
        };
        writer.kept = reader.settings.fields.kept.iter().map(name).collect();
        Pipeline {
            reader,
            writer,
            model: None,
            threads: 0,
            decoding: DecoderSettings {
                is_lenient: true,
                ..DecoderSettings::default()
            },
        }
    }

    /// Decodes each sentence with `model`.
    pub fn model(mut self, model: &'m Model) -> Self {
        self.model = Some(model);
        self.reader = self.reader.language(model.spelling(), model.has_language());
        self.reader.settings.skip_chunks = true;
        self
    }

    /// Sets the number of threads. The default, 0, is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// See [`Decoder::retag`].
    pub fn retag(mut self, retag: bool) -> Self {
        self.decoding.retag = retag;
        self
    }

    /// See [`Decoder::n_best`].
    pub fn n_best(mut self, n: usize) -> Self {
        self.decoding.extras.n_best = n;
        self
    }

    /// See [`Decoder::confidence`].
    pub fn confidence(mut self, confidence: bool) -> Self {
        self.decoding.extras.confidence = confidence;
        self
    }

    /// See [`Decoder::lemmas`].
    pub fn lemmas(mut self, lemmas: bool) -> Self {
        self.decoding.wanted = self.decoding.wanted.with(Layer::Lemmas, lemmas);
        self
    }

    /// See [`Decoder::entities`]. A format that has one layer of spans then shows those, and `conll` gets a column more.
    pub fn entities(mut self, entities: bool) -> Self {
        self.decoding.wanted = self.decoding.wanted.with(Layer::Entities, entities);
        self
    }

    /// See [`Decoder::parse`].
    pub fn parse(mut self, parse: bool) -> Self {
        self.decoding.parse(parse);
        self
    }

    /// Keeps only the chunks with these labels, or if [entities](Pipeline::entities) are wanted, only those.
    pub fn only(mut self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.decoding.extras.only = Some(labels.into_iter().map(Into::into).collect());
        self
    }

    /// Takes [constraints](Constraints::parse) from this column of `conll` input, counted from 1.
    pub fn constraints(mut self, column: NonZero<usize>) -> Self {
        self.reader.settings.reserved = Some(column.get() - 1);
        self
    }

    /// Reads `inputs` and writes to `out`. Tags that the model does not know give one
    /// [note](Reader::on_note), or an error if they are most of a file.
    pub fn run<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        mut out: impl Write + Send,
    ) -> Result<()> {
        self.check_labels()?;
        let labels = self.labels().into_iter();
        let is_kept = |label: &&str| {
            self.decoding
                .extras
                .only
                .as_ref()
                .is_none_or(|only| only.iter().any(|wanted| wanted == label))
        };
        self.writer.start(labels.filter(is_kept), &mut out)?;
        // A blank line comes before each whole text but the first.
        let mut is_first = self.writer.shows_whole_text();
        let mut ids = Ids::default();
        self.go(inputs, Writer::append, |bytes| {
            if self.writer.format() == Format::Conllu {
                ids.keep_apart(bytes);
            }
            if !bytes.is_empty() && std::mem::take(&mut is_first) && bytes[0] == b'\n' {
                bytes.remove(0);
            }
            drain_into(bytes, &mut out)
        })?;
        self.writer.finish(&mut out)
    }

    /// Like [`run`](Pipeline::run), but calls `each` with the sentences, in order, and writes nothing. They hold
    /// what the writer would show: with `jsonl`, that is everything. An error from `each` ends the run.
    ///
    /// ```
    /// use chunkfst::corpus::{Format, Input, Reader, Writer};
    ///
    /// let input = Input::stream("example", "The cat sat. It slept.".as_bytes());
    /// let mut lengths = Vec::new();
    /// chunkfst::Pipeline::new(Reader::new(), Writer::new(Format::Jsonl)?).read([input], |sentence| {
    ///     lengths.push(sentence.len());
    ///     Ok(())
    /// })?;
    /// assert_eq!(lengths, [4, 3]);
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub fn read<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        mut each: impl FnMut(Sentence) -> Result<()> + Send,
    ) -> Result<()> {
        self.check_labels()?;
        let keep = |_: &mut Writer, sentence: &Sentence, kept: &mut Vec<Sentence>| {
            kept.extend((!sentence.is_empty()).then(|| sentence.clone()));
        };
        self.go(inputs, keep, |kept| kept.drain(..).try_for_each(&mut each))
    }

    /// Gives every decoded sentence to `add`, with a writer of its thread's own, and what that makes to `take`.
    fn go<'a, O: Default + Send>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        add: Add<O>,
        take: impl FnMut(&mut O) -> Result<()> + Send,
    ) -> Result<()> {
        let run = Run {
            reader: &self.reader,
            model: self.model,
            threads: self.threads,
            numbered: self.writer.shows_index(),
        };
        let worker = || Chunker {
            pipeline: self,
            decoder: self.decoder(),
            writer: self.writer.clone(),
            add,
        };
        run.go(inputs, worker, take)
    }

    fn decoder(&self) -> Option<Decoder<'static>> {
        let mut decoder = self.model?.decoder();
        let shows_levels = self.decoding.extras.only.is_some() || self.writer.shows_levels();
        let wanted = self.decoding.wanted.with(Layer::Constituents, shows_levels);
        decoder.settings = DecoderSettings {
            wanted: wanted.with(
                Layer::UniversalTags,
                wanted.has(Layer::UniversalTags) || self.wants_universal_tags(),
            ),
            ..self.decoding.clone()
        };
        Some(decoder)
    }

    /// Whether universal tags are asked for, of a model whose own tags are others.
    fn wants_universal_tags(&self) -> bool {
        self.reader.settings.upos
            && self
                .model
                .is_some_and(|model| model.writes(Layer::UniversalTags))
    }

    /// The labels that `only` may name.
    fn labels(&self) -> Vec<&str> {
        match (self.model, self.decoding.spans()) {
            (Some(model), Layer::Entities) => model.entity_labels().collect(),
            (model, _) => model.into_iter().flat_map(Model::labels).collect(),
        }
    }

    fn check_labels(&self) -> Result<()> {
        self.model
            .iter()
            .try_for_each(|model| self.decoding.check(model))?;
        let (Some(_), Some(only)) = (self.model, &self.decoding.extras.only) else {
            return Ok(());
        };
        let labels = self.labels();
        let (known, unknown): (Vec<_>, Vec<_>) =
            only.iter().partition(|&wanted| labels.contains(&&**wanted));
        let Some(unknown) = unknown.first() else {
            return Ok(());
        };
        let kind = if self.decoding.spans() == Layer::Entities {
            "an entity"
        } else {
            "a chunk"
        };
        let error = Error::usage(
            format!("{kind} label of the model ({})", labels.join(", ")),
            quote(unknown),
        );
        if known.is_empty() {
            return Err(error);
        }
        self.reader.note(error.to_string());
        Ok(())
    }

    fn annotate(&self, decoder: Option<&mut Decoder>, sentence: &mut Sentence) -> Result<()> {
        let is_universal = self.wants_universal_tags();
        if is_universal && sentence.came_with_universal_tags() {
            sentence.clear_tags();
        }
        match (
            decoder,
            self.reader
                .settings
                .reserved
                .filter(|_| !sentence.is_empty()),
        ) {
            (None, _) => {}
            (Some(decoder), None) => decoder.decode(sentence)?,
            (Some(decoder), Some(column)) => {
                let missing = || {
                    Error::input(
                        format!("constraints in column {} of `conll` input", column + 1),
                        "no such column",
                    )
                };
                let constraints = Constraints::parse(sentence.column(column).ok_or_else(missing)?)?;
                decoder.decode_with(sentence, &constraints)?;
            }
        }
        if let Some(only) = &self.decoding.extras.only {
            let keep = |label: &str| only.iter().any(|wanted| wanted == label);
            match self.decoding.spans() {
                Layer::Entities => sentence.retain_entities(keep),
                _ => sentence.retain_chunks(keep),
            }
        }
        if is_universal && self.writer.format() != Format::Conllu {
            sentence.show_universal_tags();
        }
        Ok(())
    }
}

type Add<O> = fn(&mut Writer, &Sentence, &mut O);

/// One thread of a pipeline.
struct Chunker<'p, O> {
    pipeline: &'p Pipeline<'p>,
    decoder: Option<Decoder<'static>>,
    writer: Writer,
    add: Add<O>,
}

impl<O: Default + Send> Worker for Chunker<'_, O> {
    type Out = O;

    fn add(&mut self, sentence: &mut Sentence, out: &mut O) -> Result<()> {
        self.pipeline.annotate(self.decoder.as_mut(), sentence)?;
        (self.add)(&mut self.writer, sentence, out);
        Ok(())
    }

    fn decoder(&mut self) -> Option<&mut Decoder<'static>> {
        self.decoder.as_mut()
    }
}
