//! One input of a run, as its format sees it.

use std::path::PathBuf;
use std::sync::Arc;

use super::notes::Notes;
use super::settings::Settings;
use crate::error::{Error, Result};

pub(crate) struct File {
    /// Its place among the run's inputs.
    pub number: usize,
    /// Its name in messages, and as a document.
    pub name: PathBuf,
    pub document: String,
    /// Whether it was found in a folder, and not named by the user.
    pub is_found: bool,
    /// Whether the run goes on if it cannot be read.
    pub is_forgiven: bool,
    #[cfg_attr(not(feature = "pdf"), allow(dead_code))]
    pub(super) spelling: Arc<crate::text::Spelling>,
    pub(super) settings: Arc<Settings>,
    pub(super) notes: Arc<Notes>,
}

impl File {
    /// Passes on a guess or a doubt.
    pub fn note(&self, note: &str) {
        self.notes.add(self.number, &self.name, note);
    }

    /// Turns `error` into a warning, if the run is to go on after it.
    pub fn forgive(&self, error: Error) -> Result<()> {
        let error = error.in_file(&self.name);
        match error.other_kind() {
            _ if !self.is_forgiven => return Err(error),
            Some(kind) if self.is_found => self.notes.pass_over(self.number, kind),
            _ => self.notes.fail(self.number, &error),
        }
        Ok(())
    }
}
