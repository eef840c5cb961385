//! The `chunkfst` command. Each subcommand is a file that turns its options into library calls.
//!
//! This is the one part of the library that prints, and that may end the process.

mod chunk;
mod compile;
mod completions;
mod convert;
mod declared;
mod dot;
mod eval;
mod export;
mod extract;
mod files;
mod info;
mod kinds;
mod map_tags;
mod options;
mod output;
mod streaming;
mod terminal;

use crate::ErrorKind;
use crate::extract::CommandDeclaration;
use clap::{FromArgMatches, Subcommand};

#[derive(Subcommand)]
enum Command {
    Chunk(chunk::ChunkCommand),
    Compile(compile::CompileCommand),
    Eval(eval::EvalCommand),
    Dot(dot::DotCommand),
    Info(info::InfoCommand),
    Export(export::ExportCommand),
    Convert(convert::ConvertCommand),
    MapTags(map_tags::MapTagsCommand),
    Completions(completions::CompletionsCommand),
}

/// The whole command line.
fn command() -> clap::Command {
    let declarations = CommandDeclaration::ALL.iter().map(extract::command);
    Command::augment_subcommands(clap::Command::new("chunkfst").subcommands(declarations))
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(
            "Examples:\n  chunkfst terms reports/\n  echo \"The quick brown fox jumped over the lazy dog.\" | chunkfst chunk",
        )
        .max_term_width(100)
        .subcommand_required(true)
        .arg_required_else_help(true)
}

fn dispatch(matches: &clap::ArgMatches) -> crate::Result<()> {
    for declaration in CommandDeclaration::ALL {
        if let Some(matches) = matches.subcommand_matches(declaration.name) {
            return extract::run(declaration, matches);
        }
    }
    match Command::from_arg_matches(matches).unwrap_or_else(|error| error.exit()) {
        Command::Chunk(args) => args.run(),
        Command::Compile(args) => args.run(),
        Command::Eval(args) => args.run(),
        Command::Dot(args) => args.run(),
        Command::Info(args) => args.run(),
        Command::Export(args) => args.run(),
        Command::Convert(args) => args.run(),
        Command::MapTags(args) => args.run(),
        Command::Completions(args) => args.run(command()),
    }
}

/// Runs the command, and returns its exit code. The first of `arguments` is the program's name.
pub fn run(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    // A panic in another crate's reader comes back as an error that names the file.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().name() != Some(crate::formats::READING_THREAD) {
            report(panic);
        }
    }));
    let outcome = dispatch(&command().get_matches_from(arguments));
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
