//! The record of a term.

use std::ops::Range;

use crate::formats::records::FieldType::{Integer, Score, Text};
use crate::formats::records::{Column, Record};

/// A term of a collection: the bare phrases that share one lemma.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// Its most frequent spelling.
    pub term: String,
    /// The lemma of that spelling.
    pub lemma: String,
    /// How often it is used.
    pub count: usize,
    /// How many documents use it.
    pub documents: usize,
    /// How much it is a term here. Scores compare only within one list.
    pub score: f64,
    /// Its first few sentences, each with the bytes of the term in it, if [examples](super::Terms::examples) were asked for.
    pub examples: Vec<(String, Range<usize>)>,
}

impl Record for Term {
    const COLUMNS: &[Column<Term>] = &[
        Column::new("term", Text, |it| (&it.term).into()),
        Column::new("lemma", Text, |it: &Term| (&it.lemma).into()).minor(),
        Column::new("count", Integer, |it| it.count.into()),
        Column::new("documents", Integer, |it| it.documents.into()),
        Column::new("score", Score, |it| it.score.into()),
    ];
}
