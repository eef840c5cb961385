//! Where a command's results go.

use std::io::{Stdout, Write};

use chunkfst::OutputFile;

pub enum Output {
    Stdout(Stdout),
    File(OutputFile),
}

impl Output {
    pub fn commit(self) -> chunkfst::Result<()> {
        match self {
            Output::Stdout(mut out) => Ok(out.flush()?),
            Output::File(file) => file.commit(),
        }
    }

    fn inner(&mut self) -> &mut dyn Write {
        match self {
            Output::Stdout(out) => out,
            Output::File(file) => file,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.inner().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.inner().flush()
    }
}
