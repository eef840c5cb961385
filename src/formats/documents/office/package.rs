//! A ZIP archive of parts that name one another.

use crate::document::Metadata;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::xml;
use crate::error::{Error, Result, quote};
use crate::limits::UNPACKED_BYTES;

pub(super) struct Package<'b> {
    archive: ZipArchive<Cursor<&'b [u8]>>,
    /// How many more bytes may be unpacked.
    room: usize,
}

/// One part's pointer to another, in an Office file.
pub(super) struct Link {
    pub id: String,
    /// The last word of its type, such as `footnotes`.
    pub kind: String,
    pub part: String,
}

impl<'b> Package<'b> {
    pub fn open(bytes: &'b [u8]) -> Result<Package<'b>> {
        if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            let error = Error::input(
                "a ZIP archive",
                "a file that has a password, or is in an older format of Office",
            );
            return Err(error.hint("save it with no password, as DOCX, PPTX or XLSX"));
        }
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
        Ok(Package {
            archive,
            room: UNPACKED_BYTES,
        })
    }

    /// Whether `bytes` are an archive with a part whose name starts with `name`.
    pub fn has(bytes: &[u8], name: &str) -> bool {
        bytes.starts_with(b"PK")
            && Package::open(bytes)
                .is_ok_and(|package| package.names().iter().any(|part| part.starts_with(name)))
    }

    /// Whether `bytes` are an archive whose part `mimetype` starts with `kind`.
    pub fn is_of(bytes: &[u8], kind: &str) -> bool {
        let declared = || {
            Package {
                room: 200,
                ..Package::open(bytes)?
            }
            .text("mimetype")
        };
        bytes.starts_with(b"PK") && declared().is_ok_and(|declared| declared.starts_with(kind))
    }

    fn names(&self) -> Vec<String> {
        self.archive
            .file_names()
            .flatten()
            .map(String::from)
            .collect()
    }

    /// The place of the part `name`, whose letter case does not matter.
    fn index(&self, name: &str) -> Option<usize> {
        let in_any_case = || {
            self.archive
                .file_names()
                .position(|own| own.is_ok_and(|own| own.eq_ignore_ascii_case(name)))
        };
        self.archive.index_for_name(name).or_else(in_any_case)
    }

    /// What `parse` makes of the part `name`. If that is missing or damaged, it is nothing, and `losses` says why.
    pub fn read<T: Default>(
        &mut self,
        name: &str,
        losses: &mut Vec<Error>,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> T {
        self.text(name)
            .and_then(|text| parse(&text))
            .unwrap_or_else(|error| {
                losses.push(error.in_part(&quote(name)));
                T::default()
            })
    }

    /// What the part `name` says of the document in the terms of Dublin Core.
    pub fn metadata(&mut self, name: &str) -> Metadata {
        let xml = self.text(name).unwrap_or_default();
        let first = |names: &[&str]| names.iter().find_map(|name| xml::text_of(&xml, name));
        Metadata {
            title: first(&["title"]),
            author: first(&["initial-creator", "creator"]),
            date: first(&["created", "creation-date", "date"]),
            ..Metadata::default()
        }
    }

    fn bytes(&mut self, name: &str) -> Result<Vec<u8>> {
        let missing = || Error::input(format!("a part {} in the file", quote(name)), "none");
        let index = self.index(name).ok_or_else(missing)?;
        let part = self
            .archive
            .by_index(index)
            .map_err(|error| damaged(&error))?;
        let mut bytes = Vec::new();
        // The size that an archive declares may be a lie.
        if part.size() <= self.room as u64 {
            part.take(self.room as u64 + 1)
                .read_to_end(&mut bytes)
                .map_err(|error| damaged(&error))?;
            if let Some(room) = self.room.checked_sub(bytes.len()) {
                self.room = room;
                return Ok(bytes);
            }
        }
        Err(Error::limit(
            UNPACKED_BYTES,
            "bytes of text and markup in an unpacked file",
        ))
    }

    pub fn text(&mut self, name: &str) -> Result<String> {
        crate::input::decode(&self.bytes(name)?, None)
    }

    /// The links from the part `name` of an Office file, or from the package itself if that is empty.
    pub fn links(&mut self, name: &str) -> Result<Vec<Link>> {
        let (folder, file) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
        let list = format!("{folder}_rels/{file}.rels");
        if self.index(&list).is_none() {
            return Ok(Vec::new());
        }
        xml::collect(&self.text(&list)?, |element| {
            Some(Link {
                id: element.attribute("Id")?,
                kind: element.attribute("Type")?.rsplit('/').next()?.to_owned(),
                part: resolve(name, &element.attribute("Target")?),
            })
        })
    }

    /// The name of an Office file's main part, which is mostly `usual`.
    pub fn main_part(&mut self, usual: &str) -> Result<String> {
        let main = self
            .links("")?
            .into_iter()
            .find(|link| link.kind == "officeDocument");
        Ok(main.map_or(usual.to_owned(), |link| link.part))
    }
}

fn damaged(cause: &dyn std::fmt::Display) -> Error {
    Error::input(
        "a sound ZIP archive",
        format!("a damaged or locked file ({cause})"),
    )
}

/// The name of the part that `target`, a relative URL, means in the part `from`.
pub(super) fn resolve(from: &str, target: &str) -> String {
    let target = percent_encoding::percent_decode_str(target).decode_utf8_lossy();
    let mut names = Vec::from_iter(from.split('/').filter(|_| !target.starts_with('/')));
    names.pop();
    for name in target.split('/') {
        match name {
            ".." => drop(names.pop()),
            "" | "." => {}
            _ => names.push(name),
        }
    }
    names.join("/")
}
