//! Raw text to sentences and tokens.
//!
//! The [`Splitter`] finds each sentence, and [`TextRules::tokenize`] then normalises it and cuts it up. What
//! they know of a language is a [`TextRules`]. Every character that is not white space lies in a token.

pub(crate) mod characters;
mod chars;
pub(crate) mod contractions;
mod count_map;
mod counts;
pub(crate) mod definitions;
mod language;
mod line_breaks;
mod normal;
mod place;
mod rules;
mod sentence;
mod spacing;
mod splitter;
mod stops;
mod tokenizer;
mod traits;
pub(crate) mod words;

pub(crate) use chars::{has_blank_line, is_dash, is_double_quote, listed, lower};
pub(crate) use counts::Counts;
pub(crate) use place::column_after;
pub(crate) use rules::TextRules;
pub(crate) use spacing::{count_words, on_one_line, runs_on, with_single_spaces};
pub(crate) use splitter::Splitter;

pub(crate) use language::{known_code, language_of};
