//! The declaration of one option of an extractor, and the values that options have been given.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::formats::Input;
use crate::input::read_text;

/// What the value of an [`ExtractOption`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum OptionType {
    /// `true` or `false`. On the command line, the option alone is `true`.
    Flag,
    /// A whole number that is not negative.
    Integer,
    /// A name, which may have to be one of its [choices](ExtractOption::choices).
    Name,
    /// Names, in a list or with commas between them.
    Names,
    /// One text, or a list of them. On the command line, the option may be repeated.
    Texts,
    /// Some lines of text, or a file that holds them.
    Lines,
    /// Texts, or files and folders of documents.
    Documents,
}

/// An option of an [`Extractor`](super::Extractor).
#[derive(Clone, Copy, Debug, Serialize)]
pub struct ExtractOption {
    name: &'static str,
    #[serde(rename = "type")]
    kind: OptionType,
    help: &'static str,
    #[serde(skip)]
    choices: &'static [&'static str],
    default: Option<usize>,
    /// Its short form on the command line.
    #[serde(skip)]
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) letter: Option<char>,
}

impl ExtractOption {
    pub(super) const fn new(
        name: &'static str,
        kind: OptionType,
        help: &'static str,
    ) -> ExtractOption {
        ExtractOption {
            name,
            kind,
            help,
            choices: &[],
            default: None,
            letter: None,
        }
    }

    pub(super) const fn integer(
        name: &'static str,
        default: usize,
        help: &'static str,
    ) -> ExtractOption {
        ExtractOption {
            default: Some(default),
            ..ExtractOption::new(name, OptionType::Integer, help)
        }
    }

    pub(super) const fn choice(
        name: &'static str,
        choices: &'static [&'static str],
        help: &'static str,
    ) -> ExtractOption {
        ExtractOption {
            choices,
            ..ExtractOption::new(name, OptionType::Name, help)
        }
    }

    pub(super) const fn with_letter(self, letter: char) -> ExtractOption {
        ExtractOption {
            letter: Some(letter),
            ..self
        }
    }

    /// The name, as on the command line but without `--`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The type of its value.
    pub fn kind(&self) -> OptionType {
        self.kind
    }

    /// One line on what it does.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// The only names that it takes, if there are such.
    pub fn choices(&self) -> &'static [&'static str] {
        self.choices
    }

    /// The value that an integer has unless it is set.
    pub fn default(&self) -> Option<usize> {
        self.default
    }

    pub(super) fn check(&self, value: &OptionValue) -> Result<()> {
        use OptionValue::{Files, Flag, Integer, Text, Texts};
        let expected = match (self.kind, value) {
            (OptionType::Name, Text(name))
                if self.choices.is_empty() || self.choices.contains(&&**name) =>
            {
                return Ok(());
            }
            (OptionType::Flag, Flag(_))
            | (OptionType::Integer, Integer(_))
            | (OptionType::Names | OptionType::Texts, Text(_) | Texts(_))
            | (OptionType::Lines, Text(_) | Texts(_) | Files { .. })
            | (OptionType::Documents, Texts(_) | Files { .. }) => return Ok(()),
            (OptionType::Flag, _) => "true or false".to_owned(),
            (OptionType::Integer, _) => "a whole number".to_owned(),
            (OptionType::Name, _) if self.choices.is_empty() => "a name".to_owned(),
            (OptionType::Name, _) => format!("one of {}", self.choices.join(", ")),
            (
                OptionType::Names | OptionType::Texts | OptionType::Lines | OptionType::Documents,
                _,
            ) => "a list of strings".to_owned(),
        };
        let found = crate::error::quote(&serde_json::to_string(value).unwrap_or_default());
        Err(Error::usage(
            format!("{expected} for `--{}`", self.name),
            found,
        ))
    }
}

/// The value of an [`ExtractOption`]. It reads from JSON as the value itself, and files as `{"files": [PATH]}`.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(
    untagged,
    expecting = "expected true, false, a whole number, a string or a list of strings"
)]
#[non_exhaustive]
pub enum OptionValue {
    /// For a flag.
    Flag(bool),
    /// For an integer.
    Integer(usize),
    /// For a name, or for lines.
    Text(String),
    /// For lines, or for documents.
    Texts(Vec<String>),
    /// For lines, or for documents.
    Files {
        /// Their paths.
        files: Vec<PathBuf>,
    },
}

/// The values that were given, which have been checked against their options.
#[derive(Clone, Debug, Default)]
pub(super) struct Options(pub BTreeMap<&'static str, OptionValue>);

impl Options {
    pub fn flag(&self, option: &ExtractOption) -> bool {
        self.0.get(option.name) == Some(&OptionValue::Flag(true))
    }

    pub fn integer(&self, option: &ExtractOption) -> usize {
        match self.0.get(option.name) {
            Some(&OptionValue::Integer(integer)) => integer,
            _ => option.default.unwrap_or(0),
        }
    }

    pub fn name(&self, option: &ExtractOption) -> Option<&str> {
        match self.0.get(option.name) {
            Some(OptionValue::Text(name)) => Some(name),
            _ => None,
        }
    }

    pub fn texts(&self, option: &ExtractOption) -> &[String] {
        match self.0.get(option.name) {
            Some(OptionValue::Text(text)) => std::slice::from_ref(text),
            Some(OptionValue::Texts(texts)) => texts,
            _ => &[],
        }
    }

    pub fn names(&self, option: &ExtractOption) -> Vec<&str> {
        self.texts(option)
            .iter()
            .flat_map(|text| text.split(','))
            .map(str::trim)
            .collect()
    }

    /// Each text that was given for an option of lines, with its file if it has one.
    pub fn sources(&self, option: &ExtractOption) -> Result<Vec<(Option<PathBuf>, String)>> {
        match self.0.get(option.name) {
            Some(OptionValue::Files { files }) => files
                .iter()
                .map(|path| Ok((Some(path.clone()), read_text(path)?)))
                .collect(),
            Some(_) => Ok(vec![(None, self.texts(option).join("\n"))]),
            None => Ok(Vec::new()),
        }
    }

    /// What `parse` makes of the text of `option`, if it was given. An error names the file.
    pub fn lines<T>(
        &self,
        option: &ExtractOption,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let (paths, texts): (Vec<_>, Vec<_>) = self.sources(option)?.into_iter().unzip();
        let in_file = |error: Error| paths.iter().flatten().fold(error, Error::in_file);
        (!texts.is_empty())
            .then(|| parse(&texts.join("\n")).map_err(in_file))
            .transpose()
    }

    pub fn documents(&self, option: &ExtractOption) -> Result<Option<Vec<Input<'_>>>> {
        match self.0.get(option.name) {
            Some(OptionValue::Texts(texts)) => {
                Ok(Some(Input::numbered(texts.iter().map(String::as_str))))
            }
            Some(OptionValue::Files { files }) => Input::paths(files).map(Some),
            _ => Ok(None),
        }
    }
}
