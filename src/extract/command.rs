//! What a command declares.

use std::fmt::Debug;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::job::Job;
use crate::error::Result;
use crate::formats::Input;
use crate::formats::records::{Field, Output, Record, RecordFormat};
use crate::options::{OptionDeclaration, OptionValue, Options};

/// The options of a command that finds records. It is also a function in Python, Spark and JavaScript.
pub trait Command: Options + Clone + Debug + Send + Sync + 'static {
    /// What it finds.
    type Record: Record;

    /// Its name.
    const NAME: &str;
    /// One line on what it finds.
    const SUMMARY: &str;
    /// Command lines for its help, one on each line.
    const EXAMPLES: &str;
    /// The formats that it writes. The first is the default, but `table` is that only on a terminal.
    const FORMATS: &[RecordFormat] = RecordFormat::USUAL;

    /// The fields by which its option `count` tells records apart, if it has that.
    const COUNTED: &[&str] = &[];

    #[doc(hidden)]
    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()>;
}

/// A [`Command`] whose type is not known.
pub(super) trait AnyCommand: Debug + Send + Sync {
    fn with(&self, name: &str, value: OptionValue) -> Result<Arc<dyn AnyCommand>>;

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()>;
}

impl<C: Command> AnyCommand for C {
    fn with(&self, name: &str, value: OptionValue) -> Result<Arc<dyn AnyCommand>> {
        let mut options = self.clone();
        options.set(name, value)?;
        Ok(Arc::new(options))
    }

    fn run(&self, job: &Job, inputs: Vec<Input>, output: &mut Output) -> Result<()> {
        Command::run(self, job, inputs, output)
    }
}

/// A [`Command`] as data, from which the command line and the bindings are made.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct CommandDeclaration {
    /// See [`Command::NAME`].
    pub name: &'static str,
    /// See [`Command::SUMMARY`].
    pub summary: &'static str,
    /// See [`Command::EXAMPLES`].
    #[serde(skip)]
    pub examples: &'static str,
    /// See [`Command::FORMATS`].
    #[serde(skip)]
    pub formats: &'static [RecordFormat],
    /// Its own options.
    pub options: &'static [OptionDeclaration],
    options_type: &'static str,
    counted: &'static [&'static str],
    /// The name of its type of record, and the fields that such a record can have.
    #[serde(serialize_with = "serialize_record")]
    record: fn() -> (&'static str, Vec<Field>),
    #[serde(skip)]
    pub(super) with_defaults: fn() -> Arc<dyn AnyCommand>,
}

fn serialize_record<S: Serializer>(
    record: &fn() -> (&'static str, Vec<Field>),
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    record().serialize(serializer)
}

impl CommandDeclaration {
    pub(super) fn check_record<R: Record>(&self) -> Result<()> {
        let (name, _) = (self.record)();
        if name == R::NAME {
            Ok(())
        } else {
            Err(crate::Error::usage(
                format!("the type `{name}` for `{}`", self.name),
                R::NAME,
            ))
        }
    }

    pub(super) const fn of<C: Command>() -> CommandDeclaration {
        CommandDeclaration {
            name: C::NAME,
            summary: C::SUMMARY,
            examples: C::EXAMPLES,
            formats: C::FORMATS,
            options: C::DECLARATIONS,
            options_type: C::TYPE_NAME,
            counted: C::COUNTED,
            record: || {
                (
                    C::Record::NAME,
                    C::Record::COLUMNS
                        .iter()
                        .map(|column| column.field.clone())
                        .collect(),
                )
            },
            with_defaults: || Arc::new(C::default()),
        }
    }
}
