//! Listing the files of a folder.

use std::path::Path;

use walkdir::{DirEntry, WalkDir};

use super::folder::is_generated;
use super::input::{Input, Origin};
use crate::error::{Error, Skip};
use crate::limits::FOLDER_DEPTH;

/// The files under `root` that are not hidden, in name order.
pub(super) fn folder(root: &Path) -> Vec<Input<'static>> {
    let real_root = root.canonicalize().unwrap_or_default();
    let walk = WalkDir::new(root)
        .follow_links(true)
        .max_depth(FOLDER_DEPTH + 1)
        .sort_by_file_name();
    let mut entries = walk
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.path()));
    let mut inputs = Vec::new();
    // The depth of the outermost folder round the entry that a tool made, and of the outermost link that leads outside.
    let (mut generated, mut outside) = (None, None);
    while let Some(entry) = entries.next() {
        let (name, depth) = match &entry {
            Ok(entry) => (entry.path().to_owned(), entry.depth()),
            Err(error) => (error.path().unwrap_or(root).to_owned(), error.depth()),
        };
        generated = generated.filter(|&outer| outer < depth);
        outside = outside.filter(|&outer| outer < depth);
        let is_link = depth > 0 && entry.as_ref().is_ok_and(DirEntry::path_is_symlink);
        let is_repeated = is_link && leads_inside(&name, &real_root);
        if is_link && !is_repeated {
            outside = outside.or(Some(depth));
        }
        let origin = match entry.map(|entry| entry.file_type()) {
            Ok(kind) if is_repeated => {
                if kind.is_dir() {
                    entries.skip_current_dir();
                }
                Origin::Broken(Error::no_document(Skip::RepeatedLink))
            }
            Ok(kind) if kind.is_file() => Origin::File,
            Ok(kind) if !kind.is_dir() => Origin::Broken(Error::no_document(Skip::Special)),
            Ok(_) if depth > FOLDER_DEPTH => {
                Origin::Broken(Error::limit(FOLDER_DEPTH, "folders inside one another"))
            }
            Ok(_) => {
                if depth > 0 && is_generated(&name, root) {
                    generated = generated.or(Some(depth));
                }
                continue;
            }
            Err(_) if depth > 0 && is_hidden(&name) => continue,
            Err(error) => Origin::Broken(why_broken(error, &name)),
        };
        inputs.push(Input {
            name,
            origin,
            depth,
            is_generated: generated.is_some(),
            leads_outside: outside.is_some(),
        });
    }
    inputs
}

fn why_broken(error: walkdir::Error, name: &Path) -> Error {
    match error.into_io_error() {
        None => Error::no_document(Skip::LinkLoop),
        Some(_) if name.is_symlink() && !name.exists() => Error::no_document(Skip::BrokenLink),
        Some(error) => error.into(),
    }
}

fn is_hidden(path: &Path) -> bool {
    #[cfg(windows)]
    {
        use std::os::windows::fs::MetadataExt;
        const HIDDEN: u32 = 2;
        if path
            .symlink_metadata()
            .is_ok_and(|file| file.file_attributes() & HIDDEN != 0)
        {
            return true;
        }
    }
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// Whether `link` leads to something that the walk of `real_root` reaches under its own name.
fn leads_inside(link: &Path, real_root: &Path) -> bool {
    let is_walked = |inside: &Path| {
        !inside
            .iter()
            .any(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    link.canonicalize()
        .is_ok_and(|target| target.strip_prefix(real_root).is_ok_and(is_walked))
}
