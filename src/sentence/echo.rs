//! What a format of columns keeps of its input, so that its output can repeat it.

use crate::span::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Echo {
    /// The format that `rows` and `extras` come from.
    pub source: Option<Layout>,
    pub rows: Vec<Row>,
    /// Lines that are not tokens, each with the number of tokens before it.
    pub extras: Vec<(usize, Span)>,
    /// Whether the fields of `rows` have tabs between them, not spaces.
    pub tabbed: bool,
    pub retagged: bool,
}

/// A token's line in a column format, kept so that output can repeat it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub line: Span,
    /// The field that the tag came from, or else an empty span just after the word.
    pub tag: Span,
}

/// A format whose rows a sentence keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Conll,
    Conllu,
}
