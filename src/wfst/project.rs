//! Projection: one side of a transducer.

use super::Transducer;

impl Transducer {
    /// The acceptor of what `self` reads.
    pub fn project_input(&self) -> Transducer {
        self.map(|edge| edge.output = edge.input)
    }

    /// The acceptor of what `self` writes.
    pub fn project_output(&self) -> Transducer {
        self.map(|edge| edge.input = edge.output)
    }
}
