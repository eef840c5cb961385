//! The options of the commands that turn input into output.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use chunkfst::corpus::{Format, Input, Reader, Scheme, Writer};
use chunkfst::{Pipeline, Result};

use super::options::{Reading, inputs, one_of};
use super::output::Output;
use super::terminal;

#[derive(clap::Args)]
pub struct Files {
    /// Files or folders to read; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write to this file, which appears whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The number of threads; output is the same at any [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    pub reading: Reading,
}

impl Files {
    pub fn threads(&self) -> usize {
        self.threads.unwrap_or(0)
    }

    fn output(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    pub fn is_on_screen(&self) -> bool {
        self.output() == Path::new("-") && std::io::stdout().is_terminal()
    }

    /// The inputs, and a reader for them that shows its progress if `with_bar`.
    pub fn open(&self, with_bar: bool) -> Result<(Vec<Input<'static>>, Reader)> {
        let inputs = inputs(&self.files)?;
        let reader = self.reading.reader()?;
        let is_typed = self.files.is_empty() && std::io::stdin().is_terminal();
        if !with_bar || is_typed || !std::io::stderr().is_terminal() {
            return Ok((inputs, reader));
        }
        let size: Option<u64> = inputs
            .iter()
            .map(|input| Some(input.path()?.metadata().ok()?.len()))
            .sum();
        let mut style = "{spinner} {bytes} read";
        if let Some(size) = size {
            terminal::PROGRESS.set_length(size);
            style = "{bar:40} {bytes} of {total_bytes}, {eta} left";
        }
        Ok((
            inputs,
            reader.on_progress(move |bytes| terminal::advance(bytes, style)),
        ))
    }

    /// Starts the output. `also_read` are the other files that the run needs.
    pub fn create<'p>(
        &'p self,
        also_read: impl IntoIterator<Item = &'p PathBuf>,
    ) -> Result<Output> {
        self.reading
            .create(self.output(), self.files.iter().chain(also_read))
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Color {
    Auto,
    Always,
    Never,
}

/// The options of `chunk` and `convert`.
#[derive(clap::Args)]
pub struct Streaming {
    /// Keep only the chunks with these labels, as in NP,VP
    #[arg(long, value_name = "LABELS", value_delimiter = ',')]
    only: Option<Vec<String>>,
    /// How conll and conllu output spell chunk tags
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of(Scheme::ALL, Scheme::name, |_| true))]
    scheme: Scheme,
    /// When to colour chunks by label
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: Color,
    #[command(flatten)]
    files: Files,
}

impl Streaming {
    /// Runs the pipeline that `configure` finishes. `also_read` is another file that the run needs.
    pub fn run<'m>(
        &self,
        to: Format,
        also_read: Option<&PathBuf>,
        configure: impl FnOnce(Pipeline<'m>) -> Pipeline<'m>,
    ) -> Result<()> {
        let files = &self.files;
        let wanted = files.is_on_screen()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let color = self.color == Color::Always || (self.color == Color::Auto && wanted);
        let writer = Writer::new(to)?
            .scheme(self.scheme)
            .upos(files.reading.upos)
            .color(color);
        // A bar would garble results that go to the same screen.
        let (inputs, reader) = files.open(!files.is_on_screen())?;
        let pipeline = configure(Pipeline::new(reader, writer).threads(files.threads()));
        let pipeline = self.only.iter().fold(pipeline, Pipeline::only);
        let mut output = files.create(also_read)?;
        pipeline.run(inputs, &mut output)?;
        output.commit()
    }
}
