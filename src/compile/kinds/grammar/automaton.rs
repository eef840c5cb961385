//! Deterministic automata over annotated tags, with determinization and minimization.

use std::hash::Hash;

use crate::error::{Error, Result};
use crate::limits::GRAMMAR_STATES;
use crate::numbering::Numbering;

/// A cap on the arcs looked at while determinizing, so that a refusal takes about a second.
const WORK: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Place {
    Outside,
    Begins,
    Continues,
}

/// A token's place in the outermost chunks of the finished stages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Outer {
    pub place: Place,
    pub label: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Letter {
    /// The class of the token's tag.
    pub class: u32,
    pub outer: Outer,
    /// Its place in the chunks of the stage at work.
    pub place: Place,
}

pub(super) struct State {
    pub accepts: bool,
    /// Sorted by letter.
    pub arcs: Vec<(Letter, u32)>,
}

/// State 0 is the start.
pub(super) struct Automaton {
    pub states: Vec<State>,
}

pub(super) fn too_large() -> Error {
    Error::limit(GRAMMAR_STATES, "states for a grammar")
        .hint("shorten its counted repeats, above all those beside a wildcard")
}

impl Automaton {
    /// Any tags of these classes, in no chunk.
    pub fn anything(classes: usize) -> Automaton {
        let letter = |class| {
            (
                Letter {
                    class,
                    outer: Outer {
                        place: Place::Outside,
                        label: 0,
                    },
                    place: Place::Outside,
                },
                0,
            )
        };
        Automaton {
            states: vec![State {
                accepts: true,
                arcs: (0..classes as u32).map(letter).collect(),
            }],
        }
    }

    /// Makes the chunks of the stage at work the outermost ones, with this label.
    pub fn finish_stage(&self, label: u32) -> Result<Automaton> {
        Automaton::determinize(vec![0], |&state: &u32, arcs| {
            let state = &self.states[state as usize];
            arcs.extend(state.arcs.iter().map(|&(letter, next)| {
                let outer = if letter.place == Place::Outside {
                    letter.outer
                } else {
                    Outer {
                        place: letter.place,
                        label,
                    }
                };
                (
                    Letter {
                        outer,
                        place: Place::Outside,
                        ..letter
                    },
                    next,
                )
            }));
            state.accepts
        })
    }

    /// The minimal automaton for a nondeterministic one. `expand` appends a state's arcs, and returns
    /// whether it accepts.
    pub fn determinize<S: Clone + Eq + Hash>(
        starts: Vec<S>,
        mut expand: impl FnMut(&S, &mut Vec<(Letter, S)>) -> bool,
    ) -> Result<Automaton> {
        let mut names: Numbering<S> = starts.into_iter().collect();
        let mut subsets = Numbering::from_iter([Vec::from_iter(0..names.len() as u32)]);
        let mut expanded = Vec::<State>::new();
        let mut states = Vec::new();
        let mut arcs = Vec::new();
        let mut next = Vec::new();
        let mut work = 0;
        while let Some(subset) = subsets.items.get(states.len()) {
            while expanded.len() <= subset.last().map_or(0, |&last| last as usize) && work <= WORK {
                let accepts = expand(&names.items[expanded.len()].clone(), &mut arcs);
                work += 4 * arcs.len();
                expanded.push(State {
                    accepts,
                    arcs: arcs
                        .drain(..)
                        .map(|(letter, next)| (letter, names.add(next)))
                        .collect(),
                });
            }
            if work > WORK || subsets.len() > GRAMMAR_STATES {
                return Err(too_large());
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
                next.clear();
                next.extend(run.iter().map(|target| target.1));
                (run[0].0, subsets.add_ref(&next[..]))
            });
            states.push(State {
                accepts,
                arcs: arcs.collect(),
            });
        }
        Ok(Automaton { states }.without_dead_ends().minimize())
    }

    /// Drops the arcs into states from which nothing is accepted.
    fn without_dead_ends(mut self) -> Automaton {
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

    /// Moore's algorithm: split groups of states until all in a group lead to the same groups.
    fn minimize(self) -> Automaton {
        let mut groups = vec![0; self.states.len()];
        loop {
            let mut signatures = Numbering::default();
            let arcs = |state: &State| {
                state
                    .arcs
                    .iter()
                    .map(|&(letter, next)| (letter, groups[next as usize]))
                    .collect::<Vec<_>>()
            };
            let finer: Vec<u32> = self
                .states
                .iter()
                .map(|state| signatures.add((state.accepts, arcs(state))))
                .collect();
            if finer == groups {
                // Numbering from the start leaves out the group of dead ends.
                let mut order = Numbering::from_iter([0]);
                let mut states = Vec::new();
                while let Some((accepts, arcs)) = order
                    .items
                    .get(states.len())
                    .map(|&group| &signatures.items[group as usize])
                {
                    states.push(State {
                        accepts: *accepts,
                        arcs: arcs
                            .iter()
                            .map(|&(letter, next)| (letter, order.add(next)))
                            .collect(),
                    });
                }
                return Automaton { states };
            }
            groups = finer;
        }
    }
}
