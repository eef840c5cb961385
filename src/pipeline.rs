//! Chunking whole inputs: read, decode and write, on many threads and in constant memory.

use crate::formats::page::Provenance;
use std::io::Write;
use std::num::NonZero;
use std::sync::Once;

use crate::driver::{Driver, Extractor, Found, Prepare};

use crate::decode::Constraints;
use crate::error::{Error, Result, quote};
use crate::formats::{Format, Ids, Input, Reader, Writer};
use crate::layers::{self, Layer, LayerSet, Request};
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
pub struct Pipeline {
    reader: Reader,
    writer: Writer,
    model: Option<Model>,
    threads: usize,
    decoding: DecoderSettings,
}

impl Pipeline {
    /// A pipeline that only converts from one format to another, until it is given a model.
    pub fn new(mut reader: Reader, mut writer: Writer) -> Pipeline {
        reader.settings.wants_whole_text = writer.shows_whole_text();
        reader.settings.skip_indices = !writer.shows_index();
        let is_taken = |name: &str| {
            let is_spans =
                |layer: &Layer| layer.has_spans() && layer.declaration().field == Some(name);
            Layer::ALL.iter().any(is_spans)
                || name.ends_with("alternatives")
                || ["tokens", "cost", "doc", "sentence"].contains(&name)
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
    pub fn model(mut self, model: &Model) -> Self {
        self.model = Some(model.clone());
        self.writer.upos |= self.reader.settings.upos;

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
    pub fn lemmas(self, lemmas: bool) -> Self {
        self.request(&layers::LEMMAS, lemmas)
    }

    /// See [`Decoder::entities`]. A format that has one layer of spans then shows those, and `conll` gets a column more.
    pub fn entities(self, entities: bool) -> Self {
        self.request(&layers::ENTITIES, entities)
    }

    /// See [`Decoder::parse`].
    pub fn parse(self, parse: bool) -> Self {
        self.request(&layers::PARSE, parse)
    }

    /// See [`Decoder::features`].
    pub fn features(self, features: bool) -> Self {
        self.request(&layers::FEATURES, features)
    }

    /// See [`Decoder::request`].
    pub fn request(mut self, request: &Request, is_wanted: bool) -> Self {
        self.decoding.request(request, is_wanted);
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

    /// Reads `inputs` and writes to `out`. Tags that the model does not know give one [warning](Reader::on_warning), or
    /// an error if they are most of a file. If some documents cannot be read, all the rest is written before the
    /// [error](crate::ErrorKind::Incomplete).
    pub fn run<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        mut out: impl Write,
    ) -> Result<()> {
        let inputs = Vec::from_iter(inputs);
        let mut writer = self.writer.clone();
        if writer.format() == Format::Html {
            writer.provenance = Provenance::new(&inputs, &self.reader.options);
        }
        let model = self.own_model()?;
        let labels = model.iter().flat_map(|model| self.labels(model));
        writer.start(labels.filter(|label| self.keeps(label)), &mut out)?;
        // A blank line comes before each whole text but the first.
        let mut is_first = self.writer.shows_whole_text();
        let mut ids = Ids::default();
        let write = |writer: &mut Writer, sentence: &Sentence| {
            let mut bytes = Vec::with_capacity(4 * sentence.text.len());
            writer.append(sentence, &mut bytes);
            bytes
        };
        let append = |bytes: Vec<u8>, _: crate::driver::Source, all: &mut Vec<u8>| {
            all.extend_from_slice(&bytes)
        };
        let losses = self.drive(inputs, &writer, write, &append, &mut |mut bytes| {
            if self.writer.format() == Format::Conllu {
                ids.keep_apart(&mut bytes);
            }
            if !bytes.is_empty() && std::mem::take(&mut is_first) && bytes[0] == b'\n' {
                bytes.remove(0);
            }
            // Results are written at once, so that a reader of a pipe need not wait.
            out.write_all(&bytes)?;
            Ok(out.flush()?)
        })?;
        self.writer.finish(&mut out)?;
        self.reader.verdict(losses)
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
        mut each: impl FnMut(Sentence) -> Result<()>,
    ) -> Result<()> {
        let keep = |sentence: Sentence, _: crate::driver::Source, kept: &mut Vec<Sentence>| {
            kept.push(sentence)
        };
        let losses = self.drive(
            inputs,
            &self.writer,
            |_, sentence| sentence.clone(),
            &keep,
            &mut |kept| {
                kept.into_iter()
                    .filter(|sentence| !sentence.is_empty())
                    .try_for_each(&mut each)
            },
        )?;
        self.reader.verdict(losses)
    }

    /// Makes a record of every decoded sentence with `make`, and runs the driver on those.
    fn drive<'a, R: Send, O: Default + Send>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        writer: &Writer,
        make: fn(&mut Writer, &Sentence) -> R,
        prepare: Prepare<R, O>,
        take: &mut dyn FnMut(O) -> Result<()>,
    ) -> Result<usize> {
        let own = self.own_model()?;
        let driver = Driver {
            reader: &self.reader,
            model: own.as_ref(),
            threads: self.threads,
        };
        let warned = Once::new();
        let chunker = |model: Option<&Model>| {
            let model = model.or(own.as_ref());
            if let Some(warning) = model
                .map(|model| self.check_labels(model))
                .transpose()?
                .flatten()
            {
                warned.call_once(|| self.reader.warn(warning));
            }
            let mut writer = writer.clone();
            writer.upos |= model.is_some_and(Model::has_universal_tags);
            Ok(Chunker {
                pipeline: self,
                decoder: model.map(|model| self.decoder(model)),
                writer,
                make,
            })
        };
        driver.run(inputs.into_iter().collect(), &chunker, prepare, take)
    }

    fn own_model(&self) -> Result<Option<Model>> {
        self.model
            .as_ref()
            .map(|model| model.for_language(self.reader.settings.language))
            .transpose()
    }

    fn decoder(&self, model: &Model) -> Decoder {
        let mut settings = self.decoding.clone();
        let shows_levels = settings.extras.only.is_some() || self.writer.shows_levels();
        settings.wanted = settings
            .wanted
            .with(Layer::Constituents, shows_levels)
            .union(self.writer.needs(model));
        model.decoder_with(settings)
    }

    /// The labels that `only` may name.
    fn labels<'m>(&self, model: &'m Model) -> Vec<&'m str> {
        match self.decoding.focus() {
            Layer::Chunks => model.labels().collect(),
            layer => model.labels_of(layer).collect(),
        }
    }

    fn keeps(&self, label: &str) -> bool {
        let only = self.decoding.extras.only.as_ref();
        only.is_none_or(|only| only.iter().any(|wanted| wanted == label))
    }

    /// The warning for a label that `model` lacks, or an error if `only` names no other.
    fn check_labels(&self, model: &Model) -> Result<Option<String>> {
        self.decoding.check(model, LayerSet::default())?;
        let labels = self.labels(model);
        let only = self.decoding.extras.only.iter().flatten();
        let (known, unknown): (Vec<_>, Vec<_>) =
            only.partition(|wanted| labels.contains(&wanted.as_str()));
        let Some(unknown) = unknown.first() else {
            return Ok(None);
        };
        let kind = self
            .decoding
            .focus()
            .declaration()
            .condition
            .unwrap_or("span");
        let error = Error::usage(
            format!("one of the model's {kind} labels ({})", labels.join(", ")),
            quote(unknown),
        );
        if known.is_empty() {
            return Err(error);
        }
        Ok(Some(error.to_string()))
    }

    /// The constraints that `sentence` has in the column for those.
    fn constraints_of(&self, sentence: &Sentence) -> Result<Constraints> {
        let Some(column) = self
            .reader
            .settings
            .reserved
            .filter(|_| !sentence.is_empty())
        else {
            return Ok(Constraints::new());
        };
        let missing = || {
            Error::input(
                format!("constraints in column {} of `conll` input", column + 1),
                "no such column",
            )
        };
        Constraints::parse(sentence.column(column).ok_or_else(missing)?)
    }
}

/// One thread of a pipeline.
struct Chunker<'p, R> {
    pipeline: &'p Pipeline,
    decoder: Option<Decoder>,
    writer: Writer,
    make: fn(&mut Writer, &Sentence) -> R,
}

impl<R: Send> Extractor for Chunker<'_, R> {
    type Record = R;
    type Finding = ();
    const TAKES_EMPTY_SENTENCES: bool = true;

    fn decoder(&mut self) -> Option<&mut Decoder> {
        self.decoder.as_mut()
    }

    fn sentence(&mut self, sentence: &mut Sentence, found: &mut Found<Self>) -> Result<()> {
        let pipeline = self.pipeline;
        if let Some(decoder) = &mut self.decoder {
            decoder.decode_with(sentence, &pipeline.constraints_of(sentence)?)?;
        }
        if pipeline.decoding.extras.only.is_some() {
            sentence.retain_spans(pipeline.decoding.focus(), &|label| pipeline.keeps(label));
        }
        found.records.push((self.make)(&mut self.writer, sentence));
        Ok(())
    }
}
