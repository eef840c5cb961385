//! The one driver: it runs any [`Extractor`] over any input, on every core and in constant memory.
//!
//! One thread cuts the inputs into parts. Any thread turns a part into results, and the caller takes those in input
//! order, so they are the same at any number of threads.

mod extractor;
mod jobs;
mod sections;
mod threads;

use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use extractor::{Extractor, Found, Section, Source};
use jobs::{Jobs, Task};
use sections::Sections;

use crate::document::Document;
use crate::error::{Error, Result};
use crate::formats::{File, Input, Inputs, OnError, Part, Reader};
use crate::model::{Model, UnknownTags};
use crate::sentence::Sentence;

pub(crate) struct Driver<'d> {
    pub reader: &'d Reader,
    /// The model whose language the text is split by. Without one, that is English.
    pub model: Option<&'d Model>,
    /// 0 is one for each core.
    pub threads: usize,
}

/// Adds a record to the results of its part, on whichever thread found it.
pub(crate) type Prepare<'p, R, O> = &'p (dyn Fn(R, Source, &mut O) + Sync);

/// What became of one task.
struct Done<F, O> {
    file: Arc<File>,
    ends_file: bool,
    results: O,
    /// The findings of a document that runs over several parts, which only the caller's thread sees whole.
    sections: Vec<Section<F>>,
    tags: UnknownTags,
    failure: Option<Error>,
    /// Whether a failure ends the run.
    is_strict: bool,
}

impl Driver<'_> {
    /// Gives every sentence of `inputs` to an extractor, its records to `prepare`, and what that makes to `take`.
    /// Returns how many files, or parts of them, could not be read.
    pub fn run<E: Extractor, O: Default + Send>(
        &self,
        inputs: Vec<Input>,
        extractor: &(dyn Fn() -> E + Sync),
        prepare: Prepare<E::Record, O>,
        take: &mut dyn FnMut(O) -> Result<()>,
    ) -> Result<usize> {
        let new_worker = || Worker::new(extractor(), prepare, self.reader.context);
        let mut own = new_worker();
        let model = self.model.filter(|_| own.extractor.decoder().is_some());
        let mut reader = self.reader.clone();
        reader.settings.checks_language = model.is_some_and(Model::has_language);
        if let Some(model) = self.model {
            reader = reader.split_by(model.text_rules().clone());
        }
        let Inputs {
            waiting,
            report,
            stopped,
        } = Inputs::new(&reader, inputs, OnError::GoOn);
        let idle = Mutex::new(Vec::new());
        let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        let work = |tasks: Vec<Task>| {
            let spare = idle().pop();
            let mut worker = spare.unwrap_or_else(new_worker);
            let done = Vec::from_iter(tasks.into_iter().map(|task| worker.work(task)));
            idle().push(worker);
            done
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
            |all_done| {
                all_done
                    .into_iter()
                    .try_for_each(|done| sink.take(done, take))
            },
        )?;
        if let Some(warning) = sink.all_tags.warning() {
            reader.warn(warning);
        }
        report.finish()
    }
}

/// One thread's extractor, with its memory.
struct Worker<'p, E: Extractor, O> {
    extractor: E,
    prepare: Prepare<'p, E::Record, O>,
    sentence: Sentence,
    found: Found<E>,
    sections: Sections<E::Finding>,
    wants_context: bool,
}

impl<'p, E: Extractor, O: Default> Worker<'p, E, O> {
    fn new(extractor: E, prepare: Prepare<'p, E::Record, O>, wants_context: bool) -> Self {
        let found = Found {
            records: Vec::new(),
            findings: Vec::new(),
        };
        Worker {
            extractor,
            prepare,
            sentence: Sentence::new(),
            found,
            sections: Sections::default(),
            wants_context,
        }
    }

    fn work(&mut self, task: Task) -> Done<E::Finding, O> {
        let Task {
            file,
            parts,
            is_whole_file,
        } = task;
        let mut done = Done {
            file,
            ends_file: true,
            results: O::default(),
            sections: Vec::new(),
            tags: UnknownTags::default(),
            failure: None,
            is_strict: false,
        };
        let mut is_whole = true;
        for part in parts() {
            let parsed = part.and_then(|part| {
                is_whole = is_whole_file || part.holds_whole_documents();
                (done.ends_file, done.is_strict) = (part.is_last, part.is_of_named_corpus());
                self.parse(part, &mut done.results)
            });
            if let Err(error) = parsed {
                done.failure = Some(error);
                break;
            }
        }
        if is_whole && done.failure.is_none() {
            self.sections.end_document();
            done.failure = self.pass(&mut done.results).err();
        }
        done.sections = self.sections.take_all();
        if let Some(decoder) = self.extractor.decoder() {
            done.tags = std::mem::take(&mut decoder.unknown);
        }
        done
    }

    fn parse(&mut self, part: Part, results: &mut O) -> Result<()> {
        part.parse(&mut self.sentence, &mut |sentence| {
            if !sentence.is_empty() || E::TAKES_EMPTY_SENTENCES {
                self.extractor.sentence(sentence, &mut self.found)?;
            }
            let Some(document) = &sentence.origin.document else {
                return Ok(());
            };
            let wants_context = self.wants_context
                && !(self.found.records.is_empty() && self.found.findings.is_empty());
            let context = wants_context.then(|| (sentence.origin.index, sentence.plain_text()));
            for record in self.found.records.drain(..) {
                (self.prepare)(
                    record,
                    Source {
                        document,
                        contexts: context.as_slice(),
                    },
                    results,
                );
            }
            if E::HAS_PASS {
                let section = self.sections.open(document, sentence.origin.index);
                section.findings.append(&mut self.found.findings);
                section.contexts.extend(context);
            }
            Ok(())
        })
    }

    /// Runs the extractor's pass over each section that is complete.
    fn pass(&mut self, results: &mut O) -> Result<()> {
        for mut section in self.sections.take_complete() {
            let (document, contexts) = (
                section.document.clone(),
                std::mem::take(&mut section.contexts),
            );
            self.extractor.pass(section, &mut self.found.records)?;
            for record in self.found.records.drain(..) {
                (self.prepare)(
                    record,
                    Source {
                        document: &document,
                        contexts: &contexts,
                    },
                    results,
                );
            }
        }
        Ok(())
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
