//! The ε-aware part of the search: a graph seen as moves that each read one label.
//!
//! A move is some ε arcs, then any backoff, then the arc that reads the label. Every search in this
//! module's parent runs on moves, so only this file knows about ε, φ and ρ.

use std::collections::BTreeMap;
use std::ops::Range;

use hashbrown::HashMap;

use super::{Mark, Meaning};
use crate::wfst::{Cost, Graph, Label, StateId};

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
        Weight { best: self.best.min(other.best), mass: log_add(self.mass, other.mass) }
    }
}

/// ln(eᵃ + eᵇ).
#[inline]
pub(super) fn log_add(a: f64, b: f64) -> f64 {
    let (high, low) = if a > b { (a, b) } else { (b, a) };
    // Past 36 nats the smaller term is lost in rounding, so the costly calls are skipped.
    if low > high - 36.0 { high + libm::log1p(libm::exp(low - high)) } else { high }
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

/// How many moves and closure entries are remembered; about 8 MB.
const REMEMBERED: usize = 200_000;
/// The moves of a closure this small are quicker to work out again than to look up.
const SMALL_CLOSURE: usize = 2;

/// The moves of a graph, worked out on first use and remembered.
#[derive(Debug)]
pub(super) struct Moves<'g> {
    pub graph: &'g Graph,
    pub temperature: f64,
    /// By state, and empty where not yet known.
    closures: Vec<Range<u32>>,
    reached: Vec<Reached>,
    known: HashMap<(StateId, Label), Range<u32>>,
    /// The moves that `known` points to, up to `kept`, and then those of the last call.
    moves: Vec<Move>,
    kept: usize,
}

impl<'g> Moves<'g> {
    pub fn new(graph: &'g Graph, temperature: f64) -> Moves<'g> {
        let (closures, known) = (Vec::new(), HashMap::new());
        Moves { graph, temperature, closures, reached: Vec::new(), known, moves: Vec::new(), kept: 0 }
    }

    /// The ways to read `label` from `state`, in a fixed order.
    pub fn of(&mut self, state: StateId, label: Label) -> &[Move] {
        if self.known.len() + self.kept + self.reached.len() > REMEMBERED + self.closures.len() {
            *self = Moves::new(self.graph, self.temperature);
        }
        let (graph, first, closure) = (self.graph, self.kept, self.closure(state));
        let remember = closure.len() > SMALL_CLOSURE;
        if remember && let Some(range) = self.known.get(&(state, label)) {
            return &self.moves[range.start as usize..range.end as usize];
        }
        self.moves.truncate(first);
        for index in closure {
            let (state, bracket, weight) = self.reached[index];
            for arc in graph.matches(state, label) {
                let mark = match Meaning::of(graph, arc.output) {
                    Meaning::Open(_) | Meaning::Close => {
                        Mark { input: label, bracket: arc.output, tag: Label::EPSILON }
                    }
                    _ => Mark { input: label, bracket, tag: arc.output },
                };
                self.moves.push(Move { mark, next: arc.next, weight: self.extend(weight, arc.cost) });
            }
        }
        self.merge_from(first);
        if remember {
            self.kept = self.moves.len();
            self.known.insert((state, label), first as u32..self.kept as u32);
        }
        &self.moves[first..]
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
    pub fn ending(&mut self, state: StateId) -> Option<Weight> {
        let range = self.closure(state);
        let ends = self.reached[range].iter().map(|&(state, _, weight)| (self.graph.ending(state), weight));
        ends.filter_map(|(cost, weight)| Some(self.extend(weight, cost?))).reduce(Weight::or)
    }

    fn extend(&self, weight: Weight, cost: Cost) -> Weight {
        Weight { best: weight.best + cost, mass: weight.mass - cost.nats() / self.temperature }
    }

    /// Where in `reached` the ε-closure of `state` lies. States are settled in topological order, which
    /// is exact with negative costs too.
    fn closure(&mut self, state: StateId) -> Range<usize> {
        if let Some(range) = self.closures.get(state.index()).filter(|range| !range.is_empty()) {
            return range.start as usize..range.end as usize;
        }
        let (graph, first) = (self.graph, self.reached.len());
        let mut queue = BTreeMap::from([((graph.rank(state), state, Label::EPSILON), Weight::default())]);
        while let Some(((_, state, bracket), weight)) = queue.pop_first() {
            self.reached.push((state, bracket, weight));
            for arc in graph.labelled(state, Label::EPSILON) {
                let bracket = if arc.output == Label::EPSILON { bracket } else { arc.output };
                let weight = self.extend(weight, arc.cost);
                let entry = queue.entry((graph.rank(arc.next), arc.next, bracket));
                entry.and_modify(|old| *old = old.or(weight)).or_insert(weight);
            }
        }
        self.closures.resize(graph.state_count(), 0..0);
        self.closures[state.index()] = first as u32..self.reached.len() as u32;
        first..self.reached.len()
    }
}
