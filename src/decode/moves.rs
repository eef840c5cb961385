//! The ε-aware part of the search: a graph seen as moves that each read one label.
//!
//! A move is some ε arcs, then any backoff, then the arc that reads the label. Every search in this
//! module's parent runs on moves, so only this file knows about ε, φ and ρ.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;

use super::{Mark, Meaning};
use crate::wfst::{self, Cost, Graph, Label, StateId};

/// The cost of a set of routes, in both semirings.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Weight {
    /// The cheapest route.
    pub best: Cost,
    /// The log of the routes' summed probability, at the search's temperature.
    pub mass: f64,
}

impl Weight {
    fn or(self, other: Weight) -> Weight {
        Weight {
            best: self.best.min(other.best),
            mass: log_add(self.mass, other.mass),
        }
    }
}

/// ln(eᵃ + eᵇ).
#[inline]
pub(super) fn log_add(a: f64, b: f64) -> f64 {
    let (high, low) = if a > b { (a, b) } else { (b, a) };
    // Past 36 nats the smaller term is lost in rounding, so the costly calls are skipped.
    if low > high - 36.0 {
        high + libm::log1p(libm::exp(low - high))
    } else {
        high
    }
}

/// Every route from one state that has the same effect.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub mark: Mark,
    pub next: StateId,
    pub weight: Weight,
}

/// A state reached by ε arcs, with the last bracket that they wrote.
type Reached = (StateId, Label, Weight);

/// How many moves and closure entries are remembered; about 25 MB.
const REMEMBERED: usize = 900_000;

/// The moves of a graph, worked out on first use and remembered.
#[derive(Debug)]
pub(super) struct Moves {
    pub graph: Arc<Graph>,
    pub temperature: f64,
    /// By state, and empty where not yet known.
    closures: Vec<Range<u32>>,
    reached: Vec<Reached>,
    /// By state, and `None` where not yet known.
    endings: Vec<Option<Option<Weight>>>,
    /// By the state in the high half of the key and the label in the low half.
    known: HashMap<u64, Range<u32>>,
    moves: Vec<Move>,
}

impl Moves {
    pub fn new(graph: Arc<Graph>, temperature: f64) -> Moves {
        Moves {
            graph,
            temperature,
            closures: Vec::new(),
            reached: Vec::new(),
            endings: Vec::new(),
            known: HashMap::new(),
            moves: Vec::new(),
        }
    }

    /// The ways to read `label` from `state`, in a fixed order.
    #[inline]
    pub fn of(&mut self, state: StateId, label: Label) -> &[Move] {
        self.make_room();
        let key = u64::from(state.0) << 32 | u64::from(label.0);
        let places = self.known.get(&key).cloned().unwrap_or_else(|| {
            let range = self.work_out(state, label);
            self.known.insert(key, range.clone());
            range
        });
        &self.moves[places.start as usize..places.end as usize]
    }

    /// The same, for a caller that will not ask again.
    pub fn once(&mut self, state: StateId, label: Label) -> impl Iterator<Item = Move> {
        self.make_room();
        let first = self.work_out(state, label).start;
        self.moves.drain(first as usize..)
    }

    /// The same for every label at once.
    pub fn leaving(&mut self, state: StateId) -> impl Iterator<Item = Move> {
        self.make_room();
        let first = self.moves.len();
        for index in self.closure(state) {
            let from = self.reached[index];
            for arc in self.graph.all_matches(from.0) {
                self.moves.push(self.along(from, arc));
            }
        }
        self.merge_from(first);
        self.moves.drain(first..)
    }

    /// Forgets everything, if too much is remembered.
    #[inline]
    fn make_room(&mut self) {
        if self.known.len() + self.moves.len() + self.reached.len()
            > REMEMBERED + self.closures.len()
        {
            *self = Moves::new(self.graph.clone(), self.temperature);
        }
    }

    #[cold]
    fn work_out(&mut self, state: StateId, label: Label) -> Range<u32> {
        let first = self.moves.len();
        for index in self.closure(state) {
            let from = self.reached[index];
            for arc in self.graph.matches(from.0, label) {
                self.moves.push(self.along(from, arc));
            }
        }
        self.merge_from(first);
        first as u32..self.moves.len() as u32
    }

    /// The move that ends in `arc`, after some ε arcs.
    #[inline]
    fn along(&self, (_, bracket, weight): Reached, arc: wfst::Arc) -> Move {
        let (bracket, tag) = match Meaning::of(&self.graph, arc.output) {
            Meaning::Open(_) | Meaning::Close => (arc.output, Label::EPSILON),
            _ => (bracket, arc.output),
        };
        Move {
            mark: Mark {
                input: arc.input,
                bracket,
                tag,
            },
            next: arc.next,
            weight: self.extend(weight, arc.cost),
        }
    }

    /// Merges those moves from `first` on that have the same effect.
    fn merge_from(&mut self, first: usize) {
        self.moves[first..].sort_by_key(|step| (step.next, step.mark));
        let mut end = first;
        for index in first..self.moves.len() {
            let step = self.moves[index];
            match self.moves[first..end]
                .last_mut()
                .filter(|last| (last.next, last.mark) == (step.next, step.mark))
            {
                Some(last) => last.weight = last.weight.or(step.weight),
                None => (self.moves[end], end) = (step, end + 1),
            }
        }
        self.moves.truncate(end);
    }

    /// The ways to end the sentence from `state`.
    #[inline]
    pub fn ending(&mut self, state: StateId) -> Option<Weight> {
        if let Some(&Some(known)) = self.endings.get(state.index()) {
            return known;
        }
        let ending = self.work_out_ending(state);
        self.endings.resize(self.graph.state_count(), None);
        self.endings[state.index()] = Some(ending);
        ending
    }

    #[cold]
    fn work_out_ending(&mut self, state: StateId) -> Option<Weight> {
        let range = self.closure(state);
        let ends = self.reached[range]
            .iter()
            .map(|&(state, _, weight)| (self.graph.ending(state), weight));
        ends.filter_map(|(cost, weight)| Some(self.extend(weight, cost?)))
            .reduce(Weight::or)
    }

    fn extend(&self, weight: Weight, cost: Cost) -> Weight {
        Weight {
            best: weight.best + cost,
            mass: weight.mass - cost.nats() / self.temperature,
        }
    }

    /// Where in `reached` the ε-closure of `state` lies. States are settled in topological order, which
    /// is exact with negative costs too.
    fn closure(&mut self, state: StateId) -> Range<usize> {
        if let Some(range) = self
            .closures
            .get(state.index())
            .filter(|range| !range.is_empty())
        {
            return range.start as usize..range.end as usize;
        }
        let graph = &*self.graph;
        let first = self.reached.len();
        let mut queue = BTreeMap::from([(
            (graph.rank(state), state, Label::EPSILON),
            Weight::default(),
        )]);
        while let Some(((_, state, bracket), weight)) = queue.pop_first() {
            self.reached.push((state, bracket, weight));
            for arc in graph.labelled(state, Label::EPSILON) {
                let bracket = if arc.output == Label::EPSILON {
                    bracket
                } else {
                    arc.output
                };
                let weight = self.extend(weight, arc.cost);
                let entry = queue.entry((graph.rank(arc.next), arc.next, bracket));
                entry
                    .and_modify(|old| *old = old.or(weight))
                    .or_insert(weight);
            }
        }
        self.closures.resize(graph.state_count(), 0..0);
        self.closures[state.index()] = first as u32..self.reached.len() as u32;
        first..self.reached.len()
    }
}
