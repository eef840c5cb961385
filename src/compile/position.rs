//! A token's position in the chunking, for the kinds whose graphs read one label for each position.

use super::training::Training;
use crate::decode::{CLOSE, open_symbol};
use crate::sentence::Sentence;

/// Where a token stands, with its chunk label by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Position {
    /// `None` outside chunks.
    pub label: Option<usize>,
    pub begins: bool,
    /// `None` if the position does not say whether the chunk ends here.
    pub ends: Option<bool>,
}

impl Position {
    pub const OUTSIDE: Position = Position {
        label: None,
        begins: true,
        ends: Some(true),
    };

    /// The position of each token. Chunks whose label passes `marks_ends` have their ends marked.
    pub fn of<'s>(
        sentence: &'s Sentence,
        training: &'s Training,
        marks_ends: impl Fn(usize) -> bool + 's,
    ) -> impl Iterator<Item = Position> + 's {
        sentence.segments().flat_map(move |(tokens, label)| {
            let label = label.map(|label| training.label_index(label));
            let marked = label.is_none_or(&marks_ends);
            tokens.clone().map(move |token| Position {
                label,
                begins: token == tokens.start,
                ends: marked.then_some(token + 1 == tokens.end),
            })
        })
    }

    /// Whether `next` can follow in a well-formed chunking. The edges of a sentence count as outside.
    pub fn allows(self, next: Position) -> bool {
        if next.begins {
            self.ends != Some(false)
        } else {
            self.ends != Some(true) && self.label == next.label
        }
    }

    /// The chunk tag, such as `B-NP`.
    pub fn name(self, labels: &[&str]) -> String {
        let prefix = match (self.begins, self.ends == Some(true)) {
            (true, true) => 'S',
            (true, false) => 'B',
            (false, true) => 'E',
            (false, false) => 'I',
        };
        self.label.map_or("O".to_owned(), |label| {
            format!("{prefix}-{}", labels[label])
        })
    }

    /// The bracket that an arc into this position writes.
    pub fn bracket(self, labels: &[&str]) -> Option<String> {
        self.begins.then(|| {
            self.label
                .map_or(CLOSE.to_owned(), |label| open_symbol(labels[label]))
        })
    }
}
