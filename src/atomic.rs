//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{InFile, Result};

/// A file that takes its name only on [`commit`](OutputFile::commit).
///
/// Until then the bytes go to a hidden file beside it, so an error leaves any old file whole. A device or a pipe is
/// written directly.
#[derive(Debug)]
pub(crate) struct OutputFile {
    file: File,
    path: PathBuf,
    hidden: Option<TempPath>,
}

impl OutputFile {
    pub fn create(given: &Path) -> Result<OutputFile> {
        OutputFile::open(given).in_file(given)
    }

    fn open(given: &Path) -> std::io::Result<OutputFile> {
        let old = fs::metadata(given).ok();
        if old.as_ref().is_some_and(|old| !old.is_file())
            || (cfg!(windows) && given.as_os_str().eq_ignore_ascii_case("nul"))
        {
            let file = File::options().write(true).open(given)?;
            return Ok(OutputFile {
                file,
                path: given.to_owned(),
                hidden: None,
            });
        }
        // With links resolved, the target is replaced and the link stays.
        let path = resolve(given)?;
        let folder = path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty());
        // `File::create_new` gives the permissions of an ordinary new file.
        let hidden = tempfile::Builder::new()
            .prefix(".chunkfst-")
            .make_in(folder.unwrap_or(Path::new(".")), |name| {
                File::create_new(name)
            })?;
        let (file, hidden) = hidden.into_parts();
        if let Some(old) = old {
            // Renaming needs no right to the old file, so ask for the right that writing it would.
            if old.permissions().readonly() {
                return Err(std::io::ErrorKind::PermissionDenied.into());
            }
            File::options().write(true).open(&path)?;
            file.set_permissions(old.permissions())?;
        }
        Ok(OutputFile {
            file,
            path,
            hidden: Some(hidden),
        })
    }

    /// Flushes the file to disk and gives it its name.
    pub fn commit(self) -> Result<()> {
        let OutputFile { file, path, hidden } = self;
        if let Some(hidden) = hidden {
            file.sync_all().in_file(&path)?;
            drop(file);
            hidden
                .persist(&path)
                .map_err(|failure| failure.error)
                .in_file(&path)?;
        }
        Ok(())
    }

    pub fn save(path: &Path, bytes: &[u8]) -> Result<()> {
        let mut file = OutputFile::create(path)?;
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
