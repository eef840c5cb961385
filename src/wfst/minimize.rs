//! Minimizing a deterministic automaton.

use std::hash::Hash;

use super::{Dfa, DfaState, Transducer};
use crate::error::Result;
use crate::numbering::Numbering;

impl<L: Copy + Ord + Hash> Dfa<L> {
    /// Moore's algorithm: split groups of states until all in a group lead to the same groups.
    pub fn minimize(self) -> Dfa<L> {
        // States start in one group if they have the same letters, so that only where those lead is left to compare.
        let mut kinds = Numbering::default();
        let kind = |state: &DfaState<L>| {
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
    fn merged(self, groups: &[u32]) -> Dfa<L> {
        let mut members = vec![0; groups.len()];
        for (state, &group) in groups.iter().enumerate() {
            members[group as usize] = state;
        }
        let mut order = Numbering::from_iter([groups[0]]);
        let mut states = Vec::new();
        while let Some(&group) = order.items.get(states.len()) {
            let member = &self.states[members[group as usize]];
            let arcs = member.arcs.iter();
            states.push(DfaState {
                accepts: member.accepts,
                arcs: arcs
                    .map(|&(letter, next)| (letter, order.add(groups[next as usize])))
                    .collect(),
            });
        }
        Dfa { states }
    }
}

impl Transducer {
    /// The [deterministic](Transducer::determinize) transducer with the fewest states that has the same arcs on each path.
    pub fn minimize(&self) -> Result<Transducer> {
        Ok(Transducer::decoded(&self.encoded()?.minimize()))
    }
}
