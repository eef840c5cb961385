//! A path through a graph, and what its outputs mean.

use std::ops::Range;

use crate::error::{Error, ErrorKind};
use crate::wfst::{Cost, Graph, Label};

/// The output symbol that closes a chunk.
pub(crate) const CLOSE: &str = "]";

/// The output symbol that opens a chunk labelled `label`.
pub(crate) fn open_symbol(label: &str) -> String {
    format!("[{label}")
}

/// The output symbol that writes `tag`.
pub(crate) fn tag_symbol(tag: &str) -> String {
    if tag.starts_with(['[', ']', '\\']) {
        format!("\\{tag}")
    } else {
        tag.to_owned()
    }
}

/// What an output symbol does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning<'a> {
    Nothing,
    Open(&'a str),
    Close,
    Tag(&'a str),
}

impl<'a> Meaning<'a> {
    pub fn of(graph: &'a Graph, output: Label) -> Meaning<'a> {
        match graph.outputs().name(output) {
            None => Meaning::Nothing,
            Some(CLOSE) => Meaning::Close,
            Some("[") => Meaning::Open("X"),
            Some(name) => match name.strip_prefix('[') {
                Some(label) => Meaning::Open(label),
                None => Meaning::Tag(name.strip_prefix('\\').unwrap_or(name)),
            },
        }
    }

    /// The label of the chunk that this opens.
    pub fn opens(self) -> Option<&'a str> {
        if let Meaning::Open(label) = self {
            Some(label)
        } else {
            None
        }
    }
}

/// What a path does at one token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Mark {
    pub input: Label,
    /// The last bracket written since the token before, or ε.
    pub bracket: Label,
    /// The tag written for this token, or ε.
    pub tag: Label,
}

impl Mark {
    /// Whether it leaves its token where the one before is: in the same chunk, or outside any.
    pub(crate) fn continues(self) -> bool {
        self.bracket == Label::EPSILON
    }

    pub(super) fn closes(self, graph: &Graph) -> bool {
        Meaning::of(graph, self.bracket) == Meaning::Close
    }

    /// Whether no chunk starts or ends between its token and the one that was marked `before`.
    pub(super) fn joins(self, before: Mark, graph: &Graph) -> bool {
        self.continues() || (self.closes(graph) && before.closes(graph))
    }
}

/// The cheapest way through a graph for one lattice.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Path {
    pub(crate) cost: Cost,
    pub(crate) marks: Vec<Mark>,
}

impl Path {
    /// The sum of the costs of the path's arcs, labels and final state.
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// The label read for each token.
    pub fn inputs(&self) -> Vec<Label> {
        self.marks.iter().map(|mark| mark.input).collect()
    }

    /// The tag written for each token, if any. `graph` is the one searched.
    pub fn tags<'g>(&self, graph: &'g Graph) -> Vec<Option<&'g str>> {
        let tag = |mark: &Mark| {
            if let Meaning::Tag(tag) = Meaning::of(graph, mark.tag) {
                Some(tag)
            } else {
                None
            }
        };
        self.marks.iter().map(tag).collect()
    }

    /// The same as [`chunk_spans`] of its brackets, but quicker: it lists them in `buffer` without branching on them.
    #[inline]
    pub(crate) fn spans<'b>(
        &self,
        buffer: &'b mut Vec<(u32, Label)>,
    ) -> impl ExactSizeIterator<Item = (Range<usize>, Label)> + use<'b> {
        buffer.resize(self.marks.len() + 1, (0, Label::EPSILON));
        let mut count = 0;
        for (mark, token) in self.marks.iter().zip(0..) {
            buffer[count] = (token, mark.bracket);
            count += usize::from(mark.bracket != Label::EPSILON);
        }
        buffer[count].0 = self.marks.len() as u32;
        let pairs = buffer[..=count].windows(2);
        pairs.map(|pair| (pair[0].0 as usize..pair[1].0 as usize, pair[0].1))
    }

    /// The token range and label of each chunk. `graph` is the one searched.
    pub fn chunks<'g>(&self, graph: &'g Graph) -> Vec<(Range<usize>, &'g str)> {
        let spans = chunk_spans(self.marks.iter().map(|mark| mark.bracket));
        spans
            .filter_map(|(range, bracket)| Some((range, Meaning::of(graph, bracket).opens()?)))
            .collect()
    }
}

/// Each bracket among `brackets` (one or ε for each token), with the tokens up to the next.
pub(crate) fn chunk_spans(
    brackets: impl Iterator<Item = Label>,
) -> impl Iterator<Item = (Range<usize>, Label)> {
    let mut open: Option<(usize, Label)> = None;
    let with_end = brackets.chain([Label::PHI]).enumerate();
    with_end
        .filter(|&(_, bracket)| bracket != Label::EPSILON)
        .filter_map(move |(token, bracket)| {
            open.replace((token, bracket))
                .map(|(start, bracket)| (start..token, bracket))
        })
}

/// The error for a search whose last path died at `token`.
pub(super) fn no_path(token: usize, tokens: usize, which: &str) -> Error {
    let place = if token < tokens {
        format!("gets past token {} of {tokens}", token + 1)
    } else {
        format!("can end after token {tokens}")
    };
    Error::new(ErrorKind::NoPath, format!("no path {which} {place}"))
}
