//! The one driver: it runs any [`Extractor`] over any input, on every core and in constant memory.
//!
//! One thread cuts the inputs into parts. Any thread turns a part into results, and the caller takes those in input
//! order, so they are the same at any number of threads.

mod extractor;
mod jobs;
mod languages;
mod sections;
mod threads;
mod worker;

use std::sync::{Mutex, PoisonError};

pub(crate) use extractor::{Extractor, Found, Section, Source};
use jobs::{Jobs, Task};
use languages::Extractors;
pub(crate) use languages::Maker;
use worker::{Done, Worker};

use crate::document::Document;
use crate::error::Result;
use crate::formats::{File, Input, Inputs, OnError, Reader};
use crate::model::{Model, UnknownTags};

pub(crate) struct Driver<'d> {
    pub reader: &'d Reader,
    /// The model whose language the text is split by. Without one, that is each document's own.
    pub model: Option<&'d Model>,
    /// 0 is one for each core.
    pub threads: usize,
}

/// Adds a record to the results of its part, on whichever thread found it.
pub(crate) type Prepare<'p, R, O> = &'p (dyn Fn(R, Source, &mut O) + Sync);

impl Driver<'_> {
    /// Gives every sentence of `inputs` to an extractor, its records to `prepare`, and what that makes to `take`.
    /// Returns how many files, or parts of them, could not be read.
    pub fn run<E: Extractor, O: Default + Send>(
        &self,
        inputs: Vec<Input>,
        extractor: Maker<E>,
        prepare: Prepare<E::Record, O>,
        take: &mut dyn FnMut(O) -> Result<()>,
    ) -> Result<usize> {
        let is_by_language = self.model.is_some_and(|model| model.is_by_language);
        let new_worker = || {
            Result::Ok(Worker::new(
                Extractors::new(extractor, is_by_language)?,
                prepare,
                self.reader,
            ))
        };
        let mut own = new_worker()?;
        let model = self
            .model
            .filter(|_| own.extractors.first().decoder().is_some());
        let reader = self.splitting_reader(model.is_some());
        let Inputs {
            waiting,
            report,
            stopped,
        } = Inputs::new(&reader, inputs, OnError::GoOn);
        let idle = Mutex::new(Vec::new());
        let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        let work = |tasks: Vec<Task>| {
            let spare = idle().pop();
            let mut worker = spare.map_or_else(new_worker, Ok)?;
            let done = Vec::from_iter(tasks.into_iter().map(|task| worker.work(task)));
            idle().push(worker);
            // An interruption ends the run, where any other failure loses only its file.
            reader.check_for_interruption()?;
            Ok(done)
        };
        let mut sink = Sink {
            worker: own,
            model,
            keeps_going: reader.keep_going,
            failed_file: None,
            file_tags: UnknownTags::default(),
            all_tags: UnknownTags::default(),
        };
        threads::map_in_order(
            self.threads,
            &stopped,
            Jobs::new(waiting),
            work,
            |all_done: Result<Vec<_>>| {
                all_done?
                    .into_iter()
                    .try_for_each(|done| sink.take(done, take))
            },
        )?;
        if let Some(warning) = sink.all_tags.warning() {
            reader.warn(warning);
        }
        report.finish()
    }

    /// The reader, which splits raw text as its language needs.
    fn splitting_reader(&self, runs_model: bool) -> Reader {
        let Some(model) = self.model else {
            return self.reader.clone().by_language();
        };
        let mut reader = self.reader.clone().split_by(model.text_rules().clone());
        if reader.settings.language.is_some() {
            reader
        } else if model.is_by_language {
            reader.by_language()
        } else {
            reader.settings.language = model.language_code();
            reader.settings.checks_language = runs_model && model.has_language();
            reader
        }
    }
}

impl Reader {
    fn check_for_interruption(&self) -> Result<()> {
        if self
            .is_stopped
            .as_ref()
            .is_some_and(|is_stopped| is_stopped())
        {
            Err(std::io::Error::other("interrupted").into())
        } else {
            Ok(())
        }
    }

    /// Splits each document of raw text as the [built-in](Model::built_in) model of its language does, and not all as English.
    /// Commands and pipelines see to that themselves.
    pub fn by_language(self) -> Reader {
        let rules_of = |code: &str| match code {
            "en" => None,
            code => Some(Model::built_in(code).ok()?.text_rules().clone()),
        };
        match self.settings.language.map(rules_of) {
            Some(Some(rules)) => self.split_by(rules),
            None if !self.settings.wants_whole_text => self.split_by_language(rules_of),
            _ => self,
        }
    }
}

/// The caller's end of a run, which sees every task in order.
struct Sink<'p, E: Extractor, O> {
    worker: Worker<'p, E, O>,
    model: Option<&'p Model>,
    keeps_going: bool,
    /// The last input that could not be read to its end, whose later parts are dropped.
    failed_file: Option<usize>,
    /// The given tags of the file so far, and of the earlier files that got no warning of their own.
    file_tags: UnknownTags,
    all_tags: UnknownTags,
}

impl<E: Extractor, O: Default> Sink<'_, E, O> {
    fn take(
        &mut self,
        mut done: Done<E::Finding, O>,
        take: &mut dyn FnMut(O) -> Result<()>,
    ) -> Result<()> {
        let file = &done.file;
        if self.failed_file == Some(file.number) {
            return Ok(());
        }
        self.file_tags.merge(&done.tags);
        if done.ends_file && done.failure.is_none() {
            done.failure = self.judge_tags(file).err();
        }
        let sections = &mut self.worker.sections;
        sections.extend(done.sections);
        if let Some(error) = done.failure {
            if done.is_strict && !self.keeps_going {
                take(done.results)?;
                return Err(error.in_file(&file.name));
            }
            (self.failed_file, self.file_tags) = (Some(file.number), UnknownTags::default());
            let loss = Some(file.lose(error)?);
            if E::HAS_PASS {
                sections.fail(Document {
                    name: file.document.clone(),
                    loss,
                    ..Document::default()
                });
            }
        } else if done.ends_file {
            sections.end_document();
        }
        self.worker.pass(&mut done.results)?;
        take(done.results)
    }

    /// Tags that the model does not know give one warning, or an error if they are most of a file that the user named.
    fn judge_tags(&mut self, file: &File) -> Result<()> {
        let tags = std::mem::take(&mut self.file_tags);
        match self.model.map_or(Ok(()), |model| tags.check(model)) {
            Ok(()) => self.all_tags.merge(&tags),
            Err(_) if file.is_found => file.warn(
                "expected the model's tags, found mostly others; see `--retag` and `--tag-map`",
            ),
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
