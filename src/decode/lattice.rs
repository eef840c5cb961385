//! The labels that each token may have, with their costs.

use crate::error::{Error, Result};
use crate::wfst::{Cost, Label};

/// Labels in a [`Row`].
pub(crate) const ROW: usize = 32;
/// The cost of one unit of a row: 1/256 nat.
pub(crate) const ROW_STEP: i64 = Cost::NAT / 256;
/// A row's costs count as no further than this from zero, which is 64 nats.
pub(crate) const ROW_LIMIT: i16 = 16383;

/// The costs of consecutive labels, in one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub(crate) struct Row(pub [i16; ROW]);

/// Consecutive labels offered for one token.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    /// The index of the first label.
    pub first: u32,
    pub count: u32,
    pub cost: i32,
}

/// A sentence as the decoder sees it: for each token, its candidate input labels and their costs.
#[derive(Clone, Debug, Default)]
pub struct Lattice {
    /// Where each token's runs end.
    pub(super) ends: Vec<u32>,
    pub(super) runs: Vec<Run>,
    /// Empty, and each run is one label at the run's cost; or else the costs of each run's labels.
    pub(crate) rows: Vec<Row>,
    /// How many labels [`offer_all`](Lattice::offer_all) gave every token, or 0.
    pub(super) offered_to_all: u32,
}

impl Lattice {
    /// A lattice of no tokens.
    pub fn new() -> Lattice {
        Lattice::default()
    }

    /// Removes every token, and keeps the memory.
    pub fn clear(&mut self) {
        self.ends.clear();
        self.runs.clear();
        self.rows.clear();
        self.offered_to_all = 0;
    }

    /// Adds a token that may be any of these ordinary input labels.
    pub fn push(&mut self, candidates: impl IntoIterator<Item = (Label, Cost)>) -> Result<()> {
        self.runs
            .truncate(self.ends.last().map_or(0, |&end| end as usize));
        for (label, cost) in candidates {
            cost.check()?;
            if !label.is_ordinary() {
                return Err(Error::usage("an ordinary label", "ε, φ or ρ"));
            }
            self.offer(label.index() as u32, cost.0 as i32);
        }
        self.end_token();
        Ok(())
    }

    /// Offers the label at `index` for the current token.
    #[inline]
    pub(crate) fn offer(&mut self, index: u32, cost: i32) {
        self.runs.push(Run {
            first: index,
            count: 1,
            cost,
        });
    }

    /// Offers `count` labels from index `first` on. The caller adds a row for every [`ROW`] of them.
    #[inline]
    pub(crate) fn offer_range(&mut self, first: u32, count: u32) {
        let mut done = 0;
        while done < count {
            self.runs.push(Run {
                first: first + done,
                count: (count - done).min(ROW as u32),
                cost: 0,
            });
            done += ROW as u32;
        }
    }

    /// Fills an empty lattice with so many `tokens`, each of which is offered the first `labels`, with rows of zeros.
    #[inline(always)]
    pub(crate) fn offer_all(&mut self, tokens: usize, labels: u32) {
        let width = labels.div_ceil(ROW as u32);
        let runs = tokens * width as usize;
        self.offered_to_all = labels;
        self.offer_range(0, labels);
        while self.runs.len() < runs {
            self.runs.extend_from_within(..);
        }
        self.runs.truncate(runs);
        self.rows.resize(runs, Row::default());
        self.ends
            .extend((1..tokens as u32 + 1).map(|token| token * width));
    }

    /// Fills an empty lattice with a token for each of `labels`, which is its one candidate, at no cost.
    #[inline]
    pub(crate) fn offer_each(&mut self, labels: impl Iterator<Item = u32>) {
        self.runs.extend(labels.map(|first| Run {
            first,
            count: 1,
            cost: 0,
        }));
        self.ends.extend(1..self.runs.len() as u32 + 1);
    }

    #[inline]
    pub(crate) fn end_token(&mut self) {
        self.ends.push(self.runs.len() as u32);
    }

    /// In a lattice of rows, makes the labels of `token` that are not `allowed` as dear as any can be.
    pub(crate) fn narrow(&mut self, token: usize, allowed: impl Fn(Label) -> bool) {
        for index in self.runs_of(token) {
            let Some(row) = self.rows.get_mut(index) else {
                return;
            };
            let run = self.runs[index];
            for (cost, label) in row.0.iter_mut().zip(run.first..run.first + run.count) {
                *cost = if allowed(Label::at(label as usize)) {
                    (*cost).min(ROW_LIMIT - 1)
                } else {
                    ROW_LIMIT
                };
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether any label may have a cost.
    pub(super) fn has_costs(&self) -> bool {
        !self.rows.is_empty() || self.runs.iter().any(|run| run.cost != 0)
    }

    /// This lattice with one label in each run. If it has rows, `copy` is made into that.
    pub(super) fn without_rows<'l>(&'l self, copy: &'l mut Lattice) -> &'l Lattice {
        if self.rows.is_empty() {
            return self;
        }
        copy.clear();
        for token in 0..self.len() {
            for (label, cost) in self.candidates(token) {
                copy.offer(label.index() as u32, cost.0 as i32);
            }
            copy.end_token();
        }
        copy
    }

    /// This lattice with only the labels that cost at most `margin` more than the one that `path` reads at their token.
    /// One without rows is small already, and has none.
    pub(crate) fn near(&self, path: &super::Path, margin: Cost) -> Option<Lattice> {
        let mut near = Lattice::new();
        let clamped = |cost: i16| cost.clamp(-ROW_LIMIT, ROW_LIMIT);
        for (token, mark) in path.marks.iter().enumerate() {
            let (runs, rows) = (
                &self.runs[self.runs_of(token)],
                self.rows.get(self.runs_of(token))?,
            );
            let costs = || {
                runs.iter()
                    .zip(rows)
                    .map(|(run, row)| (run.first, &row.0[..run.count as usize]))
            };
            let own = costs().find_map(|(first, costs)| {
                costs.get(mark.input.index().wrapping_sub(first as usize))
            })?;
            let most = (i64::from(clamped(*own)) + margin.0 / ROW_STEP).min(i16::MAX.into()) as i16;
            // Most rows have no such label, which one vector instruction shows.
            for (first, costs) in
                costs().filter(|row| row.1.iter().map(|&cost| clamped(cost)).min() <= Some(most))
            {
                for (&cost, label) in costs
                    .iter()
                    .zip(first..)
                    .filter(|lane| clamped(*lane.0) <= most)
                {
                    near.offer(label, i32::from(clamped(cost)) * ROW_STEP as i32);
                }
            }
            near.end_token();
        }
        Some(near)
    }

    /// The indices of the runs of `token`.
    #[inline(always)]
    pub(super) fn runs_of(&self, token: usize) -> std::ops::Range<usize> {
        token
            .checked_sub(1)
            .map_or(0, |before| self.ends[before] as usize)..self.ends[token] as usize
    }

    /// The first candidate of the token after `token`.
    pub(super) fn label_after(&self, token: usize) -> Option<Label> {
        let run = self.runs.get(self.ends[token] as usize)?;
        Some(Label::at(run.first as usize))
    }

    pub(crate) fn candidates(&self, token: usize) -> impl Iterator<Item = (Label, Cost)> {
        self.runs_of(token).flat_map(move |index| {
            let run = self.runs[index];
            (0..run.count as usize).map(move |lane| {
                let in_row =
                    |row: &Row| i64::from(row.0[lane].clamp(-ROW_LIMIT, ROW_LIMIT)) * ROW_STEP;
                (
                    Label::at(run.first as usize + lane),
                    Cost(self.rows.get(index).map_or(run.cost.into(), in_row)),
                )
            })
        })
    }
}
