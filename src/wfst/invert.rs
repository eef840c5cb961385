//! Inversion: running a transducer backwards.

use super::Transducer;

impl Transducer {
    /// The transducer that reads what `self` writes, and writes what it reads.
    pub fn invert(&self) -> Transducer {
        self.map(|edge| std::mem::swap(&mut edge.input, &mut edge.output))
    }
}
