//! From inputs to sentences.
//!
//! A [`Queue`] opens each input in turn and cuts it into [`Block`]s, which any thread can parse.

mod binary;
mod block;
mod folder;
mod guard;
mod input;
mod language_check;
mod open;
mod queue;
mod reader;
mod sentences;
mod split;
mod stream;

pub(crate) use block::Block;
#[cfg(feature = "cli")]
pub(crate) use guard::READING_THREAD;
pub use input::Input;
pub(crate) use queue::Queue;
pub use reader::Reader;
pub use sentences::Sentences;
