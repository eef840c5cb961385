//! The cross product: reading one language and writing another.

use super::{Label, Transducer};

impl Transducer {
    /// The transducer that reads any input of `self`, and then writes any output of `other`.
    pub fn cross(&self, other: &Transducer) -> Transducer {
        let reads = self.map(|edge| edge.output = Label::EPSILON);
        reads.concatenate(&other.map(|edge| edge.input = Label::EPSILON))
    }
}
