//! The files that a command reads, and the one that it writes.

use super::declared::arguments;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use same_file::Handle;

use super::options::{Reading, also_an_input, inputs};
use super::output::Output;
use super::terminal;
use crate::corpus::{Format, Input, Reader};
use crate::error::quote;
use crate::extract::RecordFormat;
use crate::{Error, Result};

/// Extensions that name formats which no command writes, beyond those that are read.
const OTHER_FORMATS: [&str; 9] = [
    "doc", "xls", "ppt", "ods", "rtf", "xml", "yaml", "parquet", "zip",
];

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
    #[command(flatten)]
    written: Written,
}

/// The options that bear on the results, with files by their names alone.
struct Written(String);

arguments!(Written, |command| command, Written::of);

impl Written {
    fn of(matches: &clap::ArgMatches) -> Written {
        let mut words = Vec::new();
        for id in matches.ids().map(clap::Id::as_str) {
            let is_typed = matches.value_source(id) == Some(clap::parser::ValueSource::CommandLine);
            // A group of options has the name of its type.
            if !is_typed
                || id.starts_with(char::is_uppercase)
                || ["files", "output", "to", "threads"].contains(&id)
            {
                continue;
            }
            let option = if id == "format" { "from" } else { id };
            words.push(format!("--{}", option.replace('_', "-")));
            for value in matches
                .get_raw(id)
                .into_iter()
                .flatten()
                .map(Path::new)
                .filter(|&value| value != Path::new("true"))
            {
                let name = value.file_name().filter(|_| value.exists());
                words.push(
                    name.unwrap_or(value.as_os_str())
                        .to_string_lossy()
                        .into_owned(),
                );
            }
        }
        Written(words.join(" "))
    }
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
        let mut reader = self.reading.reader()?;
        reader.options.clone_from(&self.written.0);
        self.leave_out_output(&mut inputs, &reader)?;
        if inputs.is_empty() {
            return Err(
                Error::input("a document", "no file that is not hidden").in_file(&self.files[0])
            );
        }
        let is_typed = self.files.is_empty() && std::io::stdin().is_terminal();
        if !with_bar || is_typed || !std::io::stderr().is_terminal() {
            return Ok((inputs, reader));
        }
        let mut style = "{spinner} {bytes} read";
        if let Some(size) = inputs.iter().map(Input::size).sum() {
            terminal::PROGRESS.set_length(size);
            style = "{bar:40} {bytes} of {total_bytes}, {eta} left";
        }
        Ok((
            inputs,
            reader.on_progress(move |bytes| terminal::advance(bytes, style)),
        ))
    }

    /// What is being written into a folder is no document of it, as for `grep -r`. But a document is never written over.
    fn leave_out_output(&self, inputs: &mut Vec<Input>, reader: &Reader) -> Result<()> {
        let is_stdout = self.output() == Path::new("-");
        let written = if is_stdout {
            Handle::stdout().ok()
        } else {
            file_handle(self.output())
        };
        let Some(written) =
            written.filter(|it| it.as_file().metadata().is_ok_and(|file| file.is_file()))
        else {
            return Ok(());
        };
        let is_written = |input: &mut Input| {
            input
                .path()
                .and_then(file_handle)
                .is_some_and(|file| file == written)
        };
        for input in inputs.extract_if(.., is_written) {
            if !input.is_in_folder() || (!is_stdout && reader.would_lose(&input)) {
                return Err(also_an_input(input.path().unwrap_or(self.output())));
            }
        }
        Ok(())
    }

    /// Makes room on the bar for the documents that the option `name` adds.
    pub fn expect_also(&self, paths: &[PathBuf], name: &str) -> Result<()> {
        if self.files.is_empty() && paths.len() > 1 {
            let error = Error::usage(
                "documents to read",
                format!("only those of `--{name}`, which takes every name after it"),
            );
            return Err(error.hint(format!("name the documents, or `-`, before `--{name}`")));
        }
        terminal::PROGRESS.inc_length(Input::paths(paths)?.iter().filter_map(Input::size).sum());
        Ok(())
    }

    /// The format that the output's extension names, if any. It is an error if the command cannot write that.
    pub fn named_format<F: FromStr + Copy>(
        &self,
        is_written: impl Fn(F) -> bool,
    ) -> Result<Option<F>> {
        let extension = crate::formats::extension(self.output());
        let name = match &*extension {
            "json" | "ndjson" => "jsonl",
            "htm" => "html",
            "mrg" => "trees",
            "txt" | "text" => return Ok("text".parse().ok().filter(|&format| is_written(format))),
            name => name,
        };
        if let Some(format) = name.parse().ok().filter(|&format| is_written(format)) {
            return Ok(Some(format));
        }
        let is_format = name.parse::<Format>().is_ok() || name.parse::<RecordFormat>().is_ok();
        if is_format || Format::with_extension(name).is_some() || OTHER_FORMATS.contains(&name) {
            let error = Error::usage(
                "the extension of a format that this command writes",
                quote(name),
            );
            return Err(error
                .in_file(self.output())
                .hint("`--help` lists the formats, and `--to` names one whatever the extension"));
        }
        Ok(None)
    }

    /// Starts the output, which must be none of the other files that the run reads.
    pub fn create(&self, also_read: Vec<PathBuf>) -> Result<Output> {
        self.reading.create(self.output(), also_read)
    }
}

/// Opening a pipe could wait for ever, so only a plain file has a handle.
fn file_handle(path: &Path) -> Option<Handle> {
    path.is_file()
        .then(|| Handle::from_path(path).ok())
        .flatten()
}
