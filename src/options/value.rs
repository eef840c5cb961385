//! The values that options are given by name, and the types of field that take them.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::OptionType;
use crate::error::{InFile, Result};

use crate::model::Model;
use crate::sentence::Sentence;

/// The value of an option. It reads from JSON as the value itself, and files as `{"files": [PATH]}`.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(
    untagged,
    expecting = "expected true, false, a whole number, a string or a list of strings"
)]
#[non_exhaustive]
pub enum OptionValue {
    /// For a flag.
    Flag(bool),
    /// For an integer or a number.
    Integer(usize),
    /// For a number.
    Number(f64),
    /// For a name, a path or lines.
    Text(String),
    /// For names, lines or documents.
    Texts(Vec<String>),
    /// For whatever is read from files.
    Files {
        /// Their paths.
        files: Vec<PathBuf>,
    },
    /// For a corpus.
    #[serde(skip)]
    Sentences(Vec<Sentence>),
    /// For a model.
    #[serde(skip)]
    Model(Option<Model>),
}

impl OptionValue {
    pub(crate) fn texts(&self) -> Option<&[String]> {
        match self {
            OptionValue::Text(text) => Some(std::slice::from_ref(text)),
            OptionValue::Texts(texts) => Some(texts),
            _ => None,
        }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            OptionValue::Text(path) => Some(path.as_ref()),
            OptionValue::Files { files } if files.len() == 1 => Some(&files[0]),
            _ => None,
        }
    }

    pub(super) fn split_at_commas(self) -> OptionValue {
        let names = self
            .texts()
            .into_iter()
            .flatten()
            .flat_map(|text| text.split_terminator(','));
        OptionValue::Texts(names.map(|name| name.trim().to_owned()).collect())
    }
}

/// Some texts, in memory or in files.
#[derive(Clone, Debug)]
pub enum Source {
    /// Lines, or documents.
    Texts(Vec<String>),
    /// Files of lines, or files and folders of documents.
    Files(Vec<PathBuf>),
}

impl Source {
    /// The text of each file with its path, or all the lines as one text.
    pub(crate) fn read(&self) -> Result<Vec<(Option<PathBuf>, String)>> {
        match self {
            Source::Texts(lines) => Ok(vec![(None, lines.join("\n"))]),
            Source::Files(files) => files
                .iter()
                .map(|path| Ok((Some(path.clone()), crate::formats::read_list(path)?)))
                .collect(),
        }
    }

    /// What `parse` makes of all the lines. An error names the first file.
    pub(crate) fn parse<T>(&self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        let (paths, texts): (Vec<_>, Vec<_>) = self.read()?.into_iter().unzip();
        let parsed = parse(&texts.join("\n"));
        match paths.iter().flatten().next() {
            Some(path) => parsed.in_file(path),
            None => parsed,
        }
    }
}

/// A type that an option's field can have.
pub(crate) trait OptionField: Sized {
    const TYPE: OptionType;
    const CHOICES: &[&str] = &[];

    /// None if `value` is of another type.
    fn from_value(value: &OptionValue) -> Option<Result<Self>>;
}

/// Implements [`OptionField`] for types whose values can be told by a pattern.
macro_rules! fields {
    ($($type:ty: $kind:ident { $($pattern:pat => $value:expr),+ })+) => {$(
        impl OptionField for $type {
            const TYPE: OptionType = OptionType::$kind;

            fn from_value(value: &OptionValue) -> Option<Result<$type>> {
                use OptionValue::*;
                match value {
                    $($pattern => Some(Ok($value)),)+
                    _ => None,
                }
            }
        }
    )+};
}

fields! {
    bool: Flag { Flag(flag) => *flag }
    usize: Integer { Integer(integer) => *integer }
    u64: Integer { Integer(integer) => *integer as u64 }
    f64: Number { Integer(integer) => *integer as f64, Number(number) => *number }
    String: Name { Text(text) => text.clone() }
    Vec<String>: Texts { Text(text) => vec![text.clone()], Texts(texts) => texts.clone() }
    Vec<Sentence>: Corpus { Sentences(sentences) => sentences.clone() }
    Source: Lines {
        Text(text) => Source::Texts(vec![text.clone()]),
        Texts(texts) => Source::Texts(texts.clone()),
        Files { files } => Source::Files(files.clone())
    }
}

impl OptionField for PathBuf {
    const TYPE: OptionType = OptionType::File;

    fn from_value(value: &OptionValue) -> Option<Result<PathBuf>> {
        Some(Ok(value.path()?.to_owned()))
    }
}

impl<T: OptionField> OptionField for Option<T> {
    const TYPE: OptionType = T::TYPE;
    const CHOICES: &[&str] = T::CHOICES;

    fn from_value(value: &OptionValue) -> Option<Result<Option<T>>> {
        T::from_value(value).map(|read| read.map(Some))
    }
}

impl OptionField for Option<Model> {
    const TYPE: OptionType = OptionType::Model;

    fn from_value(value: &OptionValue) -> Option<Result<Option<Model>>> {
        Some(match value {
            OptionValue::Model(model) => Ok(model.clone()),
            _ if value.path()? == Path::new("none") => Ok(None),
            _ => Model::load(value.path()?).map(Some),
        })
    }
}

impl<T: crate::named::Named> OptionField for T {
    const TYPE: OptionType = OptionType::Name;
    const CHOICES: &[&str] = T::NAMES;

    fn from_value(value: &OptionValue) -> Option<Result<T>> {
        match value {
            OptionValue::Text(name) => name.parse().ok().map(Ok),
            _ => None,
        }
    }
}

/// Among the names, `all` stands for every value and `none` for none.
impl<T: crate::named::Named> OptionField for Vec<T> {
    const TYPE: OptionType = OptionType::Names;

    fn from_value(value: &OptionValue) -> Option<Result<Vec<T>>> {
        let names = value.texts()?.iter().flat_map(|name| match name.as_str() {
            "all" => T::NAMES.to_vec(),
            "none" => Vec::new(),
            name => vec![name],
        });
        Some(names.map(str::parse).collect())
    }
}
