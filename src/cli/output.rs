//! Where a command's results go.

use std::path::Path;

use flate2::write::GzEncoder;
use std::io::{IsTerminal, Write, stdout};

use super::terminal;
use crate::atomic::OutputFile;
use crate::{ErrorKind, Result};

pub enum Output {
    /// Standard output, if that is a terminal. It gets no control character of the user's text.
    Screen {
        keeps_colors: bool,
    },
    Stdout,
    File(OutputFile),
    Gzip(Box<GzEncoder<OutputFile>>),
}

impl Output {
    pub fn stdout() -> Output {
        if stdout().is_terminal() {
            Output::Screen {
                keeps_colors: false,
            }
        } else {
            Output::Stdout
        }
    }

    /// The file at `path`, which is compressed if its name ends in `.gz`.
    pub fn file(path: &Path) -> Result<Output> {
        let file = OutputFile::create(path)?;
        if path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
        {
            return Ok(Output::Gzip(Box::new(GzEncoder::new(
                file,
                Default::default(),
            ))));
        }
        Ok(Output::File(file))
    }

    pub fn commit(self) -> Result<()> {
        match self {
            Output::File(file) => file.commit(),
            Output::Gzip(encoder) => encoder.finish()?.commit(),
            _ => Ok(stdout().flush()?),
        }
    }

    /// Ends a run with this `outcome`. One that lost some documents still has results.
    pub fn finish(self, outcome: Result<()>) -> Result<()> {
        terminal::PROGRESS.finish_and_clear();
        if outcome
            .as_ref()
            .err()
            .is_none_or(|error| error.kind() == ErrorKind::Incomplete)
        {
            self.commit()?;
        }
        outcome
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        match self {
            Output::Screen { keeps_colors } => {
                let shown = terminal::as_text(bytes, *keeps_colors);
                terminal::PROGRESS
                    .suspend(|| stdout().write_all(&shown))
                    .map(|()| bytes.len())
            }
            Output::Stdout => stdout().write(bytes),
            Output::File(file) => file.write(bytes),
            Output::Gzip(encoder) => encoder.write(bytes),
        }
    }

    fn flush(&mut self) -> std::io::Result<()> {
        match self {
            Output::File(_) | Output::Gzip(_) => Ok(()),
            _ => stdout().flush(),
        }
    }
}
