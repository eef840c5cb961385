//! Weighted finite-state transducers in the tropical semiring: a path costs the sum of its arcs.
//!
//! A [`Builder`] makes a frozen [`Graph`]. Besides ordinary arcs, a graph has three special kinds,
//! with OpenFst's meanings:
//!
//! - an [ε](Label::EPSILON) arc reads nothing;
//! - a [ρ](Label::RHO) arc reads any label that no ordinary arc of its state reads;
//! - a [φ](Label::PHI) arc (backoff) reads nothing and is taken only when no ordinary or ρ arc reads
//!   the next label. The search for that label goes on at the arc's target, whose ε arcs play no
//!   part. A state that is not final inherits finality through its φ arc in the same way.
//!
//! ```
//! use chunkfst::wfst::{Builder, Cost, Label};
//!
//! let mut builder = Builder::new();
//! let (outside, inside) = (builder.add_state("outside"), builder.add_state("inside"));
//! let (noun, open, close) = (builder.input("NN"), builder.output("[NP"), builder.output("]"));
//! builder.add_arc(outside, noun, open, Cost::from_probability(0.5), inside);
//! builder.add_arc(outside, Label::RHO, close, Cost::from_probability(0.5), outside);
//! builder.add_arc(inside, noun, Label::EPSILON, Cost::ZERO, inside);
//! builder.add_arc(inside, Label::PHI, Label::EPSILON, Cost::ZERO, outside);
//! builder.set_final(outside, Cost::ZERO);
//! let graph = builder.build()?;
//! assert_eq!((graph.state_count(), graph.arc_count()), (2, 4));
//! # Ok::<(), chunkfst::Error>(())
//! ```
//!
//! [`crate::decode`] finds the cheapest path through such a graph. To make one from smaller pieces, by union, closure,
//! rewrite rules and the like, see [`Transducer`].

mod att;
mod builder;
mod closure;
mod compose;
mod concatenate;
mod context;
mod cost;
mod cross;
mod determinize;
mod difference;
mod dot;
mod epsilons;
mod graph;
mod invert;
mod minimize;
mod project;
mod substitute;
mod symbols;
#[cfg(test)]
mod tests;
mod transducer;
mod trim;
mod union;

pub use builder::Builder;
pub use cost::Cost;
pub(crate) use determinize::{Dfa, DfaState};
pub use dot::Dot;
pub(crate) use dot::escape as dot_escape;
pub use transducer::Transducer;
pub(crate) use transducer::{Edge, Node, too_large};

pub use graph::{Arc, Graph, StateId};
pub use symbols::{Label, Symbols};
