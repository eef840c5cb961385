//! What one run has to tell its user. A warning that many files share is given once, at the end.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;

use crate::error::{Error, ErrorKind, Result, Skip, quote};

pub(crate) type Listener = Arc<dyn Fn(&str) + Send + Sync>;

/// How many files or records that cannot be read are named. The rest are counted.
const NAMED_LOSSES: usize = 20;

/// Some inputs, by their places in the run.
type Files = BTreeMap<usize, PathBuf>;

#[derive(Clone, Default)]
pub(crate) struct Listeners {
    pub warnings: Option<Listener>,
    /// With none, a loss is told as a warning.
    pub losses: Option<Listener>,
}

impl Listeners {
    pub fn warn(&self, warning: &str) {
        if let Some(listener) = &self.warnings {
            listener(warning);
        }
    }

    pub fn lose(&self, loss: &str) {
        if let Some(listener) = self.losses.as_ref().or(self.warnings.as_ref()) {
            listener(loss);
        }
    }
}

pub(crate) struct Report {
    listeners: Listeners,
    inputs: usize,
    state: Mutex<Gathered>,
}

#[derive(Default)]
struct Gathered {
    by_warning: BTreeMap<String, Files>,
    /// The inputs that have given no text so far, each with the likely cause.
    silent: BTreeMap<usize, (PathBuf, &'static str)>,
    passed_over: HashMap<Skip, usize>,
    /// The earliest losses, each with its input's place in the run, and how many there are in all.
    first_losses: Vec<(usize, Error)>,
    losses: usize,
    has_read: bool,
    /// The fields that the user asked for, and that no input has had so far.
    unseen_fields: Vec<String>,
}

impl Report {
    pub fn new(listeners: Listeners, inputs: usize, wanted_fields: Vec<String>) -> Report {
        Report {
            listeners,
            inputs,
            state: Mutex::new(Gathered {
                unseen_fields: wanted_fields,
                ..Gathered::default()
            }),
        }
    }

    fn state(&self) -> MutexGuard<'_, Gathered> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Warns of something in input `number`, once however often it is said. A run's only input need not wait for its end.
    pub fn warn(&self, number: usize, name: &Path, warning: &str) {
        let mut state = self.state();
        let files = state.by_warning.entry(warning.to_owned()).or_default();
        let is_new = files.insert(number, name.to_owned()).is_none();
        drop(state);
        if is_new && self.inputs == 1 {
            self.listeners
                .warn(&format!("{}: {warning}", name.display()));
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

    /// Records that an input has the fields whose names pass `test`.
    pub fn has_fields(&self, test: impl Fn(&str) -> bool) {
        self.state().unseen_fields.retain(|name| !test(name));
    }

    /// Whether input `number` is among the first to lose something.
    pub fn has_lost(&self, number: usize) -> bool {
        self.state()
            .first_losses
            .iter()
            .any(|loss| loss.0 == number)
    }

    /// Counts a file of a folder that is no document.
    pub fn pass_over(&self, number: usize, skip: Skip) {
        let mut state = self.state();
        state.silent.remove(&number);
        *state.passed_over.entry(skip).or_default() += 1;
    }

    /// Records that input `number`, or a part of it, cannot be read.
    pub fn lose(&self, number: usize, error: Error) {
        let mut state = self.state();
        state.silent.remove(&number);
        state.losses += 1;
        state.first_losses.push((number, error));
        state
            .first_losses
            .sort_by_key(|(number, error)| (*number, error.line()));
        state.first_losses.truncate(NAMED_LOSSES);
    }

    /// Tells all that has waited, and returns the number of losses. It is an error if there were files, and none could be read.
    pub fn finish(&self) -> Result<usize> {
        let mut state = std::mem::take(&mut *self.state());
        if self.inputs == 1 {
            state.by_warning.clear();
        }
        for (number, (name, cause)) in state.silent {
            let warning = format!("no text was found: {cause}");
            state
                .by_warning
                .entry(warning)
                .or_default()
                .insert(number, name);
        }
        for (warning, files) in &state.by_warning {
            self.listeners
                .warn(&format!("{}: {warning}", first_of(files)));
        }
        if !state.passed_over.is_empty() {
            let kinds = by_kind(&state.passed_over);
            self.listeners.warn(&format!(
                "passed over {kinds}; `--include` names the files to read"
            ));
        }
        if !state.has_read && state.losses == 1 {
            return Err(state.first_losses.remove(0).1);
        }
        for (_, loss) in &state.first_losses {
            self.listeners.lose(&loss.to_string());
        }
        if state.losses > NAMED_LOSSES {
            let more = state.losses - NAMED_LOSSES;
            self.listeners
                .lose(&format!("{more} more files or records could not be read"));
        }
        if !state.has_read && self.inputs > 0 {
            return Err(Error::input("a document that can be read", "none"));
        }
        if let Some(name) = state.unseen_fields.first().filter(|_| state.has_read) {
            let hint = "a table has its columns, and a message has from, to, cc, date, subject and message-id";
            return Err(
                Error::input(format!("an input with the field {}", quote(name)), "none").hint(hint),
            );
        }
        Ok(state.losses)
    }
}

/// The error that ends a run with so many `losses`, after all the rest is written.
pub(crate) fn incomplete(losses: usize) -> Error {
    let what = if losses == 1 {
        "file or part of one"
    } else {
        "files or parts of them"
    };
    Error::new(
        ErrorKind::Incomplete,
        format!("{losses} {what} could not be read; the results have all the rest"),
    )
    .hint("`--keep-going` accepts that, and `documents` lists what was read")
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
fn by_kind(counts: &HashMap<Skip, usize>) -> String {
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(skip, &count)| (std::cmp::Reverse(count), skip.name()));
    let mut kinds = Vec::from_iter(
        counts
            .iter()
            .map(|&(skip, &count)| counted(count, skip.name())),
    );
    let last = kinds.pop().unwrap_or_default();
    if kinds.is_empty() {
        last
    } else {
        format!("{} and {last}", kinds.join(", "))
    }
}

/// A number of things. The noun that takes the plural comes before any `of`, `to` or `with`.
fn counted(count: usize, kind: &str) -> String {
    let prepositions = [" of ", " to ", " with "].iter();
    let noun_end = prepositions.filter_map(|word| kind.find(word)).min();
    let (noun, rest) = kind.split_at(noun_end.unwrap_or(kind.len()));
    format!("{count} {noun}{}{rest}", if count == 1 { "" } else { "s" })
}
