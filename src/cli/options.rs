//! The options that several commands share.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::corpus::{Content, Format, Input, Reader, TagMap};
use crate::{Error, Model, OutputFile, Result, Sentence};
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
    /// Read only the files of a folder that match, whatever their kind; may be repeated
    #[arg(long, value_name = "GLOB")]
    include: Vec<String>,
    /// Leave out the files of a folder that match; may be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Warn of a file or a record that cannot be read, and go on
    #[arg(long)]
    keep_going: bool,
    /// How much of a web page to read [default: main for terms and keywords, or else all]
    #[arg(long, value_name = "PART", value_parser = one_of(Content::ALL, Content::name, |_| true))]
    content: Option<Content>,
    /// The field of a table that holds the text; several are one document [default: text]
    #[arg(long, value_name = "NAME")]
    text_field: Vec<String>,
    /// The markup of a table's texts
    #[arg(long, value_parser = one_of(&[Format::Html, Format::Markdown], Format::name, |_| true))]
    markup: Option<Format>,
    /// Copy this field of a table into each record of its document; may be repeated
    #[arg(long, value_name = "FIELD")]
    keep: Vec<String>,
    /// The field of a table that names each document [default: PATH:RECORD]
    #[arg(long, value_name = "NAME")]
    id_field: Option<String>,
    /// More abbreviations for raw text, one a line
    #[arg(long, value_name = "FILE")]
    abbreviations: Option<PathBuf>,
    /// The input's encoding, such as latin1 or utf-16le [default: a guess]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Make the chunks of conllu input from its dependencies
    #[arg(help_heading = "Corpora", long)]
    derive_chunks: bool,
    /// The table that turns trees, or with --derive-chunks dependencies, into chunks [default: grammars/penn.chunking or universal.chunking]
    #[arg(help_heading = "Corpora", long, value_name = "FILE")]
    chunking: Option<PathBuf>,
    /// What the columns of conll input are, as in word,tag,chunk; _ skips one
    #[arg(help_heading = "Corpora", long, value_name = "LIST")]
    columns: Option<String>,
    /// Rename the input's tags by this map (see map-tags)
    #[arg(help_heading = "Corpora", long, value_name = "MAP")]
    tag_map: Option<PathBuf>,
    /// Use universal tags: the UPOS column of conllu, and those of the built-in model
    #[arg(help_heading = "Corpora", long)]
    pub upos: bool,
}

impl Reading {
    pub fn reader(&self) -> Result<Reader> {
        let mut reader = self.second_reader()?;
        if let Some(format) = self.from {
            reader = reader.format(format);
        }
        reader = reader
            .text_fields(&self.text_field)
            .keep_going(self.keep_going);
        reader = self.include.iter().fold(reader, Reader::include);
        reader = self.exclude.iter().fold(reader, Reader::exclude);
        reader = self.keep.iter().fold(reader, Reader::keep);
        reader = self.content.into_iter().fold(reader, Reader::content);
        reader = self.markup.into_iter().try_fold(reader, Reader::markup)?;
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
            return Ok(Output::stdout());
        }
        let own = [&self.tag_map, &self.abbreviations, &self.chunking]
            .into_iter()
            .flatten();
        let named = Vec::from_iter(paths.into_iter().chain(own).filter(|path| path.exists()));
        let inputs = Input::paths(&named)?;
        let mut files: Vec<PathBuf> = inputs
            .iter()
            .filter_map(Input::path)
            .filter(|path| {
                path.extension().is_none_or(|extension| extension != "cfst")
                    || named.iter().any(|named| named == path)
            })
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
