//! Part-of-speech tagging and phrase chunking with weighted finite-state transducers.

mod atomic;
mod error;
mod input;
mod limits;
mod numbering;
pub mod wfst;
pub mod decode;
mod vector;
pub mod corpus;
mod named;
mod span;
mod text;

pub use error::{Error, ErrorKind, Result};
