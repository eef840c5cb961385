//! The compilers: a corpus or rules in, a [`Model`](crate::Model) out.
//!
//! Each is a builder of options with a `compile` method. All give the same thing, stages of a lexicon
//! and a graph, and the same input always gives the same bytes. `docs/models.md` compares them.
//!
//! ```
//! use chunkfst::{compile, corpus::Reader};
//!
//! let corpus = Reader::new().parse("[NP the/DT cat/NN] [VP sat/VBD]\n[NP dogs/NNS] [VP ran/VBD]")?;
//! let model = compile::Perceptron::new().passes(20).compile(&corpus)?;
//! assert_eq!(model.decoder().words(["the", "cat", "ran"])?.to_string(), "[NP the/DT cat/NN] [VP ran/VBD]");
//! # Ok::<(), chunkfst::Error>(())
//! ```

mod att;
mod bigram;
mod chunk_bigram;
mod grammar;
mod hmm;
mod integrated;
mod katz;
mod lexical;
mod perceptron;
mod phi2;
mod position;
mod structural;
mod training;

pub use att::Att;
pub use chunk_bigram::{ChunkBigram, Score};
pub use grammar::Grammar;
pub use hmm::{Context, Hmm};
pub use integrated::{Integrated, Tagger};
pub use perceptron::{Pass, Perceptron};
pub use phi2::{NoEnd, Phi2};

pub use crate::lexicon::Templates;
