//! The options that several commands share.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use chunkfst::corpus::{Format, Input, Reader, TagMap};
use chunkfst::{Error, Model, OutputFile, Result, Sentence};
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
    /// The model file [default: the built-in English model]
    #[arg(short, long, value_name = "MODEL")]
    pub model: Option<PathBuf>,
}

impl ModelOption {
    pub fn load(&self) -> Result<Model> {
        match (&self.model, built_in()) {
            (Some(path), _) => Model::load(path),
            (None, Some(english)) => Ok(english()),
            (None, None) => {
                terminal::misuse("this build has no built-in model: name one with `-m`")
            }
        }
    }
}

/// How to load the built-in model, if this build has it.
fn built_in() -> Option<fn() -> Model> {
    #[cfg(feature = "english")]
    return Some(|| Model::english().clone());
    #[cfg(not(feature = "english"))]
    None
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Reading {
    /// The input's format [default: a guess from the file's name and content]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name, Format::is_readable))]
    from: Option<Format>,
    /// The field of csv or jsonl input that holds the text [default: text]
    #[arg(long, value_name = "NAME")]
    text_field: Option<String>,
    /// The field of csv or jsonl input that names each document [default: PATH:RECORD]
    #[arg(long, value_name = "NAME")]
    id_field: Option<String>,
    /// More abbreviations for raw text, one a line
    #[arg(long, value_name = "FILE")]
    abbreviations: Option<PathBuf>,
    /// Make the chunks of conllu input from its dependencies
    #[arg(long)]
    derive_chunks: bool,
    /// The table that turns trees, or with --derive-chunks dependencies, into chunks [default: grammars/penn.chunking or universal.chunking]
    #[arg(long, value_name = "FILE")]
    chunking: Option<PathBuf>,
    /// The input's encoding, such as latin1 or utf-16le [default: a guess]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What the columns of conll input are, as in word,tag,chunk; _ skips one
    #[arg(long, value_name = "LIST")]
    columns: Option<String>,
    /// Rename the input's tags by this map (see map-tags)
    #[arg(long, value_name = "MAP")]
    tag_map: Option<PathBuf>,
    /// Use the UPOS column of conllu for tags, not XPOS
    #[arg(long)]
    pub upos: bool,
}

impl Reading {
    pub fn reader(&self) -> Result<Reader> {
        let mut reader = self.second_reader()?;
        if let Some(format) = self.from {
            reader = reader.format(format);
        }
        if let Some(name) = &self.text_field {
            reader = reader.text_field(name);
        }
        if let Some(name) = &self.id_field {
            reader = reader.id_field(name);
        }
        if let Some(path) = &self.abbreviations {
            reader = reader.abbreviations_file(path)?;
        }
        if self.derive_chunks {
            reader = reader.derive_chunks(self.chunking.as_deref())?;
        } else if let Some(path) = &self.chunking {
            reader = reader.chunking(path)?;
        }
        if let Some(list) = &self.columns {
            reader = reader.columns(list)?;
        }
        self.tag_map.as_ref().map_or(Ok(reader.clone()), |path| {
            Ok(reader.tag_map(TagMap::load(path)?))
        })
    }

    /// A reader for a corpus of another origin, whose format and tags the options do not describe.
    pub fn second_reader(&self) -> Result<Reader> {
        let reader = Reader::new().upos(self.upos).on_note(terminal::warn);
        self.encoding
            .as_ref()
            .map_or(Ok(reader.clone()), |name| reader.encoding(name))
    }

    pub fn read(&self, paths: &[PathBuf]) -> Result<Vec<Sentence>> {
        self.reader()?.sentences(inputs(paths)?).collect()
    }

    /// Starts an output file that is none of the files under `paths`, nor one that these options name.
    pub fn create<'p>(
        &'p self,
        output: &Path,
        paths: impl IntoIterator<Item = &'p PathBuf>,
    ) -> Result<Output> {
        if output == Path::new("-") {
            return Ok(Output::Stdout(std::io::stdout()));
        }
        let own = [&self.tag_map, &self.abbreviations, &self.chunking]
            .into_iter()
            .flatten();
        let inputs = Input::paths(paths.into_iter().chain(own).filter(|path| path.exists()))?;
        let mut files: Vec<PathBuf> = inputs
            .iter()
            .filter_map(Input::path)
            .map(Path::to_owned)
            .collect();
        // Where the system has this name, it leads to a file that the shell gave as standard input.
        files.push("/dev/stdin".into());
        OutputFile::create(output, &files).map(Output::File)
    }
}

/// The files that `paths` name, or standard input if there are none.
pub fn inputs(paths: &[PathBuf]) -> Result<Vec<Input<'static>>> {
    if paths.is_empty() {
        Input::paths(["-"])
    } else {
        Input::paths(paths)
    }
}
