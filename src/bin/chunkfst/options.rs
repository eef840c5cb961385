//! The options that several commands share.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use chunkfst::corpus::{Format, Input, Reader, Scheme, TagMap, Writer};
use chunkfst::{Error, Model, OutputFile, Pipeline, Result, Sentence};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::terminal;

/// Parses one of `values` by name, and lists them in help and completions.
pub fn one_of<T>(
    values: &'static [T],
    name: fn(T) -> &'static str,
    keep: fn(T) -> bool,
) -> impl TypedValueParser<Value = T>
where
    T: Copy + FromStr<Err = Error> + Send + Sync,
{
    PossibleValuesParser::new(values.iter().copied().filter(|&value| keep(value)).map(name))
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
            (None, None) => terminal::misuse("this build has no built-in model: name one with `-m`"),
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
    /// The input's format [default: a guess from the content]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name, Format::is_readable))]
    from: Option<Format>,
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
    upos: bool,
}

impl Reading {
    pub fn reader(&self) -> Result<Reader> {
        let mut reader = self.second_reader()?;
        if let Some(format) = self.from {
            reader = reader.format(format);
        }
        if let Some(list) = &self.columns {
            reader = reader.columns(list)?;
        }
        self.tag_map.as_ref().map_or(Ok(reader.clone()), |path| Ok(reader.tag_map(TagMap::load(path)?)))
    }

    /// A reader for a corpus of another origin, whose format and tags the options do not describe.
    pub fn second_reader(&self) -> Result<Reader> {
        let reader = Reader::new().upos(self.upos).on_note(terminal::warn);
        self.encoding.as_ref().map_or(Ok(reader.clone()), |name| reader.encoding(name))
    }

    pub fn read(&self, paths: &[PathBuf]) -> Result<Vec<Sentence>> {
        self.reader()?.sentences(inputs(paths)?).collect()
    }

    /// Starts an output file that is none of the files under `paths`, nor the tag map.
    pub fn create<'p>(
        &'p self,
        output: &Path,
        paths: impl IntoIterator<Item = &'p PathBuf>,
    ) -> Result<OutputFile> {
        let inputs = Input::paths(paths.into_iter().chain(&self.tag_map).filter(|path| path.exists()))?;
        let mut files: Vec<PathBuf> = inputs.iter().filter_map(Input::path).map(Path::to_owned).collect();
        // Where the system has this name, it leads to a file that the shell gave as standard input.
        files.push("/dev/stdin".into());
        OutputFile::create(output, &files)
    }
}

/// The files that `paths` name, or standard input if there are none.
pub fn inputs(paths: &[PathBuf]) -> Result<Vec<Input<'static>>> {
    if paths.is_empty() { Input::paths(["-"]) } else { Input::paths(paths) }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Color {
    Auto,
    Always,
    Never,
}

/// The options of the commands that turn input into output.
#[derive(clap::Args)]
pub struct Streaming {
    /// Files or folders to read; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write to this file, which appears whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keep only the chunks with these labels, as in NP,VP
    #[arg(long, value_name = "LABELS", value_delimiter = ',')]
    only: Option<Vec<String>>,
    /// How conll and conllu output spell chunk tags
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of(Scheme::ALL, Scheme::name, |_| true))]
    scheme: Scheme,
    /// When to colour chunks by label
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: Color,
    /// The number of threads; output is the same at any [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    reading: Reading,
}

impl Streaming {
    /// Runs the pipeline that `configure` finishes. `also_read` is another file that the run needs.
    pub fn run<'m>(
        &self,
        to: Format,
        also_read: Option<&PathBuf>,
        configure: impl FnOnce(Pipeline<'m>) -> Pipeline<'m>,
    ) -> Result<()> {
        let on_screen = self.output.is_none() && std::io::stdout().is_terminal();
        let wanted = on_screen && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let color = self.color == Color::Always || (self.color == Color::Auto && wanted);
        let writer = Writer::new(to)?.scheme(self.scheme).upos(self.reading.upos).color(color);
        let (inputs, mut reader) = (inputs(&self.files)?, self.reading.reader()?);
        // A bar would garble results that go to the same screen.
        if !on_screen
            && std::io::stderr().is_terminal()
            && !(self.files.is_empty() && std::io::stdin().is_terminal())
        {
            let size: Option<u64> =
                inputs.iter().map(|input| Some(input.path()?.metadata().ok()?.len())).sum();
            size.into_iter().for_each(|size| terminal::PROGRESS.set_length(size));
            let style = if size.is_some() {
                "{bar:40} {bytes} of {total_bytes}, {eta} left"
            } else {
                "{spinner} {bytes} read"
            };
            reader = reader.on_progress(move |bytes| terminal::advance(bytes, style));
        }
        let pipeline = configure(Pipeline::new(reader, writer).threads(self.threads.unwrap_or(0)));
        let pipeline = self.only.iter().fold(pipeline, Pipeline::only);
        let Some(path) = &self.output else { return pipeline.run(inputs, std::io::stdout()) };
        let mut file = self.reading.create(path, self.files.iter().chain(also_read))?;
        pipeline.run(inputs, &mut file)?;
        file.commit()
    }
}
