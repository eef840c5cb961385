//! Sentences, and the formats that they are read from and written in.
//!
//! ```
//! use chunkfst::corpus::{Format, Reader, Writer};
//!
//! let sentences = Reader::new().parse("[NP the/DT cat/NN] [VP sat/VBD] ./.")?;
//! let mut out = Vec::new();
//! Writer::new(Format::Conll)?.write(&sentences[0], &mut out)?;
//! assert_eq!(out, b"the DT B-NP\ncat NN I-NP\nsat VBD B-VP\n. . O\n\n");
//! # Ok::<(), chunkfst::Error>(())
//! ```

pub use crate::compile::tag_mapper::{MapCounts, TagMapper, Votes};
pub use crate::document::BlockKind;
pub use crate::formats::{Content, Format, Input, ReadOptions, Reader, Sentences, TagMap, Writer};
pub use crate::sentence::{Alternative, HeadRules, Scheme};
