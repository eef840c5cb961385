//! Deterministic automata over annotated tags.

use std::hash::Hash;

use crate::error::{Error, Result};
use crate::limits::GRAMMAR_STATES;
use crate::wfst::{Dfa, DfaState};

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

pub(super) type Automaton = Dfa<Letter>;
pub(super) type State = DfaState<Letter>;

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

    /// The minimal automaton for a nondeterministic one: see [`Dfa::of`].
    pub fn determinize<S: Clone + Eq + Hash>(
        starts: Vec<S>,
        expand: impl FnMut(&S, &mut Vec<(Letter, S)>) -> bool,
    ) -> Result<Automaton> {
        Ok(Dfa::of(starts, expand, GRAMMAR_STATES)
            .ok_or_else(too_large)?
            .minimize())
    }
}
