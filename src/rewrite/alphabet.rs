//! Characters as labels. Those that no rule tells apart share one, which keeps the alphabet small.
//!
//! A label is a run of code points. It is named by its character if it has one, and else as in `U+0080-U+10FFFF`. An arc
//! that writes such a run copies the character that it reads.

use std::collections::BTreeSet;

use crate::error::{Error, Result, quote};
use crate::wfst::{Label, Symbols};

const END: u32 = char::MAX as u32 + 1;

pub(super) struct Alphabet {
    /// The first code point of each run.
    starts: Vec<u32>,
    /// The index of the run of each character of ASCII.
    ascii: [u32; 128],
}

impl Alphabet {
    /// The alphabet in which each of `ranges` is some whole runs.
    pub fn new(ranges: impl IntoIterator<Item = (char, char)>) -> Alphabet {
        let mut cuts = BTreeSet::from([0]);
        cuts.extend(
            ranges
                .into_iter()
                .flat_map(|(first, last)| [first as u32, last as u32 + 1]),
        );
        Alphabet::with_starts(cuts.into_iter().filter(|&cut| cut < END).collect())
    }

    fn with_starts(starts: Vec<u32>) -> Alphabet {
        let ascii = std::array::from_fn(|code| {
            starts.partition_point(|&start| start as usize <= code) as u32 - 1
        });
        Alphabet { starts, ascii }
    }

    /// The alphabet whose [`symbols`](Alphabet::symbols) have these `names`.
    pub fn of<'n>(names: impl Iterator<Item = &'n str>) -> Result<Alphabet> {
        let start = |name: &str| match name.strip_prefix("U+") {
            Some(run) => u32::from_str_radix(run.split('-').next()?, 16).ok(),
            None => name.chars().next().map(u32::from),
        };
        let starts = names
            .map(|name| start(name).ok_or_else(|| Error::input("a character", quote(name))))
            .collect::<Result<Vec<_>>>()?;
        if starts.first() != Some(&0) || !starts.is_sorted() {
            return Err(Error::input("every character, in order", "other symbols"));
        }
        Ok(Alphabet::with_starts(starts))
    }

    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// The index of the run that holds `c`.
    #[inline]
    pub fn index(&self, c: char) -> u32 {
        self.ascii
            .get(c as usize)
            .copied()
            .unwrap_or_else(|| self.starts.partition_point(|&start| start <= c as u32) as u32 - 1)
    }

    pub fn label(&self, c: char) -> Label {
        Label::at(self.index(c) as usize)
    }

    /// The character of `label`, if it has just one.
    pub fn character(&self, label: Label) -> Option<char> {
        let (start, end) = self.run(label.index())?;
        char::from_u32(start).filter(|_| start + 1 == end)
    }

    fn run(&self, index: usize) -> Option<(u32, u32)> {
        Some((
            *self.starts.get(index)?,
            self.starts.get(index + 1).copied().unwrap_or(END),
        ))
    }

    /// The labels that lie in `ranges`, or in none of them if the class `is_negated`.
    pub fn class(&self, is_negated: bool, ranges: &[(char, char)]) -> Vec<Label> {
        let is_in = |start: u32| {
            ranges
                .iter()
                .any(|&(first, last)| (first as u32..=last as u32).contains(&start))
        };
        (0..self.len())
            .filter(|&index| is_in(self.starts[index]) != is_negated)
            .map(Label::at)
            .collect()
    }

    pub fn symbols(&self) -> Symbols {
        let name = |index: usize| match (
            self.character(Label::at(index)),
            self.run(index).unwrap_or_default(),
        ) {
            (Some(c), _) if !c.is_whitespace() && !c.is_control() => c.to_string(),
            (Some(c), _) => format!("U+{:04X}", c as u32),
            (None, (start, end)) => format!("U+{start:04X}-U+{:04X}", end - 1),
        };
        Symbols((0..self.len()).map(name).collect())
    }
}
