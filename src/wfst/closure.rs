//! Closure: a transducer any number of times.

use super::transducer::Edge;
use super::{Cost, Transducer};

impl Transducer {
    /// The transducer whose paths are any number of those of `self` in a row, or none.
    pub fn closure(&self) -> Transducer {
        let mut closure = Transducer::string([]);
        let start = closure.append(self);
        closure.states[0]
            .edges
            .push(Edge::silent(Cost::ZERO, start));
        for state in &mut closure.states[1..] {
            state
                .edges
                .extend(state.ending.take().map(|cost| Edge::silent(cost, 0)));
        }
        closure
    }

    /// The transducer whose paths are from `least` to `most` of those of `self` in a row. None is any number.
    pub fn repeat(&self, least: usize, most: Option<usize>) -> Transducer {
        let rest = match most {
            None => self.closure(),
            Some(most) => self.up_to(most.saturating_sub(least)),
        };
        Transducer::sequence(std::iter::repeat_n(self, least).chain([&rest]))
    }

    /// A chain of copies, before each of which a path may end.
    fn up_to(&self, count: usize) -> Transducer {
        let mut may_end = Transducer::nothing();
        may_end.append(self);
        may_end.states[0].edges.push(Edge::silent(Cost::ZERO, 1));
        let mut chain = Transducer::sequence(std::iter::repeat_n(&may_end, count));
        for copy in 0..count {
            chain.states[1 + copy * may_end.state_count()].ending = Some(Cost::ZERO);
        }
        chain
    }
}
