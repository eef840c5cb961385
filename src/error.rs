//! The one error type.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of any fallible call in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system refused a read or a write.
    Io,
    /// A corpus, grammar, graph or other input is malformed or unsuitable.
    Input,
    /// A model file is damaged, too new, or not a model.
    Model,
    /// The input goes past one of the stated limits.
    Limit,
    /// No path through the graph reads the sentence and meets its constraints.
    NoPath,
    /// An option has a value that makes no sense.
    Usage,
    /// Some documents, or parts of them, could not be read. All the rest was read, and its results were written.
    Incomplete,
}

crate::named::named_enum! {
    /// What a file is, if it is not damaged but is no document. A folder's files of these kinds are passed over.
    Skip {
        /// A picture.
        Image = "image",
        /// A recording.
        Media = "sound or video file",
        /// A typeface.
        Font = "font",
        /// Packed files.
        Archive = "archive",
        /// Machine code.
        Program = "program",
        /// Source code.
        Code = "file of code",
        /// Settings, a database or a list.
        Data = "data file",
        /// A marker with no content.
        Empty = "empty file",
        /// A table with no prose.
        TableWithoutText = "table with no text field",
        /// What a build tool or a package manager made.
        Generated = "file of a build or a package",
        /// What chunkfst wrote.
        Results = "file of results",
        /// A pipe or a device.
        Special = "special file",
        /// A second name for a file of the folder.
        RepeatedLink = "link to what is read already",
        /// A link that leads out of the folder.
        OutsideLink = "link to somewhere outside the folder",
        /// A link whose target is gone.
        BrokenLink = "link to nothing",
        /// Links that lead to one another.
        LinkLoop = "loop of links",
    }
}

/// What went wrong and where. Its `Display` form is meant for the person who can fix it.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: String,
    mismatch: Option<(String, String)>,
    path: Option<PathBuf>,
    line: Option<u64>,
    column: Option<usize>,
    excerpt: Option<String>,
    hint: Option<String>,
    skip: Option<Skip>,
    io: Option<std::io::Error>,
}

/// How many characters of offending text a message shows.
const EXCERPT: usize = 72;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error(Box::new(Details {
            kind,
            message: message.into(),
            mismatch: None,
            path: None,
            line: None,
            column: None,
            excerpt: None,
            hint: None,
            skip: None,
            io: None,
        }))
    }

    pub(crate) fn mismatch(
        kind: ErrorKind,
        expected: impl fmt::Display,
        found: impl fmt::Display,
    ) -> Error {
        let mut error = Error::new(kind, format!("expected {expected}, found {found}"));
        error.0.mismatch = Some((expected.to_string(), found.to_string()));
        error
    }

    pub(crate) fn input(expected: impl fmt::Display, found: impl fmt::Display) -> Error {
        Error::mismatch(ErrorKind::Input, expected, found)
    }

    pub(crate) fn usage(expected: impl fmt::Display, found: impl fmt::Display) -> Error {
        Error::mismatch(ErrorKind::Usage, expected, found)
    }

    pub(crate) fn limit(limit: usize, what: &str) -> Error {
        Error::mismatch(
            ErrorKind::Limit,
            format!("at most {limit} {what} (the limit)"),
            "more",
        )
    }

    /// Names the file, unless a more specific one is named already.
    pub(crate) fn in_file(mut self, path: impl AsRef<Path>) -> Error {
        self.0.path.get_or_insert_with(|| path.as_ref().to_owned());
        self
    }

    /// Names the line, unless a more specific one is named already.
    pub(crate) fn at_line(mut self, line: u64) -> Error {
        self.0.line.get_or_insert(line);
        self
    }

    /// Moves a line number that counts from the start of a block to the start of its file.
    pub(crate) fn after_lines(mut self, lines: u64) -> Error {
        self.0.line = self.0.line.map(|line| line + lines);
        self
    }

    /// Names and shows the line that holds byte `at` of `text`, with a caret under that byte.
    pub(crate) fn at(mut self, text: &str, at: usize) -> Error {
        let at = (0..=at.min(text.len()))
            .rev()
            .find(|&i| text.is_char_boundary(i))
            .unwrap_or(0);
        let start = text[..at].rfind('\n').map_or(0, |i| i + 1);
        let line = text[start..].lines().next().unwrap_or("");
        let column = text[start..at].chars().count();
        let skip = column.saturating_sub(EXCERPT / 2);
        let lead = if skip > 0 { "…" } else { "" };
        let shown = shorten(line.chars().skip(skip));
        let caret = " ".repeat(column - skip + lead.chars().count());
        self.0.excerpt = Some(format!("\n  | {lead}{shown}\n  | {caret}^"));
        self.0.column = Some(column + 1);
        self.0.line = Some(text[..start].bytes().filter(|&b| b == b'\n').count() as u64 + 1);
        self
    }

    /// Like [`Error::at`], for a `part` that was sliced from `text`.
    pub(crate) fn at_part(self, text: &str, part: &str) -> Error {
        self.at(text, offset_in(text, part))
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Error {
        self.0.hint = Some(hint.into());
        self
    }

    /// Says which `part` of its file it is about, such as a sheet.
    #[cfg(any(feature = "office", feature = "pdf", feature = "mail"))]
    pub(crate) fn in_part(mut self, part: &str) -> Error {
        self.0.message = format!("{part}: {}", self.0.message);
        self
    }

    /// This error of an option as the fault of one document, whose language has this `code`.
    pub(crate) fn for_language(&self, code: &str) -> Error {
        let mut error = Error::new(
            ErrorKind::Input,
            format!("its language is `{code}`: {}", self.message()),
        );
        error.0.hint.clone_from(&self.0.hint);
        error
    }

    /// Drops all that could come from a user's text or the name of a file.
    pub(crate) fn without_text(self) -> Error {
        let expected = self.expected().unwrap_or("a document that can be read");
        Error::mismatch(self.kind(), expected, "something else").hint("`documents` says more")
    }

    /// Keeps its column, and leaves its line to the caller.
    pub(crate) fn without_line(mut self) -> Error {
        self.0.line = None;
        self
    }

    /// Says that the file is not damaged, but is no document.
    pub(crate) fn skipped_as(mut self, skip: Skip) -> Error {
        self.0.skip = Some(skip);
        self
    }

    /// The error for a file that is no document.
    pub(crate) fn no_document(skip: Skip) -> Error {
        Error::input("a document", skip).skipped_as(skip)
    }

    /// What is wrong, without the place or the hint.
    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn skip(&self) -> Option<Skip> {
        self.0.skip
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault, if there is one.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The column at fault, counted in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    /// What should have been there.
    pub fn expected(&self) -> Option<&str> {
        self.0
            .mismatch
            .as_ref()
            .map(|(expected, _)| expected.as_str())
    }

    /// What was there instead.
    pub fn found(&self) -> Option<&str> {
        self.0.mismatch.as_ref().map(|(_, found)| found.as_str())
    }

    /// The operating system's error, for [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&std::io::Error> {
        self.0.io.as_ref()
    }
}

/// Where `part`, a slice of `text`, starts in it.
pub(crate) fn offset_in(text: &str, part: &str) -> usize {
    (part.as_ptr() as usize).saturating_sub(text.as_ptr() as usize)
}

/// Offending text, shortened and set in backquotes.
pub(crate) fn quote(text: &str) -> String {
    format!("`{}`", shorten(text.chars()))
}

fn shorten(mut chars: impl Iterator<Item = char>) -> String {
    let printable = |c: char| match c {
        '\t' => ' ',
        c if c.is_control() => '\u{fffd}',
        c => c,
    };
    let mut shown: String = chars.by_ref().take(EXCERPT).map(printable).collect();
    shown.extend(chars.next().map(|_| '…'));
    shown
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = &self.0;
        let column = details
            .column
            .map(|column| format!(":{column}"))
            .unwrap_or_default();
        match (&details.path, details.line) {
            (Some(path), Some(line)) => write!(f, "{}:{line}{column}: ", path.display())?,
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, Some(line)) => write!(f, "line {line}{column}: ")?,
            (None, None) => {}
        }
        write!(
            f,
            "{}{}",
            details.message,
            details.excerpt.as_deref().unwrap_or("")
        )?;
        details
            .hint
            .iter()
            .try_for_each(|hint| write!(f, "\n  hint: {hint}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.0.kind)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(io: std::io::Error) -> Error {
        let mut error = Error::new(ErrorKind::Io, io.to_string());
        error.0.io = Some(io);
        error
    }
}

/// Adds a file name to the error of any result.
pub(crate) trait InFile<T> {
    fn in_file(self, path: impl AsRef<Path>) -> Result<T>;
}

impl<T, E: Into<Error>> InFile<T> for std::result::Result<T, E> {
    fn in_file(self, path: impl AsRef<Path>) -> Result<T> {
        self.map_err(|error| error.into().in_file(path))
    }
}
