//! The layout for any graph: Viterbi over frontiers that are built on demand.
//!
//! A frontier is the live states with their costs above the cheapest. The step from a frontier over a
//! label is always the same, so it can be remembered: that is determinization done lazily, for just the
//! part of the graph that the text reaches. An unweighted graph has few frontiers and soon runs as a
//! DFA. A weighted one seldom meets a frontier twice, so its steps are not kept. Forgetting changes no
//! result.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use super::moves::Moves;
use super::ties::{self, Slot};
use super::{Lattice, Mark, Path};
use crate::wfst::{Cost, Graph, Label, StateId};

/// How many entries are remembered from one sentence to the next; about 25 MB.
const REMEMBERED: usize = 800_000;

#[derive(Clone, Copy, Debug)]
struct Step {
    /// The next frontier's number.
    next: u32,
    /// Where the back-pointers of its states start.
    backs: u32,
    /// What the cheapest state gained.
    cost: Cost,
}

/// The best way so far into a state of the frontier being built.
#[derive(Clone, Copy, Debug)]
struct Way {
    cost: Cost,
    slot: Slot,
    /// The place in the frontier before.
    back: u32,
}

#[derive(Debug, Default)]
pub(super) struct Frontiers {
    live: Vec<(StateId, Cost)>,
    /// Runs of `live`, each in the order of the slots that led to its states.
    frontiers: Vec<Range<u32>>,
    /// The hash of each remembered frontier's states, and its number.
    numbers: HashTable<(u64, u32)>,
    hasher: DefaultHashBuilder,
    /// By the frontier's number in the high half of the key and the label in the low half.
    steps: HashMap<u64, Step>,
    /// The place in the frontier before, and the move from there.
    backs: Vec<(u32, Mark)>,
    trail: Vec<u32>,
    ways: Vec<Way>,
    /// By state, where it last was in `ways`.
    places: Vec<u32>,
}

impl Frontiers {
    /// Fills `path`, or returns the token that no path gets past (the length, if none can end).
    pub fn best(
        &mut self,
        moves: &mut Moves,
        lattice: &Lattice,
        remember: bool,
        path: &mut Path,
    ) -> Result<(), usize> {
        if !remember || self.live.is_empty() || self.backs.len() + 2 * self.steps.len() > REMEMBERED
        {
            self.forget(&moves.graph);
        }
        let mut frontier = 0;
        let mut total = Cost::ZERO;
        self.trail.clear();
        for token in 0..lattice.len() {
            let step = match &lattice.runs[lattice.runs_of(token)] {
                [only] if lattice.rows.is_empty() => {
                    let label = Label::at(only.first as usize);
                    total = total + Cost(only.cost.into());
                    if remember {
                        self.remembered_step(moves, frontier, label)
                    } else {
                        self.step(moves, frontier, [(label, Cost::ZERO)].into_iter())
                    }
                }
                _ => self.step(moves, frontier, lattice.candidates(token)),
            };
            let step = step.ok_or(token)?;
            self.trail.push(step.backs);
            frontier = step.next;
            total = total + step.cost;
        }
        let states = self.live[self.members(frontier)].iter().zip(0..);
        let endings = states
            .filter_map(|(&(state, cost), place)| Some((cost + moves.ending(state)?.best, place)));
        let (cost, mut place) = endings.min().ok_or(lattice.len())?;
        path.cost = total + cost;
        path.marks.resize(lattice.len(), Mark::default());
        for (mark, backs) in path.marks.iter_mut().zip(&self.trail).rev() {
            (place, *mark) = self.backs[(backs + place) as usize];
        }
        Ok(())
    }

    fn members(&self, frontier: u32) -> Range<usize> {
        let run = &self.frontiers[frontier as usize];
        run.start as usize..run.end as usize
    }

    fn forget(&mut self, graph: &Graph) {
        self.live.clear();
        self.frontiers.clear();
        self.numbers.clear();
        self.steps.clear();
        self.backs.clear();
        self.places.resize(graph.state_count(), 0);
        self.live.push((graph.start(), Cost::ZERO));
        self.frontiers.push(0..1);
    }

    #[inline]
    fn remembered_step(&mut self, moves: &mut Moves, from: u32, label: Label) -> Option<Step> {
        let key = u64::from(from) << 32 | u64::from(label.0);
        if let Some(&step) = self.steps.get(&key) {
            return Some(step);
        }
        let mut step = self.step(moves, from, [(label, Cost::ZERO)].into_iter())?;
        step.next = self.merge(step.next);
        self.steps.insert(key, step);
        Some(step)
    }

    /// Makes the frontier that follows `from`.
    #[inline(never)]
    fn step(
        &mut self,
        moves: &mut Moves,
        from: u32,
        labels: impl Iterator<Item = (Label, Cost)>,
    ) -> Option<Step> {
        let sources = &self.live[self.members(from)];
        let cheapest = sources.iter().position(|source| source.1 == Cost::ZERO)?;
        self.ways.clear();
        for (candidate, (label, lexical)) in (0..).zip(labels) {
            for back in ties::preference(cheapest, 0..sources.len()) {
                let (state, before) = sources[back];
                for step in moves.of(state, label) {
                    let slot = Slot {
                        candidate,
                        mark: step.mark,
                        state: step.next,
                    };
                    let way = Way {
                        cost: before + lexical + step.weight.best,
                        slot,
                        back: back as u32,
                    };
                    let place = &mut self.places[step.next.index()];
                    match self
                        .ways
                        .get_mut(*place as usize)
                        .filter(|old| old.slot.state == step.next)
                    {
                        Some(old) if (way.cost, way.slot) < (old.cost, old.slot) => *old = way,
                        Some(_) => {}
                        None => {
                            *place = self.ways.len() as u32;
                            self.ways.push(way);
                        }
                    }
                }
            }
        }
        self.ways.sort_unstable_by_key(|way| way.slot);
        let least = self.ways.iter().map(|way| way.cost).min()?;
        let step = Step {
            next: self.frontiers.len() as u32,
            backs: self.backs.len() as u32,
            cost: least,
        };
        let first = self.live.len() as u32;
        self.live.extend(
            self.ways
                .iter()
                .map(|way| (way.slot.state, Cost(way.cost.0.saturating_sub(least.0)))),
        );
        self.backs
            .extend(self.ways.iter().map(|way| (way.back, way.slot.mark)));
        self.frontiers.push(first..self.live.len() as u32);
        Some(step)
    }

    /// The number of a remembered frontier that equals the `newest`, which is dropped if it is not the first.
    fn merge(&mut self, newest: u32) -> u32 {
        let members = self.members(newest);
        let states = &self.live[members.clone()];
        let hash = self.hasher.hash_one(states);
        let same = |old: &(u64, u32)| old.0 == hash && self.live[self.members(old.1)] == *states;
        if let Some(&(_, number)) = self.numbers.find(hash, same) {
            self.live.truncate(members.start);
            self.frontiers.pop();
            return number;
        }
        self.numbers
            .insert_unique(hash, (hash, newest), |old| old.0);
        newest
    }
}
