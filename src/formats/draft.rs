//! A draft: what a format makes of one document, before that is cut into sentences.

use super::blocks::TextBlock;
use crate::error::Skip;
use std::ops::Range;

use crate::document::{Kept, Metadata};
use crate::error::{Error, quote};

/// Tables use one again for each record.
#[derive(Default)]
pub(super) struct Draft {
    /// Its name, if it has one of its own.
    pub id: Option<String>,
    /// Its place among the records of its block, from 1; or 0 if it is the whole file.
    pub number: usize,
    /// A table gives its text, and a binary format its blocks.
    pub text: String,
    pub blocks: Vec<TextBlock>,
    /// Where each of a table's text fields lies in the text.
    pub fields: Vec<Range<usize>>,
    pub kept: Vec<Kept>,
    pub metadata: Metadata,
    /// Why parts of it could not be read.
    pub losses: Vec<Error>,
    /// The name and the content of each file that is attached to it.
    pub attachments: Vec<(String, Vec<u8>)>,
}

impl Draft {
    /// Empties it, to hold record `number`.
    pub fn start_record(&mut self, number: usize) {
        (self.id, self.number) = (None, number);
        self.text.clear();
        self.fields.clear();
        self.kept.clear();
    }

    /// Adds a text field, after a blank line if it is not the first.
    pub fn push_field(&mut self, text: &str) {
        if !self.fields.is_empty() {
            self.text.push_str("\n\n");
        }
        self.fields
            .push(self.text.len()..self.text.len() + text.len());
        self.text.push_str(text);
    }

    /// Names it by its id field, unless that is empty.
    pub fn set_id(&mut self, id: &str) {
        if !id.trim().is_empty() {
            self.id = Some(id.trim().to_owned());
        }
    }
}

/// The place of the field `wanted` among `names`: spelled so, or else in any letter case.
pub(super) fn find_field(names: &[impl AsRef<str>], wanted: &str) -> Option<usize> {
    let names = || names.iter().map(AsRef::as_ref);
    names().position(|name| name == wanted).or_else(|| {
        let wanted = wanted.trim().to_lowercase();
        names().position(|name| name.trim().to_lowercase() == wanted)
    })
}

/// The error for a table that has these `names` and not the `wanted` one.
pub(super) fn no_such_field(wanted: &str, names: &[impl AsRef<str>], is_text: bool) -> Error {
    let names = Vec::from_iter(names.iter().take(30).map(|name| quote(name.as_ref())));
    let found = if names.is_empty() {
        "no fields".to_owned()
    } else {
        format!("the fields {}", names.join(", "))
    };
    let error = Error::input(format!("a field {}", quote(wanted)), found);
    if is_text {
        error
            .hint("`--text-field` names the field that holds the text")
            .skipped_as(Skip::TableWithoutText)
    } else {
        error
    }
}
