//! The integration tests, in one program so that they link once.

#![cfg(all(feature = "cli", feature = "english"))]

mod binary;
mod bindings;
mod blocks;
mod cases;
mod collocations;
mod command_line;
mod corpora;
mod dependencies;
mod documents;
mod entities;
mod extras;
mod find;
mod folders;
mod formats;
mod formulas;
mod grammars;
mod identity;
mod inputs;
mod invariants;
mod languages;
mod made;
mod mail;
mod manual;
mod markup;
mod misreads;
mod model_file;
mod networks;
mod office;
mod output;
mod outside_programs;
mod pages;
mod parsing;
mod passages;
mod pdf;
mod phrases;
mod random_input;
mod raw_text;
mod redacting;
mod resources;
mod rewriting;
mod streaming;
mod tables;
mod terms;
mod workspace;
