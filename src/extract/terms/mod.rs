//! The terms that a collection is about.

mod builder;
mod command;
mod contrast;
mod ranking;
mod report;
mod selection;
mod term;

pub use builder::Terms;
pub(super) use command::EXTRACTOR;
pub use report::{TermFormat, write_terms};
pub use term::Term;
