//! Raw text to sentences and tokens.
//!
//! The [`Splitter`] finds each sentence, and [`Spelling::tokenize`] then normalises it and cuts it up. What
//! they know of a language is a [`Spelling`]. Every character that is not white space lies in a token.

mod chars;
pub(crate) mod contractions;
mod count_map;
mod counts;
pub(crate) mod definitions;
mod line_breaks;
mod normal;
mod place;
mod sentence;
mod spelling;
mod splitter;
mod stops;
mod tokenizer;
mod traits;

pub(crate) use chars::{listed, lower};
pub(crate) use counts::Counts;
pub(crate) use place::column_after;
pub(crate) use spelling::Spelling;
pub(crate) use splitter::Splitter;
