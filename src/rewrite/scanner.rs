//! Finding the parts of a text that the definitions in capitals read.

use std::ops::Range;
use std::sync::Arc;

use super::strings::StringGraph;
use crate::decode::{Lattice, Search};
use crate::error::Result;

pub(crate) struct Match {
    pub bytes: Range<usize>,
    /// The name of its definition, and what that writes.
    pub label: String,
    pub written: String,
}

pub(crate) struct Scanner {
    rules: Arc<StringGraph>,
    search: Search,
    lattice: Lattice,
    /// The label of each token of the lattice, and its place in the text.
    labels: Vec<u32>,
    places: Vec<u32>,
}

impl Scanner {
    pub(super) fn new(rules: Arc<StringGraph>) -> Scanner {
        Scanner {
            search: rules.search(),
            rules,
            lattice: Lattice::new(),
            labels: Vec::new(),
            places: Vec::new(),
        }
    }

    /// The matches that cover most of `text`. None starts or ends inside a word or a number, and any white space is one space.
    pub fn scan(&mut self, text: &str) -> Result<Vec<Match>> {
        self.fill(text);
        let path = self.search.best(&self.lattice)?;
        let (mut matches, mut start, mut written) = (Vec::new(), 0, String::new());
        for (mark, &at) in path.marks.iter().zip(&self.places) {
            let (Some(piece), at) = (self.rules.piece(mark.bracket), at as usize) else {
                continue;
            };
            if piece.starts_match {
                start = at;
            }
            piece.write(text[at..].chars().next().map(plain), &mut written);
            if piece.ends_match {
                let (value, label) = written.rsplit_once('\t').unwrap_or_default();
                matches.extend((start < at).then(|| Match {
                    bytes: start..at,
                    label: label.to_owned(),
                    written: value.to_owned(),
                }));
                written.clear();
            }
        }
        Ok(matches)
    }

    fn fill(&mut self, text: &str) {
        self.labels.clear();
        self.places.clear();
        let (bytes, mut before) = (text.as_bytes(), '\0');
        let is_digit = |at: Option<usize>| {
            at.and_then(|at| bytes.get(at))
                .is_some_and(u8::is_ascii_digit)
        };
        let is_in_number = |mark: usize| {
            matches!(bytes[mark], b'.' | b',')
                && is_digit(mark.checked_sub(1))
                && is_digit(Some(mark + 1))
        };
        for (at, c) in text.char_indices().map(|(at, c)| (at, plain(c))) {
            if c == ' ' && before == ' ' {
                continue;
            }
            let is_inside = (is_in_word(before) && is_in_word(c))
                || is_in_number(at)
                || (at > 0 && is_in_number(at - 1));
            let gap = (!is_inside).then_some(self.rules.gap());
            self.labels
                .extend(gap.into_iter().chain([self.rules.alphabet.index(c)]));
            self.places.resize(self.labels.len(), at as u32);
            before = c;
        }
        self.labels.push(self.rules.gap());
        self.places.push(text.len() as u32);
        self.lattice.clear();
        self.lattice.offer_each(self.labels.iter().copied());
    }
}

fn plain(c: char) -> char {
    if c.is_whitespace() { ' ' } else { c }
}

/// Chinese and Japanese have no spaces, so a match may start at any of their characters.
fn is_in_word(c: char) -> bool {
    c < '\u{2e80}' && c.is_alphanumeric()
}
