//! The compilers: a corpus or rules in, a [`Model`](crate::Model) out.
//!
//! Each is a builder of options with a `compile` method. All give the same thing, stages of a lexicon
//! and a graph, and the same input always gives the same bytes. `docs/models.md` compares them.
//! [`Compiler`] reaches any of them by its name and the names of its options.
//!
//! ```
//! use chunkfst::{compile, corpus::Reader};
//!
//! let corpus = Reader::new().parse("[NP the/DT cat/NN] [VP sat/VBD]\n[NP dogs/NNS] [VP ran/VBD]")?;
//! let model = compile::Perceptron::new().passes(20).compile(&corpus)?;
//! assert_eq!(model.decoder().words(["the", "cat", "ran"])?.to_string(), "[NP the/DT cat/NN] [VP ran/VBD]");
//! # Ok::<(), chunkfst::Error>(())
//! ```

mod calibrate;
mod compiler;
mod declaration;
mod estimates;
mod kinds;
mod labels;

pub(crate) mod phrase_rules;
mod position;
pub(crate) mod tag_mapper;
mod training;

pub use compiler::Compiler;
pub use declaration::Pass;
pub(crate) use kinds::grammar::query::{Query, QueryRunner};
pub(crate) use kinds::phi2::statistic::phi2;
pub use kinds::*;

pub use crate::lexicon::Templates;
