//! Concatenation: one transducer after another.

use super::Transducer;
use super::transducer::Edge;

impl Transducer {
    /// The transducer whose paths are one of `self` and then one of `other`.
    pub fn concatenate(&self, other: &Transducer) -> Transducer {
        Transducer::sequence([self, other])
    }

    /// The transducer whose paths are one of each, in turn.
    pub fn sequence<'t>(all: impl IntoIterator<Item = &'t Transducer>) -> Transducer {
        let (mut sequence, mut last) = (Transducer::string([]), 0);
        for part in all {
            let start = sequence.append(part);
            for state in &mut sequence.states[last..start as usize] {
                state
                    .edges
                    .extend(state.ending.take().map(|cost| Edge::silent(cost, start)));
            }
            last = start as usize;
        }
        sequence
    }
}
