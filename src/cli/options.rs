//! The options that several commands share.

use super::declared::Declared;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::corpus::{Format, Input, ReadOptions, Reader};
use crate::{Error, Model, Result, Sentence};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::output::Output;
use super::terminal;

/// Parses one of `values` by name, and lists them in help and completions.
pub fn one_of<T>(
    values: &'static [T],
    name: fn(T) -> &'static str,
    keep: fn(T) -> bool,
) -> impl TypedValueParser<Value = T>
where
    T: Copy + FromStr<Err = Error> + Send + Sync,
{
    PossibleValuesParser::new(
        values
            .iter()
            .copied()
            .filter(|&value| keep(value))
            .map(name),
    )
    .try_map(|name| name.parse())
}

#[derive(clap::Args)]
pub struct ModelOption {
    /// The model file [default: the built-in model of each document's language]
    #[arg(short, long, value_name = "MODEL")]
    pub model: Option<PathBuf>,
}

impl ModelOption {
    pub fn load(&self) -> Result<Model> {
        match &self.model {
            Some(path) => Model::load(path),
            #[cfg(feature = "english")]
            None => Ok(Model::english().by_language()),
            #[cfg(not(feature = "english"))]
            None => terminal::misuse("this build has no built-in model: name one with `-m`"),
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Reading {
    #[command(flatten)]
    pub declared: Declared<ReadOptions>,
}

impl Reading {
    pub fn reader(&self) -> Result<Reader> {
        Ok(Reader::with(&self.declared.options()?)?.on_warning(terminal::warn))
    }

    /// A reader for a corpus of another origin, whose format and tags the options do not describe.
    pub fn second_reader(&self, format: Option<Format>) -> Result<Reader> {
        let ReadOptions { upos, encoding, .. } = self.declared.options()?;
        let options = ReadOptions {
            format,
            upos,
            encoding,
            ..ReadOptions::default()
        };
        Ok(Reader::with(&options)?.on_warning(terminal::warn))
    }

    pub fn read(&self, paths: &[PathBuf]) -> Result<Vec<Sentence>> {
        self.reader()?.sentences(inputs(paths)?).collect()
    }

    /// Starts an output file that is none of the files under `paths`, nor one that these options name.
    pub fn create(&self, output: &Path, mut paths: Vec<PathBuf>) -> Result<Output> {
        if output == Path::new("-") {
            return Ok(Output::stdout());
        }
        paths.extend(self.declared.given.files());
        // Where the system has this name, it leads to a file that the shell gave as standard input.
        paths.push("/dev/stdin".into());
        paths.retain(|path| path.exists());
        if let Ok(old) = output.canonicalize()
            && old.is_file()
        {
            // A model that lies in its corpus's folder is no part of that corpus.
            let is_read = |input: &&Input| {
                !input.is_in_folder() || old.extension().is_none_or(|extension| extension != "cfst")
            };
            let is_old = |input: &Input| {
                input
                    .path()
                    .is_some_and(|path| path.canonicalize().is_ok_and(|path| path == old))
            };
            if Input::paths(&paths)?.iter().filter(is_read).any(is_old) {
                return Err(also_an_input(output));
            }
        }
        Output::file(output)
    }
}

pub fn also_an_input(output: &Path) -> Error {
    let error = Error::new(crate::ErrorKind::Input, "the output file is also an input");
    error.in_file(output).hint("write to another name")
}

/// The files that `paths` name, or standard input if there are none.
pub fn inputs(paths: &[PathBuf]) -> Result<Vec<Input<'static>>> {
    if paths.is_empty() {
        Input::paths(["-"])
    } else {
        Input::paths(paths)
    }
}
