//! One thread of a run, which turns parts into results.

use std::sync::Arc;

use super::jobs::Task;
use super::languages::Extractors;
use super::sections::Sections;
use super::{Extractor, Found, Prepare, Section, Source};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::formats::{File, Part, Reader};
use crate::model::UnknownTags;
use crate::sentence::Sentence;

/// What became of one task.
pub(super) struct Done<F, O> {
    pub file: Arc<File>,
    pub ends_file: bool,
    pub results: O,
    /// The findings of a document that runs over several parts, which only the caller's thread sees whole.
    pub sections: Vec<Section<F>>,
    pub tags: UnknownTags,
    pub failure: Option<Error>,
    /// Whether a failure ends the run.
    pub is_strict: bool,
}

/// One thread's extractor, with its memory.
pub(super) struct Worker<'p, E: Extractor, O> {
    pub extractors: Extractors<'p, E>,
    prepare: Prepare<'p, E::Record, O>,
    sentence: Sentence,
    found: Found<E>,
    pub sections: Sections<E::Finding>,
    reader: &'p Reader,
}

impl<'p, E: Extractor, O: Default> Worker<'p, E, O> {
    pub fn new(
        extractors: Extractors<'p, E>,
        prepare: Prepare<'p, E::Record, O>,
        reader: &'p Reader,
    ) -> Self {
        let found = Found {
            records: Vec::new(),
            findings: Vec::new(),
        };
        Worker {
            extractors,
            prepare,
            sentence: Sentence::new(),
            found,
            sections: Sections::default(),
            reader,
        }
    }

    pub fn work(&mut self, task: Task) -> Done<E::Finding, O> {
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
                self.parse(part, &done.file, &mut done.results)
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
        if let Some(decoder) = self.extractors.of_any(None).decoder() {
            done.tags = std::mem::take(&mut decoder.unknown);
        }
        done
    }

    fn parse(&mut self, part: Part, file: &File, results: &mut O) -> Result<()> {
        part.parse(&mut self.sentence, &mut |sentence| {
            self.reader.check_for_interruption()?;
            let document = sentence.origin.document.as_ref();
            match self
                .extractors
                .of(document.and_then(|document| document.language))
            {
                _ if sentence.is_empty() && !E::TAKES_EMPTY_SENTENCES => {}
                Ok(extractor) => extractor.sentence(sentence, &mut self.found)?,
                Err(error) => {
                    if let Some(document) = document.filter(|_| sentence.origin.index == 0) {
                        let loss = Some(file.lose(error.in_file(&document.name))?);
                        if E::HAS_PASS {
                            self.sections.fail(Document {
                                loss,
                                ..Document::clone(document)
                            });
                        }
                    }
                    return Ok(());
                }
            }
            let Some(document) = &sentence.origin.document else {
                return Ok(());
            };
            let wants_context = self.reader.context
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
    pub fn pass(&mut self, results: &mut O) -> Result<()> {
        for mut section in self.sections.take_complete() {
            let (document, contexts) = (
                section.document.clone(),
                std::mem::take(&mut section.contexts),
            );
            self.extractors
                .of_any(document.language)
                .pass(section, &mut self.found.records)?;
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
