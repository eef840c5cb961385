//! Difference: a transducer without some of its inputs.

use super::{Cost, Dfa, Label, Transducer};
use crate::error::Result;

impl Transducer {
    /// The paths of `self` whose input `other` does not read. The costs of `other` play no part.
    pub fn difference(&self, other: &Transducer) -> Result<Transducer> {
        let unwanted = other.input_language()?;
        // The second state is none once the input has left all that is unwanted behind.
        Transducer::explore((0, Some(0)), |&(own, rival): &(u32, Option<u32>), add| {
            let state = &self.states[own as usize];
            for edge in &state.edges {
                let next = if edge.input == Label::EPSILON {
                    rival
                } else {
                    rival.and_then(|rival| unwanted.step(rival, edge.input))
                };
                add(edge.input, edge.output, edge.cost, (edge.next, next));
            }
            state
                .ending
                .filter(|_| !rival.is_some_and(|rival| unwanted.accepts(rival)))
        })
    }

    /// The smallest automaton for the strings that it reads.
    pub(super) fn input_language(&self) -> Result<Dfa<Label>> {
        let mut plain = self.map(|edge| (edge.output, edge.cost) = (edge.input, Cost::ZERO));
        for state in &mut plain.states {
            state.ending = state.ending.and(Some(Cost::ZERO));
        }
        let states = plain
            .encoded()?
            .minimize()
            .states
            .into_iter()
            .map(|state| super::DfaState {
                accepts: state.accepts,
                arcs: state
                    .arcs
                    .into_iter()
                    .map(|((input, ..), next)| (input, next))
                    .collect(),
            });
        Ok(Dfa {
            states: states.collect(),
        })
    }
}

impl Dfa<Label> {
    pub(super) fn step(&self, state: u32, label: Label) -> Option<u32> {
        let arcs = &self.states[state as usize].arcs;
        Some(arcs[arcs.binary_search_by_key(&label, |arc| arc.0).ok()?].1)
    }

    pub(super) fn accepts(&self, state: u32) -> bool {
        self.states[state as usize].accepts
    }
}
