//! The record of a phrase.

use std::ops::Range;

use crate::formats::records::FieldType::{Integer, Offset, Text};
use crate::formats::records::{Column, Record};

/// A noun phrase.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phrase {
    /// The name of its document.
    pub doc: String,
    /// The index of its sentence in that document.
    pub sentence: usize,
    /// Its tokens in that sentence.
    pub tokens: Range<usize>,
    /// The phrase as it is written.
    pub text: String,
    /// Its code points in the document, if that is raw text.
    pub characters: Option<Range<usize>>,
    /// Its head word.
    pub head: String,
    /// The bare phrase with its head in dictionary form, in lower case but for names.
    pub lemma: String,
}

impl Record for Phrase {
    const COLUMNS: &[Column<Phrase>] = &[
        Column::new("doc", Text, |it| (&it.doc).into()),
        Column::new("sentence", Integer, |it| it.sentence.into()),
        Column::new("text", Text, |it| (&it.text).into()),
        Column::new("start", Offset, |it| {
            it.characters.as_ref().map(|range| range.start).into()
        }),
        Column::new("end", Offset, |it| {
            it.characters.as_ref().map(|range| range.end).into()
        }),
        Column::new("head", Text, |it| (&it.head).into()),
        Column::new("lemma", Text, |it| (&it.lemma).into()),
    ];
}
