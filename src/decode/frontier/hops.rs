//! The moves of a graph as frontiers read them, packed so that the common ones stay in the cache.

use std::ops::Range;

use hashbrown::HashMap;

use crate::decode::Mark;
use crate::decode::moves::{Move, Moves};
use crate::vector::touch;
use crate::wfst::{Cost, Graph, Label, StateId};

/// How many hops and hashed lists are remembered; about 20 MB.
const REMEMBERED: usize = 700_000;

/// A move, with its cheapest route's cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Hop {
    pub cost: Cost,
    pub next: StateId,
    pub mark: Mark,
}

/// One more than where a list starts, and where it ends. Zeros are a list that is not yet known.
type Entry = (u32, u32);

#[derive(Debug, Default)]
pub(super) struct Hops {
    /// By label, then state. A large graph's entries are hashed instead.
    dense: Vec<Entry>,
    hashed: HashMap<(Label, StateId), Entry>,
    states: usize,
    hops: Vec<Hop>,
}

impl Hops {
    /// Prepares for a step, and forgets everything if too much is remembered.
    #[inline]
    pub fn make_room(&mut self, graph: &Graph, most_dense: usize) {
        if self.states == 0 || self.hops.len() + self.hashed.len() > REMEMBERED {
            let states = graph.state_count();
            let pairs = states.saturating_mul(graph.inputs().len());
            *self = Hops {
                dense: vec![(0, 0); if pairs <= most_dense { pairs } else { 0 }],
                states,
                ..Hops::default()
            };
        }
    }

    /// The ways to read `label` from `state`: their places in [`all`](Hops::all).
    /// The places hold until room is next made.
    #[inline(always)]
    pub fn find(&mut self, moves: &mut Moves, state: StateId, label: Label) -> Range<u32> {
        let known = match self.dense.get(self.place(state, label)) {
            Some(entry) => Some(entry).filter(|entry| entry.0 > 0),
            None => self.hashed.get(&(label, state)),
        };
        let (start, end) = known
            .copied()
            .unwrap_or_else(|| self.add(moves, state, label));
        start - 1..end
    }

    /// Starts to load what [`find`](Hops::find) will read first.
    #[inline(always)]
    pub fn touch(&self, state: StateId, label: Label) {
        touch(self.dense.get(self.place(state, label)));
    }

    pub fn all(&self) -> &[Hop] {
        &self.hops
    }

    #[inline(always)]
    fn place(&self, state: StateId, label: Label) -> usize {
        label
            .index()
            .saturating_mul(self.states)
            .saturating_add(state.index())
    }

    #[cold]
    fn add(&mut self, moves: &mut Moves, state: StateId, label: Label) -> Entry {
        let first = self.hops.len();
        let hop = |step: Move| Hop {
            cost: step.weight.best,
            next: step.next,
            mark: step.mark,
        };
        self.hops.extend(moves.once(state, label).map(hop));
        let entry = (first as u32 + 1, self.hops.len() as u32);
        let place = self.place(state, label);
        match self.dense.get_mut(place) {
            Some(unknown) => *unknown = entry,
            None => drop(self.hashed.insert((label, state), entry)),
        }
        entry
    }
}
