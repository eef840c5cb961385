//! One run of a command, and the ways in which its records reach the output.

use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::distinct::Distinct;
use crate::driver::{Driver, Extractor, Prepare, Source};
use crate::error::{Error, Result};
use crate::formats::records::{Batch, Columns, Output, Record, RecordFormat};
use crate::formats::{Content, Input, Reader};
use crate::layers::{Layer, LayerSet};
use crate::model::{Decoder, DecoderSettings, Model};

/// What a command has built from its options, for every run.
pub(super) type Built = Arc<OnceLock<Box<dyn Any + Send + Sync>>>;

/// What a command has to work with.
#[derive(Clone)]
pub struct Job {
    pub(crate) model: Model,
    pub(crate) reader: Reader,
    pub(super) threads: usize,
    pub(super) built: Built,
    /// How many files, or parts of them, could not be read so far.
    pub(super) losses: Arc<AtomicUsize>,
}

impl Job {
    pub(super) fn new(model: &Model, reader: Reader, threads: usize) -> Job {
        Job {
            model: model.clone(),
            reader,
            threads,
            built: Built::default(),
            losses: Arc::default(),
        }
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
        if self.built.get().is_none() {
            let built = build()?;
            self.built.get_or_init(|| Box::new(built));
        }
        let built = self.built.get().and_then(|built| built.downcast_ref());
        Ok(built.expect("a job has one command"))
    }

    /// A decoder for these layers, which takes them from the input where that has them.
    pub(super) fn decoder(&self, layers: &[Layer]) -> Decoder {
        self.model
            .decoder_with(DecoderSettings::needing(LayerSet::of(layers)))
    }

    /// A decoder for trees, with the lemmas and the entities that the model has.
    pub(super) fn parser(&self) -> Decoder {
        self.decoder(&[Layer::Tags])
            .parse(true)
            .lemmas(self.model.has_lemmas())
            .entities(self.model.writes(Layer::Entities))
    }

    pub(super) fn drive<E: Extractor, O: Default + Send>(
        &self,
        inputs: Vec<Input>,
        extractor: &(dyn Fn() -> E + Sync),
        prepare: Prepare<E::Record, O>,
        take: &mut dyn FnMut(O) -> Result<()>,
    ) -> Result<()> {
        let driver = Driver {
            reader: &self.reader,
            model: Some(&self.model),
            threads: self.threads,
        };
        let losses = driver.run(inputs, extractor, prepare, take)?;
        self.losses.fetch_add(losses, Ordering::Relaxed);
        Ok(())
    }

    /// Gives `take` each record of `inputs`, in order.
    pub(super) fn for_each<E: Extractor>(
        &self,
        inputs: Vec<Input>,
        extractor: &(dyn Fn() -> E + Sync),
        mut take: impl FnMut(E::Record) -> Result<()>,
    ) -> Result<()> {
        let keep = |record, _: Source, all: &mut Vec<E::Record>| all.push(record);
        self.drive(inputs, extractor, &keep, &mut |all| {
            all.into_iter().try_for_each(&mut take)
        })
    }

    /// Writes the records of `inputs` as they come. The caller finishes `output`.
    pub(super) fn list<E: Extractor<Record: Record>>(
        &self,
        mut inputs: Vec<Input>,
        extractor: &(dyn Fn() -> E + Sync),
        own: Columns<E::Record>,
        output: &mut Output,
    ) -> Result<()> {
        if self.reader.context && !own.fields().iter().any(|field| field.name() == "sentence") {
            return Err(Error::usage(
                "records of single sentences for `--context`",
                "others",
            ));
        }
        let has_added_fields = self.reader.context || !self.reader.settings.fields.kept.is_empty();
        if output.format() == Some(RecordFormat::Lines) && has_added_fields {
            let error = Error::usage("a format with fields for `--keep` and `--context`", "lines");
            return Err(error.hint("say `--to tsv`, `--to csv` or `--to jsonl`"));
        }
        let columns = self.reader.columns_for(&mut inputs, own).start(output)?;
        let add = |record: E::Record, source: Source, batch: &mut Batch| {
            let sentence = self
                .reader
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
        self.drive(inputs, extractor, &add, &mut |mut batch| {
            output.take(&mut batch)
        })
    }

    /// Counts the records of `inputs` by the values of `columns`.
    pub(super) fn count<E: Extractor<Record: Record>>(
        &self,
        inputs: Vec<Input>,
        extractor: &(dyn Fn() -> E + Sync),
        columns: Columns<E::Record>,
    ) -> Result<Distinct> {
        if self.reader.context {
            return Err(Error::usage(
                "records of single sentences for `--context`",
                "counts",
            ));
        }
        let mut distinct = Distinct::new(columns.fields().to_vec());
        let keep = |record: E::Record, source: Source, all: &mut Vec<_>| {
            all.push((
                source.document.clone(),
                Distinct::cells(columns.values(&record)),
            ));
        };
        self.drive(inputs, extractor, &keep, &mut |all| {
            all.into_iter()
                .for_each(|(document, cells)| distinct.add(&document, cells));
            Ok(())
        })?;
        Ok(distinct)
    }

    /// An error if the user wants fields of a record's own sentence or document, which `records` do not have.
    pub(super) fn refuse_added_fields(&self, records: &str) -> Result<()> {
        if self.reader.context {
            return Err(Error::usage(
                "records of single sentences for `--context`",
                records,
            ));
        }
        if !self.reader.settings.fields.kept.is_empty() {
            let error = Error::usage("records of single documents for `--keep`", records);
            return Err(error.hint("`terms --by` compares the values of a field"));
        }
        Ok(())
    }

    /// Tells the user of a `loss`. One that `is_new` is not among those that the reader has counted.
    pub(super) fn lose(&self, loss: &str, is_new: bool) {
        self.reader.listeners.lose(loss);
        self.losses
            .fetch_add(usize::from(is_new), Ordering::Relaxed);
    }

    /// An error if something could not be read.
    pub(super) fn verdict(&self) -> Result<()> {
        self.reader.verdict(self.losses.load(Ordering::Relaxed))
    }
}
