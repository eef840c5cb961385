//! Terms, keywords, names and relations of documents, from weighted finite-state transducers that tag, chunk and parse.
//!
//! ```
//! # #[cfg(feature = "english")] {
//! let model = chunkfst::Model::english();
//! let sentences = model.decoder().text("The quick brown fox jumped over the lazy dog.")?;
//! let nouns = sentences[0].chunks().filter(|chunk| chunk.label() == "NP");
//! assert_eq!(nouns.map(|chunk| chunk.text()).collect::<Vec<_>>(), ["The quick brown fox", "the lazy dog"]);
//! # }
//! # Ok::<(), chunkfst::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | tag and chunk text, words or tagged words | [`Model`] and [`Decoder`] |
//! | find noun phrases and terms | [`phrases`] |
//! | find any record by the name of its command | [`extract`] |
//! | chunk whole files on all cores | [`Pipeline`] |
//! | train a model, or compile rules | [`compile`] |
//! | read and write corpora | [`corpus`] |
//! | score a model | [`eval`] |
//! | build and search a graph by hand | [`wfst`] and [`decode`] |
//!
//! The library never prints, and reports bad input as an [`Error`].

#[cfg(feature = "cli")]
pub mod cli;
pub mod compile;
pub mod corpus;
pub mod decode;
pub mod eval;
pub mod extract;
pub mod options;
pub mod phrases;
pub mod rewrite;
pub mod wfst;

mod atomic;
mod error;
mod formats;
mod input;
mod layers;
mod lexicon;
mod limits;
mod model;
mod named;
mod numbering;

mod document;
mod driver;
mod pipeline;
mod sentence;
mod span;
mod text;
mod vector;

pub use decode::Constraints;
pub use error::{Error, ErrorKind, Result};
pub use layers::Request;
pub use model::{Decoder, Kind, Model};

pub use pipeline::Pipeline;
pub use sentence::{Chunk, LayerValues, Sentence, Token};

/// Runs the examples of the README and of the library's manual as tests.
#[cfg(all(doctest, feature = "english"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/find.md")]
struct Manual;
