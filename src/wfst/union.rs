//! Union: either of two transducers.

use super::transducer::Edge;
use super::{Cost, Transducer};

impl Transducer {
    /// The transducer with the paths of both.
    pub fn union(&self, other: &Transducer) -> Transducer {
        Transducer::union_of([self, other])
    }

    /// The transducer with the paths of them all.
    pub fn union_of<'t>(all: impl IntoIterator<Item = &'t Transducer>) -> Transducer {
        let mut union = Transducer::nothing();
        for part in all {
            let start = union.append(part);
            union.states[0].edges.push(Edge::silent(Cost::ZERO, start));
        }
        union
    }
}
