//! The inputs of one run, in order.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::input::{Input, Origin};
use super::open::{self, Hints};
use super::part::Parts;
use super::selection::Choice;
use super::{Reader, folder};
use crate::error::{Error, InFile, Skip};
use crate::formats::Format;
use crate::formats::file::{File, OnError};
use crate::formats::report::Report;

type Progress = Arc<dyn Fn(u64) + Send + Sync>;

pub(crate) struct Inputs<'a> {
    pub waiting: std::vec::IntoIter<Waiting<'a>>,
    pub report: Arc<Report>,
    /// Setting this ends any wait for a pipe.
    pub stopped: Arc<AtomicBool>,
}

/// An input whose turn has not come.
pub(crate) struct Waiting<'a> {
    pub file: Arc<File>,
    input: Input<'a>,
    hints: Hints,
    stopped: Arc<AtomicBool>,
    on_progress: Option<Progress>,
}

impl<'a> Inputs<'a> {
    /// The `inputs` that `reader` does not exclude. A run that stops at an error is one over a corpus, whose files may have any name.
    pub fn new(reader: &Reader, inputs: Vec<Input<'a>>, on_error: OnError) -> Inputs<'a> {
        let fields = &reader.settings.fields;
        let wanted_fields = fields.id.iter().chain(&fields.kept).cloned().collect();
        let report = Arc::new(Report::new(
            reader.listeners.clone(),
            inputs.len(),
            wanted_fields,
        ));
        let (settings, stopped) = (
            Arc::new(reader.settings.clone()),
            Arc::<AtomicBool>::default(),
        );
        let wants_documents = on_error == OnError::GoOn;
        let may_be_corpus =
            !wants_documents || settings.format.is_some_and(|format| format != Format::Text);
        let mut waiting = Vec::new();
        for (number, mut input) in inputs.into_iter().enumerate() {
            let choice = reader.choice(&input);
            if choice == Choice::Excluded {
                continue;
            }
            if let Some(skip) = input
                .skip_by_name(may_be_corpus)
                .filter(|_| choice == Choice::Undecided)
            {
                input.origin = Origin::Broken(Error::no_document(skip));
            }
            let file = File {
                number,
                name: input.name.clone(),
                document: input.document(),
                is_found: input.is_in_folder(),
                is_string: matches!(input.origin, Origin::Text(_)),
                on_error: if reader.keep_going {
                    OnError::GoOn
                } else {
                    on_error
                },
                depth: 0,
                kept: Vec::new(),
                settings: settings.clone(),
                report: report.clone(),
            };
            waiting.push(Waiting {
                file: Arc::new(file),
                hints: Hints {
                    is_typed: input.is_typed(),
                    may_be_no_document: choice == Choice::Undecided && wants_documents,
                },
                input,
                stopped: stopped.clone(),
                on_progress: reader.on_progress.clone(),
            });
        }
        Inputs {
            waiting: waiting.into_iter(),
            report,
            stopped,
        }
    }
}

impl Input<'_> {
    /// What its name or its folder shows it to be, if that is no document.
    pub(super) fn skip_by_name(&self, may_be_corpus: bool) -> Option<Skip> {
        match self.origin {
            Origin::Broken(_) => None,
            _ if self.is_generated => Some(Skip::Generated),
            _ if self.leads_outside => Some(Skip::OutsideLink),
            _ => folder::skip_by_name(&self.name, may_be_corpus),
        }
    }
}

impl<'a> Waiting<'a> {
    /// Its size in bytes as it is stored, if that is known.
    pub fn size(&self) -> Option<u64> {
        match self.input.origin {
            Origin::Broken(_) => Some(0),
            _ => self.input.size(),
        }
    }

    /// Its parts, which end after the first error.
    pub fn parts(self) -> Parts<'a> {
        let open = || {
            let mut bytes = self.input.open(&self.stopped)?;
            if let Some(listener) = self.on_progress {
                bytes = Box::new(Counted(bytes, listener));
            }
            open::parts(bytes, &self.file, self.hints)
        };
        let opened = open().in_file(&self.file.name);
        opened.unwrap_or_else(|error| Box::new(std::iter::once(Err(error))))
    }
}

/// A stream that reports how much is read from it.
struct Counted<'a>(crate::input::Bytes<'a>, Progress);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1(count as u64))
    }
}
