//! The integration tests, in one program so that they link once.

#![cfg(all(feature = "cli", feature = "english"))]

mod cases;
mod command_line;
mod documents;
mod misreads;
mod output;
mod languages;
mod networks;
mod parsing;
mod phrases;
mod resources;
mod streaming;
mod corpora;
mod extras;
mod formats;
mod formulas;
mod grammars;
mod inputs;
mod invariants;
mod manual;
mod model_file;
mod outside_programs;
mod random_input;
mod raw_text;
mod workspace;
