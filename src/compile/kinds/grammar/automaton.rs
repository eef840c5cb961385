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
        let (mut next, mut next_number) = (Vec::new(), 0);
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
                let members = run.iter().map(|target| target.1);
                // A letter mostly leads where the one before it did.
                if !members.clone().eq(next.iter().copied()) {
                    next.clear();
                    next.extend(members);
                    next_number = subsets.add_ref(&next[..]);
                }
                (run[0].0, next_number)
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
        // States start in one group if they have the same letters, so that only where those lead is left to compare.
        let mut kinds = Numbering::default();
        let kind = |state: &State| {
            (
                state.accepts,
                Vec::from_iter(state.arcs.iter().map(|arc| arc.0)),
            )
        };
        let mut groups = Vec::from_iter(self.states.iter().map(|state| kinds.add(kind(state))));
        let mut signature = Vec::new();
        loop {
            let mut signatures = Numbering::<Vec<u32>>::default();
            let finer = Vec::from_iter(self.states.iter().zip(&groups).map(|(state, &group)| {
                signature.clear();
                signature.push(group);
                signature.extend(state.arcs.iter().map(|arc| groups[arc.1 as usize]));
                signatures.add_ref(&signature[..])
            }));
            if finer == groups {
                return self.merged(&groups);
            }
            groups = finer;
        }
    }

    /// The automaton with one state for each of these groups of states that the start leads to.
    fn merged(self, groups: &[u32]) -> Automaton {
        let mut members = vec![0; groups.len()];
        for (state, &group) in groups.iter().enumerate() {
            members[group as usize] = state;
        }
        let mut order = Numbering::from_iter([groups[0]]);
        let mut states = Vec::new();
        while let Some(&group) = order.items.get(states.len()) {
            let member = &self.states[members[group as usize]];
            let arcs = member.arcs.iter();
            states.push(State {
                accepts: member.accepts,
                arcs: arcs
                    .map(|&(letter, next)| (letter, order.add(groups[next as usize])))
                    .collect(),
            });
        }
        Automaton { states }
    }
}
