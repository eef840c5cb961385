//! The `chunkfst` command. Each subcommand is a file that turns its options into library calls.
//!
//! The Python package takes this folder in as a module, so its files name one another through `super`.

mod chunk;
mod compile;
mod completions;
mod convert;
mod dot;
mod eval;
mod export;
mod info;
mod kinds;
mod map_tags;
mod options;
mod output;
mod phrases;
mod streaming;
mod terminal;
mod terms;

use std::process::ExitCode;

use chunkfst::ErrorKind;
use clap::{Parser, Subcommand};

/// Tags and chunks text with weighted finite-state transducers.
#[derive(Parser)]
#[command(name = "chunkfst", version, max_term_width = 100)]
#[command(
    after_help = "Example:\n  echo \"The quick brown fox jumped over the lazy dog.\" | chunkfst chunk"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Phrases(phrases::Args),
    Terms(terms::Args),
    Chunk(chunk::Args),
    Compile(compile::Args),
    Eval(eval::Args),
    Dot(dot::Args),
    Info(info::Args),
    Export(export::Args),
    Convert(convert::Args),
    MapTags(map_tags::Args),
    Completions(completions::Args),
}

fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os()))
}

/// Runs the command, and returns its exit code.
pub fn run(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    let outcome = match Cli::parse_from(arguments).command {
        Command::Phrases(args) => args.run(),
        Command::Terms(args) => args.run(),
        Command::Chunk(args) => args.run(),
        Command::Compile(args) => args.run(),
        Command::Eval(args) => args.run(),
        Command::Dot(args) => args.run(),
        Command::Info(args) => args.run(),
        Command::Export(args) => args.run(),
        Command::Convert(args) => args.run(),
        Command::MapTags(args) => args.run(),
        Command::Completions(args) => args.run(),
    };
    terminal::PROGRESS.finish_and_clear();
    match outcome {
        Err(error)
            if error
                .io_error()
                .is_none_or(|io| io.kind() != std::io::ErrorKind::BrokenPipe) =>
        {
            terminal::say(&format!("error: {error}"));
            if error.kind() == ErrorKind::Usage {
                2
            } else {
                1
            }
        }
        _ => 0,
    }
}
