//! Files, folders and streams to read from.

use std::io::{BufRead, Cursor, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::folder;
use crate::error::{Error, InFile, Result};
use crate::formats::Format;
use crate::input::{Bytes, Pipe};

/// Somewhere to read from.
pub struct Input<'a> {
    pub(super) name: PathBuf,
    pub(super) origin: Origin<'a>,
    /// How many folders down it was found; 0 if the user named it.
    pub(super) depth: usize,
    /// Whether it lies in a folder that a tool made.
    pub(super) is_generated: bool,
    /// Whether the way to it is through a link that leaves the folder which is read.
    pub(super) leads_outside: bool,
}

pub(super) enum Origin<'a> {
    /// It is opened when its turn comes.
    File,
    Stdin,
    Stream(Bytes<'a>),
    /// A string, which is text whatever it starts with.
    Text(Bytes<'a>),

    /// An entry of a folder that cannot be opened, or is not to be.
    Broken(Error),
}

impl<'a> Input<'a> {
    fn named(name: impl Into<PathBuf>, origin: Origin<'a>) -> Input<'a> {
        Input {
            name: name.into(),
            origin,
            depth: 0,
            is_generated: false,
            leads_outside: false,
        }
    }

    /// The files that `paths` name. A folder is all the files under it that are not hidden, in name
    /// order, and `-` is standard input. A [`Reader`](super::Reader) passes over those that are no documents.
    pub fn paths(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<Input<'a>>> {
        let mut inputs = Vec::new();
        for path in paths {
            let path = path.as_ref();
            if path == Path::new("-") {
                inputs.push(Input::named("<stdin>", Origin::Stdin));
            } else if path.metadata().in_file(path)?.is_dir() {
                inputs.extend(super::walk::folder(path));
            } else {
                inputs.push(Input::named(path, Origin::File));
            }
        }
        Ok(inputs)
    }

    /// Any stream of bytes. Error messages call it `name`.
    pub fn stream(name: impl Into<PathBuf>, bytes: impl Read + Send + 'a) -> Input<'a> {
        Input::named(name, Origin::Stream(Box::new(bytes)))
    }

    /// A stream of UTF-8 that is text whatever it starts with, as a cell of a table is. It gets no note if it is empty.
    pub fn text(name: impl Into<PathBuf>, text: impl Read + Send + 'a) -> Input<'a> {
        Input::named(name, Origin::Text(Box::new(text)))
    }

    /// The code point at which each line of `text` starts. In the format `lines`, a document `NAME:N` is line N, from 1, and
    /// its offsets count from there.
    pub fn line_starts(text: &str) -> Vec<usize> {
        let mut chars = text
            .strip_prefix('\u{feff}')
            .unwrap_or(text)
            .chars()
            .zip(1..)
            .peekable();
        let mut starts = vec![0];
        while let Some((c, after)) = chars.next() {
            let ends_line =
                c == '\n' || (c == '\r' && chars.peek().is_none_or(|next| next.0 != '\n'));
            starts.extend(ends_line.then_some(after));
        }
        starts
    }

    /// Texts in memory as documents that are named by their numbers, from 0.
    pub(crate) fn numbered(texts: impl IntoIterator<Item = &'a str>) -> Vec<Input<'a>> {
        let input =
            |(number, text): (usize, &'a str)| Input::text(number.to_string(), text.as_bytes());
        texts.into_iter().enumerate().map(input).collect()
    }

    /// The file, if this is one.
    pub fn path(&self) -> Option<&Path> {
        matches!(self.origin, Origin::File).then_some(&self.name)
    }

    /// The size of the file, if this is one.
    pub(crate) fn size(&self) -> Option<u64> {
        let file = self.path()?.metadata().ok()?;
        file.is_file().then_some(file.len())
    }

    /// Whether it was found in a folder, and not named itself.
    pub(crate) fn is_in_folder(&self) -> bool {
        self.depth > 0
    }

    /// Its format, as far as its name or its first bytes show that. An archive with no name may hold slides.
    pub(super) fn likely_format(&mut self) -> Option<Format> {
        let extension = folder::extension(&self.name);
        let by_start = |head: &[u8]| {
            Format::recognised(head).or(head.starts_with(b"PK\x03\x04").then_some(Format::Pptx))
        };
        let mut head = Vec::new();
        match &mut self.origin {
            _ if Format::with_extension(&extension).is_some() => {
                return Format::with_extension(&extension);
            }
            Origin::File
                if self.name.is_file() && folder::skip_by_name(&self.name, false).is_none() =>
            {
                std::fs::File::open(&self.name)
                    .ok()?
                    .take(8)
                    .read_to_end(&mut head)
                    .ok()?;
            }
            Origin::Stdin if !std::io::stdin().is_terminal() => {
                head.extend(std::io::stdin().lock().fill_buf().ok()?.iter().take(8))
            }
            Origin::Stream(bytes) => {
                // A fault will show again when the rest is read.
                let _ = bytes.take(5).read_to_end(&mut head);
                *bytes = Box::new(
                    Cursor::new(head.clone())
                        .chain(std::mem::replace(bytes, Box::new(std::io::empty()))),
                );
            }
            _ => {}
        }
        by_start(&head)
    }

    /// Whether someone is typing it.
    pub(super) fn is_typed(&self) -> bool {
        matches!(self.origin, Origin::Stdin) && std::io::stdin().is_terminal()
    }

    /// The name of its document.
    pub(super) fn document(&self) -> String {
        match self.origin {
            Origin::Stdin => "-".to_owned(),
            // Two names that are not UTF-8 must stay two.
            _ => self
                .name
                .as_os_str()
                .as_encoded_bytes()
                .utf8_chunks()
                .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))
                .collect(),
        }
    }

    /// Its bytes. Waiting for those of a pipe ends once `stopped` is set.
    pub(super) fn open(self, stopped: &Arc<AtomicBool>) -> Result<Bytes<'a>> {
        let pipe: Bytes<'static> = match self.origin {
            Origin::Broken(error) => return Err(error),
            Origin::Stream(bytes) | Origin::Text(bytes) => return Ok(bytes),
            Origin::Stdin => Box::new(std::io::stdin()),
            Origin::File => {
                let file = std::fs::File::open(&self.name)?;
                if file.metadata()?.is_file() {
                    return Ok(Box::new(file));
                }
                Box::new(file)
            }
        };
        Ok(Box::new(Pipe::new(pipe, stopped.clone())?))
    }
}

impl std::fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Input").field(&self.name).finish()
    }
}
