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
use crate::wfst::{Cost, Graph, Label, StateId};

/// How many entries are remembered from one sentence to the next; about 25 MB.
const REMEMBERED: usize = 800_000;

#[derive(Clone, Copy, Debug)]
struct Frontier {
    /// A run of `Frontiers::live`.
    first: u32,
    count: u32,
    /// In a large graph most frontiers are left by one label only, so that step needs no hash lookup.
    /// The label is ε before any step, and ρ once the steps are in `Frontiers::steps`.
    label: Label,
    step: Step,
}

#[derive(Clone, Copy, Debug, Default)]
struct Step {
    /// The next frontier's number.
    next: u32,
    /// Where the back-pointers of its states start.
    backs: u32,
    /// What the cheapest state gained.
    cost: Cost,
}

#[derive(Debug, Default)]
pub(super) struct Frontiers {
    live: Vec<(StateId, Cost)>,
    frontiers: Vec<Frontier>,
    /// The hash of each frontier's states, and its number.
    numbers: HashTable<(u64, u32)>,
    hasher: DefaultHashBuilder,
    /// By the frontier's number in the high half of the key and the label in the low half.
    steps: HashMap<u64, Step>,
    /// By the frontier's number: the cost of the best state to end in, and its place.
    endings: HashMap<u32, Option<(Cost, u32)>>,
    /// The place in the frontier before, and the move from there. The backtrace waits for each place
    /// in turn, so those are kept apart, where more of them fit in the cache.
    backs: Vec<u32>,
    marks: Vec<Mark>,
    trail: Vec<u32>,
    /// By state, where it last was in the frontier being built.
    places: Vec<u32>,
}

impl Frontiers {
    /// Fills `path`, or returns the token that no path gets past (the length, if none can end).
    pub fn best(&mut self, moves: &mut Moves, lattice: &Lattice, path: &mut Path) -> Result<(), usize> {
        if self.live.is_empty()
            || self.backs.len() + 2 * (self.frontiers.len() + self.steps.len()) > REMEMBERED
        {
            self.forget(moves.graph);
        }
        let (mut frontier, mut total) = (0, Cost::ZERO);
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
            // Reading ahead overlaps the cache misses that the backtrace would meet one by one.
            std::hint::black_box(self.backs[step.backs as usize]);
            self.trail.push(step.backs);
            (frontier, total) = (step.next, total + step.cost);
        }
        let (cost, mut place) = self.ending(moves, frontier).ok_or(lattice.len())?;
        path.cost = total + cost;
        path.marks.resize(lattice.len(), Mark::default());
        for (mark, backs) in path.marks.iter_mut().zip(&self.trail).rev() {
            let back = (backs + place) as usize;
            (place, *mark) = (self.backs[back], self.marks[back]);
        }
        Ok(())
    }

    fn forget(&mut self, graph: &Graph) {
        self.live.clear();
        self.frontiers.clear();
        self.numbers.clear();
        self.steps.clear();
        self.endings.clear();
        self.backs.clear();
        self.marks.clear();
        self.places.resize(graph.state_count(), 0);
        self.live.push((graph.start(), Cost::ZERO));
        self.number(0);
    }

    #[inline]
    fn remembered_step(&mut self, moves: &mut Moves, from: u32, label: Label) -> Option<Step> {
        let (frontier, key) =
            (self.frontiers[from as usize], |label: Label| u64::from(from) << 32 | u64::from(label.0));
        if frontier.label == label {
            return Some(frontier.step);
        }
        if frontier.label == Label::RHO
            && let Some(&step) = self.steps.get(&key(label))
        {
            return Some(step);
        }
        let step = self.step(moves, from, std::iter::once((label, Cost::ZERO)))?;
        if frontier.label == Label::EPSILON {
            self.frontiers[from as usize] = Frontier { label, step, ..frontier };
        } else {
            self.frontiers[from as usize].label = Label::RHO;
            self.steps.extend(frontier.label.is_ordinary().then_some((key(frontier.label), frontier.step)));
            self.steps.insert(key(label), step);
        }
        Some(step)
    }

    /// Among equal costs the earlier label wins, then the earlier state. A frontier's order is part of
    /// what it is, so that does not depend on what is remembered.
    #[inline(never)]
    fn step(
        &mut self,
        moves: &mut Moves,
        from: u32,
        labels: impl Iterator<Item = (Label, Cost)>,
    ) -> Option<Step> {
        let (first, backs, sources) =
            (self.live.len(), self.backs.len(), self.frontiers[from as usize].members());
        for (label, lexical) in labels {
            for (place, source) in (0..).zip(sources.clone()) {
                let (state, before) = self.live[source];
                for step in moves.of(state, label) {
                    let (cost, at) =
                        (before + lexical + step.weight.best, &mut self.places[step.next.index()]);
                    match self.live.get_mut(first + *at as usize).filter(|live| live.0 == step.next) {
                        Some(live) if cost < live.1 => {
                            let back = backs + *at as usize;
                            (live.1, self.backs[back], self.marks[back]) = (cost, place, step.mark);
                        }
                        Some(_) => {}
                        None => {
                            *at = (self.live.len() - first) as u32;
                            self.live.push((step.next, cost));
                            self.backs.push(place);
                            self.marks.push(step.mark);
                        }
                    }
                }
            }
        }
        let least = self.live[first..].iter().map(|live| live.1).min()?;
        self.live[first..].iter_mut().for_each(|live| live.1 = Cost(live.1.0.saturating_sub(least.0)));
        Some(Step { next: self.number(first), backs: backs as u32, cost: least })
    }

    /// The number of the frontier that ends `live` from `first` on, which is dropped if it is not new.
    fn number(&mut self, first: usize) -> u32 {
        let (states, new) = (&self.live[first..], self.frontiers.len() as u32);
        let (hash, count) = (self.hasher.hash_one(states), states.len() as u32);
        let same = |old: &(u64, u32)| {
            old.0 == hash && self.live[self.frontiers[old.1 as usize].members()] == *states
        };
        let number = self.numbers.entry(hash, same, |old| old.0).or_insert((hash, new)).get().1;
        match number == new {
            true => self.frontiers.push(Frontier {
                first: first as u32,
                count,
                label: Label::EPSILON,
                step: Step::default(),
            }),
            false => self.live.truncate(first),
        }
        number
    }

    fn ending(&mut self, moves: &mut Moves, frontier: u32) -> Option<(Cost, u32)> {
        *self.endings.entry(frontier).or_insert_with(|| {
            let states = self.live[self.frontiers[frontier as usize].members()].iter().zip(0..);
            states.filter_map(|(&(state, cost), place)| Some((cost + moves.ending(state)?.best, place))).min()
        })
    }
}

impl Frontier {
    fn members(&self) -> std::ops::Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }
}
