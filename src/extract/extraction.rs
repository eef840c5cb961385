//! Running a command from Rust.

use crate::formats::page::Provenance;
use std::io::Write;
use std::sync::Arc;

use super::command::AnyCommand;
use super::job::{Built, Job};
use super::{Command, CommandDeclaration, OptionValue, Record, RecordFormat, Rows};
use crate::error::{Error, Result, quote};
use crate::formats::records::Output;
use crate::formats::{Input, Reader};
use crate::model::Model;

/// A [`Command`] with its model and its reader. See the [module's example](super).
///
/// Keep it for many inputs: the lists and patterns of `find` are built on its first run, and its clones share them.
/// If some documents cannot be read, a run ends in an [error](crate::ErrorKind::Incomplete), unless the reader is to
/// [keep going](Reader::keep_going).
#[derive(Clone, Debug)]
pub struct Extraction {
    declaration: CommandDeclaration,
    options: Arc<dyn AnyCommand>,
    model: Model,
    reader: Reader,
    threads: usize,
    built: Built,
}

impl Extraction {
    /// The command that has these `options`.
    pub fn of<C: Command>(options: C, model: &Model) -> Extraction {
        Extraction {
            options: Arc::new(options),
            ..Extraction::declared(CommandDeclaration::of::<C>(), model)
        }
    }

    /// The command called `name`, with its usual options.
    pub fn new(name: &str, model: &Model) -> Result<Extraction> {
        let all = CommandDeclaration::ALL;
        let Some(&declaration) = all.iter().find(|known| known.name == name) else {
            let names = Vec::from_iter(all.iter().map(|known| known.name));
            return Err(Error::usage(
                format!("one of {}", names.join(", ")),
                quote(name),
            ));
        };
        Ok(Extraction::declared(declaration, model))
    }

    fn declared(declaration: CommandDeclaration, model: &Model) -> Extraction {
        Extraction {
            declaration,
            options: (declaration.with_defaults)(),
            model: model.clone(),
            reader: Reader::new(),
            threads: 0,
            built: Built::default(),
        }
    }

    /// Sets how inputs are read.
    pub fn reader(mut self, reader: Reader) -> Extraction {
        self.reader = reader;
        self
    }

    /// Sets the number of threads. The default, 0, is one for each core.
    pub fn threads(mut self, threads: usize) -> Extraction {
        self.threads = threads;
        self
    }

    /// [Sets](crate::options::Options::set) one of the command's options.
    pub fn set(mut self, name: &str, value: OptionValue) -> Result<Extraction> {
        self.options = self.options.with(name, value)?;
        self.built = Built::default();
        Ok(self)
    }

    /// The records of `inputs`, as the command's own [type](Command::Record).
    pub fn records<'a, R: Record>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<Vec<R>> {
        self.declaration.check_record::<R>()?;
        Ok(self.rows(inputs)?.records())
    }

    /// The records of `inputs` as a table, with the fields that the run adds, such as pages and counts.
    pub fn rows<'a>(&self, inputs: impl IntoIterator<Item = Input<'a>>) -> Result<Rows> {
        let mut output = Output::default();
        self.run(inputs.into_iter().collect(), &mut output)?;
        Ok(output.rows)
    }

    /// Writes the records of `inputs` to `out`, as they come if the format allows.
    pub fn write<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        format: RecordFormat,
        mut out: impl Write,
    ) -> Result<()> {
        if !self.declaration.formats.contains(&format) {
            return Err(Error::usage(
                format!("a format that `{}` writes", self.declaration.name),
                format,
            ));
        }
        self.run(
            inputs.into_iter().collect(),
            &mut Output::new(format, &mut out),
        )
    }

    fn run(&self, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        let model = self.model.for_language(self.reader.settings.language)?;
        let mut job = Job::new(&model, self.reader.clone(), self.threads);
        job.built = self.built.clone();
        if output.format() == Some(RecordFormat::Html) {
            output.provenance = Provenance::new(&inputs, &self.reader.options);
        }
        self.options.run(&job, inputs, output)?;
        job.verdict()
    }
}
