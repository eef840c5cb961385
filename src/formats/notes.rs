//! What one run has to tell its user. A note that many files share is given once, at the end.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};

pub(crate) type Listener = Arc<dyn Fn(&str) + Send + Sync>;

/// How many files or records that cannot be read are named. The rest are counted.
const NAMED_FAILURES: usize = 20;

/// Some inputs, by their places in the run.
type Files = BTreeMap<usize, PathBuf>;

pub(crate) struct Notes {
    listener: Option<Listener>,
    /// Whether the run has one input, whose notes need not wait.
    is_alone: bool,
    state: Mutex<Gathered>,
}

#[derive(Default)]
struct Gathered {
    by_note: BTreeMap<String, Files>,
    /// The inputs that have given no text so far, each with the likely cause.
    silent: BTreeMap<usize, (PathBuf, &'static str)>,
    passed_over: BTreeMap<&'static str, usize>,
    failures: usize,
    has_read: bool,
}

impl Notes {
    pub fn new(listener: Option<Listener>, inputs: usize) -> Notes {
        Notes {
            listener,
            is_alone: inputs == 1,
            state: Mutex::default(),
        }
    }

    fn state(&self) -> MutexGuard<'_, Gathered> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn say(&self, note: &str) {
        if let Some(listener) = &self.listener {
            listener(note);
        }
    }

    /// Notes something about input `number`, once however often it is said.
    pub fn add(&self, number: usize, name: &Path, note: &str) {
        let mut state = self.state();
        let files = state.by_note.entry(note.to_owned()).or_default();
        let is_new = files.insert(number, name.to_owned()).is_none();
        drop(state);
        if is_new && self.is_alone {
            self.say(&format!("{}: {note}", name.display()));
        }
    }

    /// Starts to wait for text from input `number`. If none comes, `cause` is the likely one.
    pub fn expect_text(&self, number: usize, name: &Path, cause: &'static str) {
        self.state().silent.insert(number, (name.to_owned(), cause));
    }

    /// Records that a part of input `number` was read.
    pub fn has_read(&self, number: usize, has_text: bool) {
        let mut state = self.state();
        state.has_read = true;
        if has_text {
            state.silent.remove(&number);
        }
    }

    /// Counts a file of a folder that is no document. `kind` is in the singular.
    pub fn pass_over(&self, number: usize, kind: &'static str) {
        let mut state = self.state();
        state.silent.remove(&number);
        *state.passed_over.entry(kind).or_default() += 1;
    }

    /// Warns that input `number`, or a record of it, cannot be read.
    pub fn fail(&self, number: usize, error: &Error) {
        let mut state = self.state();
        state.silent.remove(&number);
        state.failures += 1;
        let is_named = state.failures <= NAMED_FAILURES;
        drop(state);
        if is_named {
            self.say(&error.to_string());
        }
    }

    /// Gives the notes that have waited. It is an error if there were files, and none could be read.
    pub fn finish(&self) -> Result<()> {
        let mut state = std::mem::take(&mut *self.state());
        if self.is_alone {
            state.by_note.clear();
        }
        for (number, (name, cause)) in state.silent {
            let files = state
                .by_note
                .entry(format!("no text was found: {cause}"))
                .or_default();
            files.insert(number, name);
        }
        for (note, files) in &state.by_note {
            self.say(&format!("{}: {note}", first_of(files)));
        }
        if state.failures > NAMED_FAILURES {
            let more = state.failures - NAMED_FAILURES;
            self.say(&format!("{more} more files or records could not be read"));
        }
        if !state.passed_over.is_empty() {
            let kinds = by_kind(&state.passed_over);
            self.say(&format!(
                "passed over {kinds}; `--include` names the files to read"
            ));
        }
        match state.failures + state.passed_over.len() {
            _ if state.has_read => Ok(()),
            0 => {
                self.say("no text was found: there is no input, or only files that are hidden or excluded");
                Ok(())
            }
            _ => Err(Error::input("a document that can be read", "none")),
        }
    }
}

/// As in `a.txt and 2 more files`.
fn first_of(files: &Files) -> String {
    let first = files.values().next().map(|name| name.display().to_string());
    match (first.unwrap_or_default(), files.len() - 1) {
        (first, 0) => first,
        (first, more) => format!("{first} and {}", counted(more, "more file")),
    }
}

/// As in `3 images and 1 archive`, most frequent first.
fn by_kind(counts: &BTreeMap<&str, usize>) -> String {
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, &count)| std::cmp::Reverse(count));
    let mut kinds = Vec::from_iter(counts.iter().map(|&(kind, &count)| counted(count, kind)));
    let last = kinds.pop().unwrap_or_default();
    match kinds.is_empty() {
        true => last,
        false => format!("{} and {last}", kinds.join(", ")),
    }
}

/// A number of things. The noun that takes the plural comes before any `of`, `to` or `with`.
fn counted(count: usize, kind: &str) -> String {
    let prepositions = [" of ", " to ", " with "].iter();
    let noun_end = prepositions.filter_map(|word| kind.find(word)).min();
    let (noun, rest) = kind.split_at(noun_end.unwrap_or(kind.len()));
    format!("{count} {noun}{}{rest}", if count == 1 { "" } else { "s" })
}
