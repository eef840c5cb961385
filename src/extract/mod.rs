//! Finding records in documents, by the name of their command.
//!
//! Each [`Extractor`] declares its fields and its options once. The command line, every format and the Python and
//! npm packages work from those declarations. [`crate::phrases`] has the same records as Rust types.
//!
//! ```
//! # #[cfg(feature = "english")] {
//! use chunkfst::corpus::Input;
//! use chunkfst::extract::{Extraction, OptionValue, Value};
//!
//! let rows = Extraction::new("phrases", chunkfst::Model::english())?
//!     .set("bare", OptionValue::Flag(true))?
//!     .rows([Input::stream("report", "The old pumps failed.".as_bytes())])?;
//! assert_eq!(rows.fields()[2].name(), "text");
//! assert_eq!(rows.column(2).collect::<Vec<_>>(), [Value::Text("old pumps")]);
//! # }
//! # Ok::<(), chunkfst::Error>(())
//! ```

mod acronyms;
mod distinct;
mod each;
mod entities;
mod extractor;
mod filter;
mod find;
mod keywords;
mod option;
pub(crate) mod phrases;
mod relations;
mod tally;
pub(crate) mod terms;

use std::io::Write;

pub use crate::formats::records::{Field, FieldType, RecordFormat, Rows, Value};
pub use extractor::Extractor;
pub use option::{ExtractOption, OptionType, OptionValue};

use crate::error::{Error, Result, quote};
use crate::formats::records::Output;
use crate::formats::{Input, Reader};
use crate::model::Model;
use extractor::Job;

impl Extractor {
    /// Every extractor.
    pub const ALL: &[&Extractor] = &[
        &phrases::EXTRACTOR,
        &terms::EXTRACTOR,
        &keywords::EXTRACTOR,
        &acronyms::EXTRACTOR,
        &entities::EXTRACTOR,
        &relations::EXTRACTOR,
        &find::EXTRACTOR,
    ];
}

/// An [`Extractor`] with its settings. See the [module's example](self).
///
/// Keep it for many inputs: the lists and patterns of `find` are built on its first run, and its clones share them.
#[derive(Clone, Debug)]
pub struct Extraction {
    extractor: &'static Extractor,
    job: Job,
}

impl Extraction {
    /// The extractor called `name`, with `model` and its usual options.
    pub fn new(name: &str, model: &Model) -> Result<Extraction> {
        let names = || Vec::from_iter(Extractor::ALL.iter().map(|known| known.name)).join(", ");
        let extractor = Extractor::ALL.iter().find(|known| known.name == name);
        Ok(Extraction {
            extractor: extractor
                .ok_or_else(|| Error::usage(format!("one of {}", names()), quote(name)))?,
            job: Job {
                model: model.clone(),
                reader: Reader::new(),
                threads: 0,
                options: Default::default(),
                built: Default::default(),
            },
        })
    }

    /// Sets how inputs are read.
    pub fn reader(mut self, reader: Reader) -> Extraction {
        self.job.reader = reader;
        self
    }

    /// Sets the number of threads. The default, 0, is one for each core.
    pub fn threads(mut self, threads: usize) -> Extraction {
        self.job.threads = threads;
        self
    }

    /// Sets one of the extractor's [options](Extractor::options), whose name may also be spelled as in `min_count`
    /// or `minCount`.
    pub fn set(mut self, name: &str, value: OptionValue) -> Result<Extraction> {
        let letters = |name: &str| name.replace(['-', '_'], "").to_lowercase();
        let options = self.extractor.options;
        let Some(option) = options
            .iter()
            .find(|option| letters(option.name()) == letters(name))
        else {
            let names = Vec::from_iter(
                options
                    .iter()
                    .map(|option| format!("`--{}`", option.name())),
            );
            let expected = format!(
                "an option of `{}` ({})",
                self.extractor.name,
                names.join(", ")
            );
            return Err(Error::usage(expected, quote(name)));
        };
        option.check(&value)?;
        self.job.built = Default::default();
        self.job.options.0.insert(option.name(), value);
        Ok(self)
    }

    /// The records of `inputs`.
    pub fn rows<'a>(&self, inputs: impl IntoIterator<Item = Input<'a>>) -> Result<Rows> {
        let mut output = Output::default();
        (self.extractor.run)(&self.job, inputs.into_iter().collect(), &mut output)?;
        Ok(output.rows)
    }

    /// Writes the records of `inputs` to `out`.
    pub fn write<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        format: RecordFormat,
        mut out: impl Write + Send,
    ) -> Result<()> {
        if !self.extractor.formats.contains(&format) {
            return Err(Error::usage(
                format!("a format that `{}` writes", self.extractor.name),
                format,
            ));
        }
        (self.extractor.run)(
            &self.job,
            inputs.into_iter().collect(),
            &mut Output::new(format, &mut out),
        )
    }
}
