//! The layout for any graph: Viterbi over frontiers that are built on demand.
//!
//! A frontier is the set of live states with their costs above the cheapest. The step from a frontier
//! over a label is always the same, so it is remembered: this is weighted determinization done lazily,
//! for just the part of the graph that the text reaches. An unweighted graph has few frontiers and
//! soon runs as a DFA. The memory is bounded, and forgetting changes no result.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use super::moves::Moves;
use super::{Lattice, Mark, Path};
use crate::wfst::{Cost, Label, StateId};

/// How many entries are remembered from one sentence to the next; about 20 MB.
const REMEMBERED: usize = 400_000;

/// A run of `Frontiers::live`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Frontier {
    first: u32,
    count: u32,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    next: Frontier,
    /// Where the back-pointers of `next`'s states start.
    backs: u32,
    /// What the cheapest state gained.
    cost: Cost,
}

#[derive(Debug, Default)]
pub(super) struct Frontiers {
    live: Vec<(StateId, Cost)>,
    frontiers: HashTable<Frontier>,
    hasher: DefaultHashBuilder,
    /// By the frontier's `first` in the high half of the key and the label in the low half.
    steps: HashMap<u64, Step>,
    /// By the frontier's `first`: the place of the best state to end in, and its cost.
    endings: HashMap<u32, Option<(Cost, u32)>>,
    /// The place in the frontier before, and the move from there.
    backs: Vec<(u32, Mark)>,
    trail: Vec<u32>,
    arrivals: Vec<(StateId, Cost, u32, Mark)>,
}

impl Frontiers {
    /// Fills `path`, or returns the token that no path gets past (the length, if none can end).
    pub fn best(&mut self, moves: &mut Moves, lattice: &Lattice, path: &mut Path) -> Result<(), usize> {
        if self.live.is_empty() || self.backs.len() + self.steps.len() > REMEMBERED {
            self.forget(moves.graph.start());
        }
        let (mut frontier, mut total) = (Frontier { first: 0, count: 1 }, Cost::ZERO);
        self.trail.clear();
        for token in 0..lattice.len() {
            let step = match &lattice.runs[lattice.runs_of(token)] {
                [only] if lattice.rows.is_empty() => {
                    total = total + Cost(only.cost.into());
                    self.remembered_step(moves, frontier, Label::at(only.first as usize))
                }
                _ => self.step(moves, frontier, lattice.candidates(token)),
            };
            let step = step.ok_or(token)?;
            self.trail.push(step.backs);
            (frontier, total) = (step.next, total + step.cost);
        }
        let (cost, mut place) = self.ending(moves, frontier).ok_or(lattice.len())?;
        path.cost = total + cost;
        path.marks.resize(lattice.len(), Mark::default());
        for (mark, backs) in path.marks.iter_mut().zip(&self.trail).rev() {
            (place, *mark) = self.backs[(backs + place) as usize];
        }
        Ok(())
    }

    fn forget(&mut self, start: StateId) {
        self.live.clear();
        self.frontiers.clear();
        self.steps.clear();
        self.endings.clear();
        self.backs.clear();
        self.live.push((start, Cost::ZERO));
    }

    #[inline]
    fn remembered_step(&mut self, moves: &mut Moves, from: Frontier, label: Label) -> Option<Step> {
        let key = u64::from(from.first) << 32 | u64::from(label.0);
        if let Some(&step) = self.steps.get(&key) {
            return Some(step);
        }
        let step = self.step(moves, from, std::iter::once((label, Cost::ZERO)))?;
        self.steps.insert(key, step);
        Some(step)
    }

    #[inline(never)]
    fn step(
        &mut self,
        moves: &mut Moves,
        from: Frontier,
        labels: impl Iterator<Item = (Label, Cost)>,
    ) -> Option<Step> {
        self.arrivals.clear();
        for (label, lexical) in labels {
            for (place, &(state, cost)) in (0..).zip(members(&self.live, from)) {
                let arrivals = moves.of(state, label).iter();
                self.arrivals.extend(
                    arrivals.map(|step| (step.next, cost + lexical + step.weight.best, place, step.mark)),
                );
            }
        }
        // Among equal costs the lower state before wins, then the lower labels.
        self.arrivals.sort_unstable();
        self.arrivals.dedup_by_key(|arrival| arrival.0);
        let least = self.arrivals.iter().map(|arrival| arrival.1).min()?;
        let backs = self.backs.len() as u32;
        self.backs.extend(self.arrivals.iter().map(|&(_, _, place, mark)| (place, mark)));
        let new = Frontier { first: self.live.len() as u32, count: self.arrivals.len() as u32 };
        self.live.extend(
            self.arrivals.iter().map(|&(state, cost, ..)| (state, Cost(cost.0.saturating_sub(least.0)))),
        );
        let hash = |frontier: &Frontier| self.hasher.hash_one(members(&self.live, *frontier));
        let same = |old: &Frontier| members(&self.live, *old) == members(&self.live, new);
        let next = *self.frontiers.entry(hash(&new), same, hash).or_insert(new).get();
        if next != new {
            self.live.truncate(new.first as usize);
        }
        Some(Step { next, backs, cost: least })
    }

    fn ending(&mut self, moves: &mut Moves, frontier: Frontier) -> Option<(Cost, u32)> {
        *self.endings.entry(frontier.first).or_insert_with(|| {
            let states = members(&self.live, frontier).iter().zip(0..);
            states.filter_map(|(&(state, cost), place)| Some((cost + moves.ending(state)?.best, place))).min()
        })
    }
}

fn members(live: &[(StateId, Cost)], frontier: Frontier) -> &[(StateId, Cost)] {
    &live[frontier.first as usize..][..frontier.count as usize]
}
