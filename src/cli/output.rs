//! Where a command's results go.

use std::io::{IsTerminal, Write, stdout};

use super::terminal;
use crate::OutputFile;

pub enum Output {
    /// Standard output, if that is a terminal. It gets no control character of the user's text.
    Screen {
        keeps_colors: bool,
    },
    Stdout,
    File(OutputFile),
}

impl Output {
    pub fn stdout() -> Output {
        match stdout().is_terminal() {
            true => Output::Screen {
                keeps_colors: false,
            },
            false => Output::Stdout,
        }
    }

    pub fn commit(self) -> crate::Result<()> {
        match self {
            Output::File(file) => file.commit(),
            _ => Ok(stdout().flush()?),
        }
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
        }
    }

    fn flush(&mut self) -> std::io::Result<()> {
        match self {
            Output::File(file) => file.flush(),
            _ => stdout().flush(),
        }
    }
}
