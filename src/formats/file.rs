//! One input of a run, as its format sees it.

use std::path::PathBuf;
use std::sync::Arc;

use super::report::Report;
use super::settings::Settings;
use crate::document::{Kept, Loss};
use crate::error::{Error, ErrorKind, Result};

/// What a run does about a file, or a part of one, that cannot be read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OnError {
    Stop,
    /// It reads the rest, and names what was lost at the end.
    GoOn,
}

#[derive(Clone)]
pub(crate) struct File {
    /// Its place among the run's inputs.
    pub number: usize,
    /// Its name in messages, and as a document.
    pub name: PathBuf,
    pub document: String,
    /// Whether it was found in a folder, and not named by the user.
    pub is_found: bool,
    /// Whether it is a text in memory, which is UTF-8 whatever it starts with.
    pub is_string: bool,
    /// If it is an attachment: how many messages lie round it, and the kept fields of the innermost.
    pub(super) depth: usize,
    pub(super) kept: Vec<Kept>,
    pub(super) on_error: OnError,
    pub(super) settings: Arc<Settings>,
    pub(super) report: Arc<Report>,
}

impl File {
    /// Passes on a guess or a doubt.
    pub fn warn(&self, warning: &str) {
        self.report.warn(self.number, &self.name, warning);
    }

    /// Records that `error` kept some or all of this file from being read, or returns it if the run is to stop.
    pub fn lose(&self, error: Error) -> Result<Loss> {
        let error = error.in_file(&self.name);
        if let Some(skip) = error.skip().filter(|_| self.is_found) {
            self.report.pass_over(self.number, skip);
            return Ok(Loss {
                reason: skip.to_string(),
                is_skipped: true,
            });
        }
        if self.on_error == OnError::Stop || error.kind() == ErrorKind::Usage {
            return Err(error);
        }
        let reason = error.message().to_owned();
        self.report.lose(self.number, error);
        Ok(Loss {
            reason,
            is_skipped: false,
        })
    }
}
