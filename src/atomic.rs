//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, InFile, Result};

/// A file that takes its name only on [`commit`](OutputFile::commit).
///
/// Until then the bytes go to a file with no name, so an error or a kill leaves any old file
/// whole, and nothing beside it. A device or a pipe is written directly.
#[derive(Debug)]
pub struct OutputFile {
    file: File,
    path: PathBuf,
    /// The folder of the nameless file, unless the bytes go straight to `path`.
    folder: Option<PathBuf>,
}

impl OutputFile {
    /// Starts writing `path`, unless it is one of `inputs` under any name.
    pub fn create(path: impl AsRef<Path>, inputs: &[PathBuf]) -> Result<OutputFile> {
        let given = path.as_ref();
        let old = fs::metadata(given).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            let file = File::options().write(true).open(given).in_file(given)?;
            return Ok(OutputFile {
                file,
                path: given.to_owned(),
                folder: None,
            });
        }
        // Resolving links means that the target is replaced and the link stays.
        let path = resolve(given).in_file(given)?;
        if inputs
            .iter()
            .any(|input| fs::canonicalize(input).is_ok_and(|input| input == path))
        {
            let error = Error::new(ErrorKind::Input, "the output file is also an input");
            return Err(error.in_file(given).hint("write to another name"));
        }
        if let Some(old) = &old {
            // Renaming needs no right to the old file, so ask for the right that writing it would.
            let refused = old
                .permissions()
                .readonly()
                .then(|| std::io::ErrorKind::PermissionDenied.into());
            refused
                .map_or_else(|| File::options().write(true).open(&path), Err)
                .in_file(given)?;
        }
        let folder = path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        Ok(OutputFile {
            file: tempfile::tempfile_in(folder).in_file(given)?,
            folder: Some(folder.to_owned()),
            path,
        })
    }

    /// Flushes the file to disk and gives it its name.
    pub fn commit(mut self) -> Result<()> {
        let Some(folder) = &self.folder else {
            return Ok(());
        };
        // Not every system can name a nameless file, so it is copied to one that can be renamed.
        let mut rename = || {
            // `File::create_new` gives the permissions of an ordinary new file.
            let mut named = tempfile::Builder::new()
                .prefix(".chunkfst-")
                .make_in(folder, |name| File::create_new(name))?;
            if let Ok(old) = fs::metadata(&self.path) {
                named.as_file().set_permissions(old.permissions())?;
            }
            self.file.rewind()?;
            std::io::copy(&mut self.file, named.as_file_mut())?;
            named.as_file().sync_all()?;
            named
                .into_temp_path()
                .persist(&self.path)
                .map_err(|failure| failure.error)
        };
        rename().in_file(&self.path)
    }

    pub(crate) fn save(path: &Path, bytes: &[u8]) -> Result<()> {
        let mut file = OutputFile::create(path, &[])?;
        file.write_all(bytes)?;
        file.commit()
    }
}

/// Where `path` leads, also if that is to a file which does not exist yet.
fn resolve(path: &Path) -> std::io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        match fs::read_link(&path) {
            Ok(target) => path = path.parent().unwrap_or(Path::new("")).join(target),
            Err(_) => return Ok(fs::canonicalize(&path).unwrap_or(path)),
        }
    }
    Err(std::io::Error::other("too many levels of symbolic links"))
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let named = |e: std::io::Error| {
            std::io::Error::new(e.kind(), format!("{}: {e}", self.path.display()))
        };
        self.file.write(bytes).map_err(named)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.file.flush()
    }
}
