//! The table of what was masked.

use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::piece::Span;
use crate::error::{Error, InFile, Result, quote};
use crate::formats::records::{Columns, Output, RecordFormat, record};
use crate::sentence::ends;

record! {
    /// One mask, and what it stands for.
    pub struct Masked {
        /// The number of its document.
        doc: usize,
        /// The name of that.
        source: String,
        /// As in `[PERSON 1]`.
        mask: String,
        /// What is masked.
        text: String,
        /// Such as `PERSON`.
        label: String,
        /// Where it starts in the source, unless it is in a header or a kept field.
        start: Option<usize> as Offset,
        /// Where it ends.
        end: Option<usize> as Offset,
        /// How likely the model takes it to be that.
        probability: f64 as Probability,
    }
}

pub(super) struct Key {
    path: PathBuf,
    format: RecordFormat,
    /// Only its owner can read such a file.
    file: NamedTempFile,
    rows: Vec<Masked>,
}

impl Key {
    pub fn create(path: &Path) -> Result<Key> {
        let format = match &*crate::formats::extension(path) {
            _ if path.extension().is_some_and(|end| end == "gz") => None,
            "csv" => Some(RecordFormat::Csv),
            "tsv" | "txt" | "" => Some(RecordFormat::Tsv),
            "jsonl" | "json" | "ndjson" => Some(RecordFormat::Jsonl),
            _ => None,
        };
        let format = format.ok_or_else(|| {
            Error::usage(
                "a name that ends in .csv, .tsv or .jsonl for `--key`",
                quote(&path.to_string_lossy()),
            )
        })?;
        let is_key = |start: String| {
            start.is_empty()
                || ["doc,source,mask,", "doc\tsource\tmask\t"]
                    .iter()
                    .any(|header| start.starts_with(header))
                || start.contains("\"mask\":\"[")
        };
        if path.exists() && !std::fs::read_to_string(path).is_ok_and(is_key) {
            return Err(
                Error::usage("a new file for `--key`, or an earlier key", "another file")
                    .in_file(path),
            );
        }
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let file = tempfile::Builder::new()
            .prefix(".chunkfst-")
            .tempfile_in(folder)
            .in_file(path)?;
        Ok(Key {
            path: path.to_owned(),
            format,
            file,
            rows: Vec::new(),
        })
    }

    pub fn add(&mut self, doc: usize, source: &str, mask: &str, (span, text): (&Span, &str)) {
        let ((start, end), probability) = (
            ends(span.place.clone()),
            (span.probability * 1e4).round() / 1e4,
        );
        let [source, mask, text, label] = [source, mask, text, &span.label].map(String::from);
        self.rows.push(Masked {
            doc,
            source,
            mask,
            text,
            label,
            start,
            end,
            probability,
        });
    }

    pub fn commit(mut self) -> Result<()> {
        Columns::all()
            .write_all(
                &self.rows,
                "Key",
                &mut Output::new(self.format, &mut self.file),
            )
            .in_file(&self.path)?;
        self.file
            .persist(&self.path)
            .map(drop)
            .map_err(|failure| failure.error)
            .in_file(&self.path)
    }
}
