//! From inputs to sentences.
//!
//! [`Inputs`] lists the files of a run. Each is opened in turn and cut into [`Part`]s, which any thread can parse.

mod attachments;
mod binary;
mod folder;
mod guard;
mod input;
mod inputs;
mod language_check;
mod open;
mod options;
mod own_output;
mod part;
mod reader;
mod selection;
mod sentences;
mod split;
mod stream;
mod walk;

pub(crate) use folder::extension;
#[cfg(feature = "cli")]
pub(crate) use guard::READING_THREAD;
pub use input::Input;
pub(crate) use inputs::{Inputs, Waiting};
pub use options::ReadOptions;
pub(crate) use part::{Part, Parts};
pub use reader::Reader;
pub use sentences::Sentences;
