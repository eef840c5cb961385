//! One run of a command, and the ways in which its records reach the output.

use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use super::distinct::Distinct;
use crate::document::Document;
use crate::driver::{Driver, Extractor, Prepare, Source};
use crate::error::{Error, Result};
use crate::formats::records::{Batch, Columns, Output, Record, RecordFormat};
use crate::formats::{Content, Input, Reader};
use crate::layers::{Layer, LayerSet};
use crate::model::{Decoder, DecoderSettings, LANGUAGES, Model};

/// What a command has built from its options, for every run, by language.
pub(super) type Built = Arc<[OnceLock<Box<dyn Any + Send + Sync>>; LANGUAGES]>;

/// Makes one thread's extractor for the job of one language, or says why the options do not suit that.
pub(super) type Maker<'m, 'j, E> = &'m (dyn Fn(&'j Job) -> Result<E> + Sync);

/// What a command has to work with.
#[derive(Clone)]
pub struct Job {
    pub(crate) model: Model,
    pub(crate) reader: Reader,
    pub(super) threads: usize,
    pub(super) built: Built,
    /// How many files, or parts of them, could not be read so far.
    pub(super) losses: Arc<AtomicUsize>,
    /// The same job with each built-in model, once a document has needed it.
    by_language: Arc<[OnceLock<Job>; LANGUAGES]>,
}

impl Job {
    pub(super) fn new(model: &Model, reader: Reader, threads: usize) -> Job {
        Job {
            model: model.clone(),
            reader,
            threads,
            built: Built::default(),
            losses: Arc::default(),
            by_language: Arc::default(),
        }
    }

    /// The same job with a built-in `model`.
    fn with_model(&self, model: &Model) -> &Job {
        self.by_language[model.language_number()].get_or_init(|| Job {
            model: model.clone(),
            by_language: Arc::default(),
            ..self.clone()
        })
    }

    /// Its own model, or the built-in one whose language has this [number](Model::language_number).
    pub(super) fn model_of(&self, language: usize) -> &Model {
        let other = (language != self.model.language_number())
            .then(|| Model::built_in(Model::LANGUAGES.get(language)?).ok());
        other.flatten().unwrap_or(&self.model)
    }

    /// The same job, which leaves out a page's menus unless the user has said otherwise.
    pub(super) fn on_main_content(&self) -> Job {
        let mut job = self.clone();
        job.reader.settings.content.get_or_insert(Content::Main);
        job
    }

    /// The same job, whose documents also have this `field` after those that are kept.
    pub(super) fn reading(&self, field: Option<&str>) -> Job {
        let mut job = self.clone();
        job.reader
            .settings
            .fields
            .kept
            .extend(field.map(String::from));
        job.reader.unshown_fields += usize::from(field.is_some());
        job
    }

    /// What `build` makes on the first run.
    pub(super) fn built<T: Any + Send + Sync>(
        &self,
        build: impl FnOnce() -> Result<T>,
    ) -> Result<&T> {
        let kept = &self.built[self.model.language_number()];
        if kept.get().is_none() {
            let built = build()?;
            kept.get_or_init(|| Box::new(built));
        }
        let built = kept.get().and_then(|built| built.downcast_ref());
        Ok(built.expect("a job has one command"))
    }

    /// A decoder for these layers, which takes them from the input where that has them.
    pub(super) fn decoder(&self, layers: &[Layer]) -> Decoder {
        self.model
            .decoder_with(DecoderSettings::needing(LayerSet::of(layers)))
    }

    /// A decoder for trees, with the lemmas that the model has. Where its tags say nothing of tense and mood, its features do.
    pub(super) fn parser(&self) -> Decoder {
        let mut decoder = self
            .decoder(&[Layer::Tags])
            .parse(true)
            .lemmas(self.model.has_lemmas());
        if !self.model.has_universal_tags() {
            decoder.settings.included = LayerSet::default();
        }
        decoder
    }

    fn drive<'j, E: Extractor, O: Default + Send>(
        &'j self,
        reader: &Reader,
        inputs: Vec<Input>,
        extractor: Maker<'_, 'j, E>,
        prepare: Prepare<E::Record, O>,
        take: &mut dyn FnMut(O) -> Result<()>,
    ) -> Result<()> {
        let driver = Driver {
            reader,
            model: Some(&self.model),
            threads: self.threads,
        };
        // Threads make their extractors in turn, so that what they share is built once.
        let turn = Mutex::new(());
        let make = |model: Option<&Model>| {
            let _turn = turn.lock();
            extractor(model.map_or(self, |model| self.with_model(model)))
        };
        let losses = driver.run(inputs, &make, prepare, take)?;
        self.losses.fetch_add(losses, Ordering::Relaxed);
        Ok(())
    }

    /// Gives `take` each record of `inputs`, in order.
    pub(super) fn for_each<'j, E: Extractor>(
        &'j self,
        inputs: Vec<Input>,
        extractor: Maker<'_, 'j, E>,
        mut take: impl FnMut(E::Record) -> Result<()>,
    ) -> Result<()> {
        let keep = |record, _: Source, all: &mut Vec<E::Record>| all.push(record);
        self.drive(&self.reader, inputs, extractor, &keep, &mut |all| {
            all.into_iter().try_for_each(&mut take)
        })
    }

    /// The same for counting: `take` also gets each record's document, and the number of that, from 1. Two documents of one name are two.
    pub(super) fn for_each_in_document<'j, E: Extractor, T: Send>(
        &'j self,
        inputs: Vec<Input>,
        extractor: Maker<'_, 'j, E>,
        prepare: impl Fn(E::Record) -> T + Sync,
        mut take: impl FnMut(usize, &Document, T) -> Result<()>,
    ) -> Result<()> {
        self.refuse_context("counts")?;
        let keep = |record, source: Source, all: &mut Vec<_>| {
            all.push((source.document.clone(), prepare(record)))
        };
        let (mut last, mut number) = (Arc::default(), 0);
        self.drive(&self.reader, inputs, extractor, &keep, &mut |all| {
            for (document, prepared) in all {
                number += usize::from(!Arc::ptr_eq(&last, &document));
                take(number, &document, prepared)?;
                last = document;
            }
            Ok(())
        })
    }

    /// Writes the records of `inputs` as they come. The caller finishes `output`.
    pub(super) fn list<'j, E: Extractor<Record: Record>>(
        &'j self,
        mut inputs: Vec<Input>,
        extractor: Maker<'_, 'j, E>,
        own: Columns<E::Record>,
        output: &mut Output,
    ) -> Result<()> {
        let has_sentence = own.fields().iter().any(|field| field.name() == "sentence");
        if !has_sentence {
            self.refuse_context("others")?;
        }
        let has_added_fields = self.reader.context || !self.reader.settings.fields.kept.is_empty();
        if output.format() == Some(RecordFormat::Lines) && has_added_fields {
            let error = Error::usage("a format with fields for `--keep` and `--context`", "lines");
            return Err(error.hint("say `--to tsv`, `--to csv` or `--to jsonl`"));
        }
        // A page shows each record under its sentence.
        let mut reader = self.reader.clone();
        reader.context |= has_sentence && output.format() == Some(RecordFormat::Html);
        let columns = reader.columns_for(&mut inputs, own).start(output)?;
        let add = |record: E::Record, source: Source, batch: &mut Batch| {
            let sentence = reader
                .context
                .then(|| Columns::sentence_of(&record))
                .flatten();
            columns.add(
                &record,
                source.document,
                sentence.and_then(|index| source.context(index)),
                batch,
            );
        };
        self.drive(&reader, inputs, extractor, &add, &mut |mut batch| {
            output.take(&mut batch)
        })
    }

    /// Counts the records of `inputs` by the values of `columns`.
    pub(super) fn count<'j, E: Extractor<Record: Record>>(
        &'j self,
        inputs: Vec<Input>,
        extractor: Maker<'_, 'j, E>,
        columns: Columns<E::Record>,
    ) -> Result<Distinct> {
        let mut distinct = Distinct::new(columns.fields().to_vec());
        let cells = |record: E::Record| Distinct::cells(columns.values(&record));
        self.for_each_in_document(inputs, extractor, cells, |document, _, cells| {
            distinct.add(document, cells);
            Ok(())
        })?;
        Ok(distinct)
    }

    /// An error if the user wants the sentence of each of these `records`, which have none.
    fn refuse_context(&self, records: &str) -> Result<()> {
        if self.reader.context {
            return Err(Error::usage(
                "records of single sentences for `--context`",
                records,
            ));
        }
        Ok(())
    }

    /// An error if the user wants fields of a record's own sentence or document, which `records` do not have.
    pub(super) fn refuse_added_fields(&self, records: &str) -> Result<()> {
        self.refuse_context(records)?;
        if !self.reader.settings.fields.kept.is_empty() {
            let error = Error::usage("records of single documents for `--keep`", records);
            return Err(error.hint("`terms --by` compares the values of a field"));
        }
        Ok(())
    }

    /// An error if something could not be read.
    pub(super) fn verdict(&self) -> Result<()> {
        self.reader.verdict(self.losses.load(Ordering::Relaxed))
    }
}
