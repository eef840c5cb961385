//! Files, folders and streams to read from.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::error::{Error, InFile, Result};
use crate::input::{Bytes, Pipe};
use crate::limits::FOLDER_DEPTH;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Somewhere to read from.
pub struct Input<'a> {
    pub(crate) name: PathBuf,
    pub(crate) origin: Origin<'a>,
}

pub(crate) enum Origin<'a> {
    /// It is opened when its turn comes.
    File,
    Stdin,
    Stream(Bytes<'a>),
}

impl<'a> Input<'a> {
    /// The files that `paths` name. A folder is all the files under it that are not hidden, in name
    /// order, and `-` is standard input.
    pub fn paths(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<Input<'a>>> {
        let mut inputs = Vec::new();
        for path in paths {
            add_files(path.as_ref(), &mut inputs)?;
        }
        Ok(inputs)
    }

    /// Any stream of bytes. Error messages call it `name`.
    pub fn stream(name: impl Into<PathBuf>, bytes: impl Read + Send + 'a) -> Input<'a> {
        Input {
            name: name.into(),
            origin: Origin::Stream(Box::new(bytes)),
        }
    }

    /// The file, if this is one.
    pub fn path(&self) -> Option<&Path> {
        matches!(self.origin, Origin::File).then_some(&self.name)
    }

    /// Whether someone is typing it.
    pub(crate) fn is_typed(&self) -> bool {
        matches!(self.origin, Origin::Stdin) && std::io::IsTerminal::is_terminal(&std::io::stdin())
    }

    /// The name of its document.
    pub(crate) fn document(&self) -> String {
        if matches!(self.origin, Origin::Stdin) {
            "-".to_owned()
        } else {
            self.name.display().to_string()
        }
    }

    /// Its bytes. Waiting for those of a pipe ends once `stopped` is set.
    pub(crate) fn open(self, stopped: &Arc<AtomicBool>) -> Result<Bytes<'a>> {
        let pipe: Bytes<'static> = match self.origin {
            Origin::Stream(bytes) => return Ok(bytes),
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

fn add_files(path: &Path, inputs: &mut Vec<Input>) -> Result<()> {
    if path == Path::new("-") {
        inputs.push(Input {
            name: "<stdin>".into(),
            origin: Origin::Stdin,
        });
        return Ok(());
    }
    let is_shown = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let walk = walkdir::WalkDir::new(path)
        .follow_links(true)
        .sort_by_file_name();
    for entry in walk.into_iter().filter_entry(is_shown) {
        let entry = entry.map_err(|error| {
            let place = error.path().unwrap_or(path).to_owned();
            let cause = error.into_io_error();
            cause
                .map_or_else(|| Error::input("a folder", "a loop of links"), Error::from)
                .in_file(place)
        })?;
        if !entry.file_type().is_dir() {
            inputs.push(Input {
                name: entry.into_path(),
                origin: Origin::File,
            });
        } else if entry.depth() > FOLDER_DEPTH {
            return Err(Error::limit(FOLDER_DEPTH, "folders inside one another"))
                .in_file(entry.path());
        }
    }
    Ok(())
}

impl std::fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Input").field(&self.name).finish()
    }
}
