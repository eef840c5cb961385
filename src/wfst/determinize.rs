//! Determinizing, by the construction of subsets.

use std::hash::Hash;

use super::transducer::{Edge, Transducer, too_large};
use super::{Cost, Label};
use crate::error::Result;
use crate::limits::GRAMMAR_STATES;
use crate::numbering::Numbering;

/// A cap on the arcs looked at while determinizing, so that a refusal takes about a second.
const WORK: usize = 20_000_000;

/// A deterministic automaton over letters of any type. State 0 is the start.
pub(crate) struct Dfa<L> {
    pub states: Vec<DfaState<L>>,
}

pub(crate) struct DfaState<L> {
    pub accepts: bool,
    /// Sorted by letter.
    pub arcs: Vec<(L, u32)>,
}

impl<L: Copy + Ord + Hash> Dfa<L> {
    /// The automaton for a nondeterministic one, unless it needs too many states. `expand` appends a state's arcs, and returns
    /// whether it accepts.
    pub fn of<S: Clone + Eq + Hash>(
        starts: Vec<S>,
        mut expand: impl FnMut(&S, &mut Vec<(L, S)>) -> bool,
        most_states: usize,
    ) -> Option<Dfa<L>> {
        let mut names: Numbering<S> = starts.into_iter().collect();
        let mut subsets = Numbering::from_iter([Vec::from_iter(0..names.len() as u32)]);
        let mut expanded = Vec::<DfaState<L>>::new();
        let mut states = Vec::new();
        let mut arcs = Vec::new();
        let (mut next, mut next_number) = (Vec::new(), 0);
        let mut work = 0;
        while let Some(subset) = subsets.items.get(states.len()) {
            while expanded.len() <= subset.last().map_or(0, |&last| last as usize) && work <= WORK {
                let accepts = expand(&names.items[expanded.len()].clone(), &mut arcs);
                work += 4 * arcs.len();
                expanded.push(DfaState {
                    accepts,
                    arcs: arcs
                        .drain(..)
                        .map(|(letter, next)| (letter, names.add(next)))
                        .collect(),
                });
            }
            if work > WORK || subsets.len() > most_states {
                return None;
            }
            let members = subset.iter().map(|&member| &expanded[member as usize]);
            let mut targets =
                Vec::from_iter(members.flat_map(|member| member.arcs.iter().copied()));
            work += targets.len();
            // Each member's arcs are nearly in order, which this sort makes use of.
            targets.sort();
            targets.dedup();
            let accepts = subset
                .iter()
                .any(|&member| expanded[member as usize].accepts);
            let arcs = targets.chunk_by(|a, b| a.0 == b.0).map(|run| {
                let members = run.iter().map(|target| target.1);
                // A letter mostly leads where the one before it did.
                if !members.clone().eq(next.iter().copied()) {
                    next.clear();
                    next.extend(members);
                    next_number = subsets.add_ref(&next[..]);
                }
                (run[0].0, next_number)
            });
            states.push(DfaState {
                accepts,
                arcs: arcs.collect(),
            });
        }
        Some(Dfa { states }.without_dead_ends())
    }

    /// Drops the arcs into states from which nothing is accepted.
    fn without_dead_ends(mut self) -> Dfa<L> {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (from, state) in self.states.iter().enumerate() {
            for &(_, next) in state.arcs.iter() {
                sources[next as usize].push(from);
            }
        }
        let mut alive: Vec<bool> = self.states.iter().map(|state| state.accepts).collect();
        let mut waiting: Vec<usize> = (0..alive.len()).filter(|&state| alive[state]).collect();
        while let Some(state) = waiting.pop() {
            waiting.extend(
                sources[state]
                    .iter()
                    .filter(|&&source| !std::mem::replace(&mut alive[source], true)),
            );
        }
        for state in self.states.iter_mut() {
            state.arcs.retain(|&(_, next)| alive[next as usize]);
        }
        self
    }
}

/// An arc's input, output and cost as one letter. With ε for both, it is the cost of ending.
pub(super) type Encoded = (Label, Label, Cost);

impl Transducer {
    /// The same transducer, in which no state has two arcs with the same input, output and cost, or one with ε for both.
    ///
    /// Not every weighted transducer can be made deterministic on its input alone, but every one can be in this sense.
    /// It is an error if that takes too many states.
    pub fn determinize(&self) -> Result<Transducer> {
        Ok(Transducer::decoded(&self.encoded()?))
    }

    pub(super) fn encoded(&self) -> Result<Dfa<Encoded>> {
        let plain = self.remove_epsilons()?;
        // None is where the cost of ending leads.
        let expand = |state: &Option<u32>, arcs: &mut Vec<(Encoded, Option<u32>)>| {
            let Some(state) = state.map(|state| &plain.states[state as usize]) else {
                return true;
            };
            arcs.extend(
                state
                    .edges
                    .iter()
                    .map(|edge| ((edge.input, edge.output, edge.cost), Some(edge.next))),
            );
            let costly_end = state.ending.filter(|&cost| cost != Cost::ZERO);
            arcs.extend(costly_end.map(|cost| ((Label::EPSILON, Label::EPSILON, cost), None)));
            state.ending == Some(Cost::ZERO)
        };
        Dfa::of(vec![Some(0)], expand, GRAMMAR_STATES + plain.state_count()).ok_or_else(too_large)
    }

    pub(super) fn decoded(automaton: &Dfa<Encoded>) -> Transducer {
        let mut decoded = Transducer {
            states: vec![Default::default(); automaton.states.len()],
        };
        for (own, state) in decoded.states.iter_mut().zip(&automaton.states) {
            own.ending = state.accepts.then_some(Cost::ZERO);
            for &((input, output, cost), next) in &state.arcs {
                let edge = Edge {
                    input,
                    output,
                    cost,
                    next,
                };
                if edge.is_silent() {
                    own.end_at_most(cost)
                } else {
                    own.edges.push(edge)
                }
            }
        }
        decoded.trim()
    }
}
