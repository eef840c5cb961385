//! The options of the commands that turn input into output.

use std::fmt::Display;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::corpus::{Format, Input, Reader, Scheme, Writer};
use crate::{Pipeline, Result};

use super::options::{Reading, inputs, one_of};
use super::output::Output;
use super::terminal;

#[derive(clap::Args)]
pub struct Files {
    /// Files or folders to read; none, or -, is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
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
        let mut inputs = inputs(&self.files)?;
        // What is being written into a folder is no document of it, as for `grep -r`.
        let written = match self.output.as_ref().filter(|path| *path != Path::new("-")) {
            Some(path) => path
                .is_file()
                .then(|| same_file::Handle::from_path(path).ok())
                .flatten(),
            None => same_file::Handle::stdout().ok(),
        };
        if let Some(written) =
            written.filter(|written| written.as_file().metadata().is_ok_and(|it| it.is_file()))
        {
            let is_written = |path: &Path| {
                path.is_file()
                    && same_file::Handle::from_path(path).is_ok_and(|file| file == written)
            };
            if self.output() == Path::new("-")
                && let Some(path) = self.files.iter().find(|path| is_written(path))
            {
                return Err(crate::Error::new(
                    crate::ErrorKind::Input,
                    "the output file is also an input",
                )
                .in_file(path));
            }
            inputs.retain(|input| !input.is_in_folder() || !input.path().is_some_and(is_written));
        }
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

    /// Makes room on the bar for the documents that the option `name` adds.
    pub fn expect_also(&self, paths: &[PathBuf], name: &str) -> Result<()> {
        if self.files.is_empty() && paths.len() > 1 {
            terminal::warn(&format!(
                "`--{name}` takes every name after it, so standard input is read; name the documents before it"
            ));
        }
        let size = |input: &Input| Some(input.path()?.metadata().ok()?.len());
        terminal::PROGRESS.inc_length(Input::paths(paths)?.iter().filter_map(size).sum());
        Ok(())
    }

    /// The format that the output's extension names.
    pub fn named_format<F: FromStr>(&self) -> Option<F> {
        match &*self.output().extension()?.to_str()?.to_lowercase() {
            "json" | "ndjson" => "jsonl",
            "htm" => "html",
            extension => extension,
        }
        .parse()
        .ok()
    }

    /// Returns the `usual` format, with a note if the output's name is that of another.
    pub fn keep_default<F: PartialEq + Display>(&self, usual: F, named: Option<F>) -> F {
        if let Some(named) = named.filter(|named| *named != usual) {
            terminal::warn(&format!(
                "{}: written as {usual}, whatever its name; say `--to {named}` for that",
                self.output().display()
            ));
        }
        usual
    }

    /// Starts the output, which must be none of `inputs`, nor one of the other files that the run needs.
    pub fn create(&self, also_read: &[PathBuf], inputs: &[Input]) -> Result<Output> {
        let read = Vec::from_iter(inputs.iter().filter_map(Input::path).map(Path::to_owned));
        self.reading
            .create(self.output(), read.iter().chain(also_read))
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
    pub files: Files,
}

impl Streaming {
    /// Runs the pipeline that `configure` finishes. `also_read` are the other files that the run needs.
    pub fn run<'m>(
        &self,
        to: Format,
        also_read: &[PathBuf],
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
        let mut output = files.create(also_read, &inputs)?;
        if let Output::Screen { keeps_colors } = &mut output {
            *keeps_colors = color && matches!(to, Format::Brackets | Format::Phrases);
        }
        pipeline.run(inputs, &mut output)?;
        output.commit()
    }
}
