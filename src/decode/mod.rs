//! The one decoder: the cheapest path through a [`Graph`] that reads a [`Lattice`].
//!
//! The graph's outputs say what a path means. `[X` opens a chunk labelled `X` and closes any open
//! one, and `]` closes it; either takes effect before the token that the arc reads, or before the
//! next token if the arc reads nothing. The end of the sentence closes the last chunk. Any other
//! output is the tag of the token read; a tag that starts with `[`, `]` or `\` has a `\` before it.
//!
//! ```
//! use chunkfst::decode::{Lattice, Search};
//! use chunkfst::wfst::{Builder, Cost, Label};
//!
//! let mut builder = Builder::new();
//! let state = builder.add_state("any");
//! let (noun, verb) = (builder.input("NN"), builder.input("VB"));
//! let (open, close) = (builder.output("[NP"), builder.output("]"));
//! builder.add_arc(state, noun, open, Cost::new(1.0), state);
//! builder.add_arc(state, Label::RHO, close, Cost::new(2.0), state);
//! builder.set_final(state, Cost::ZERO);
//! let graph = builder.build()?;
//!
//! let mut lattice = Lattice::new();
//! lattice.push([(noun, Cost::new(0.5)), (verb, Cost::ZERO)])?;
//! lattice.push([(verb, Cost::ZERO)])?;
//! let mut search = Search::new(&graph)?;
//! let path = search.best(&lattice)?;
//! assert_eq!(path.cost(), Cost::new(3.5));
//! assert_eq!(path.chunks(&graph), [(0..1, "NP")]);
//! # Ok::<(), chunkfst::Error>(())
//! ```
//!
//! The search never learns what kind of model a graph came from. It resolves ε, φ and ρ arcs into
//! *moves* that each read one label, and lays those out as suits the graph and the lattice. Every layout gives
//! exactly the same path.

mod constraints;
mod frontier;
mod lattice;
mod moves;
mod path;
mod search;
mod table;
#[cfg(test)]
mod tests;
mod ties;
mod trellis;

pub use constraints::Constraints;
pub(crate) use constraints::Demand;
pub use lattice::Lattice;
pub(crate) use lattice::{ROW, ROW_LIMIT, ROW_STEP, Row};
pub use path::Path;
pub(crate) use path::{CLOSE, Mark, Meaning, chunk_spans, open_symbol, tag_symbol};
pub(crate) use search::Prepared;
pub use search::Search;
pub(crate) use table::{NarrowSearch, Table};
pub(crate) use trellis::Trellis;

#[cfg(doc)]
use crate::wfst::Graph;
