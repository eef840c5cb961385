//! What one option declares.

use std::ffi::OsString;

use serde::Serialize;

use super::{OptionField, OptionValue};
use crate::error::{Error, Result, quote};

/// What the value of an option is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum OptionType {
    /// `true` or `false`. On the command line, the option alone is `true`.
    Flag,
    /// A whole number that is not negative.
    Integer,
    /// Any number.
    Number,
    /// A name, which may have to be one of some [choices](OptionDeclaration::choices).
    Name,
    /// Names, in a list or with commas between them.
    Names,
    /// One text, or a list of them. On the command line, the option may be repeated.
    Texts,
    /// The path of a file.
    File,
    /// Some lines of text, or files that hold them.
    Lines,
    /// Texts, or files and folders of documents.
    Documents,
    /// Sentences, or the files and folders that hold them.
    Corpus,
    /// A model, the path of one, or `none`.
    Model,
}

/// One option of a command, of a kind of model or of the reader.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct OptionDeclaration {
    pub(crate) field: &'static str,
    #[serde(rename = "type")]
    kind: OptionType,
    help: &'static str,
    default: &'static str,
    choices: &'static [&'static str],
    #[serde(skip)]
    pub(crate) command_line: CommandLine,
}

/// How the command line shows an option, where that does not follow from its field and its type.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) struct CommandLine {
    name: Option<&'static str>,
    pub letter: Option<char>,
    pub value_name: Option<&'static str>,
    pub heading: Option<&'static str>,
    /// Whether it takes every name after it.
    pub takes_many: bool,
    /// Whether it stands first, with no name.
    pub is_positional: bool,
}

impl OptionDeclaration {
    pub(crate) const fn of<T: OptionField>(
        field: &'static str,
        help: &'static str,
        default: &'static str,
    ) -> OptionDeclaration {
        OptionDeclaration {
            field,
            kind: T::TYPE,
            help: help.trim_ascii(),
            default,
            choices: T::CHOICES,
            command_line: CommandLine {
                name: None,
                letter: None,
                value_name: None,
                heading: None,
                takes_many: false,
                is_positional: false,
            },
        }
    }

    pub(crate) const fn named(mut self, name: &'static str) -> Self {
        self.command_line.name = Some(name);
        self
    }

    pub(crate) const fn letter(mut self, letter: char) -> Self {
        self.command_line.letter = Some(letter);
        self
    }

    pub(crate) const fn shown_as(mut self, value_name: &'static str) -> Self {
        self.command_line.value_name = Some(value_name);
        self
    }

    pub(crate) const fn under(mut self, heading: &'static str) -> Self {
        self.command_line.heading = Some(heading);
        self
    }

    pub(crate) const fn positional(mut self) -> Self {
        self.command_line.is_positional = true;
        self
    }

    pub(crate) const fn many(mut self) -> Self {
        self.command_line.takes_many = true;
        self
    }

    pub(crate) const fn typed(mut self, kind: OptionType) -> Self {
        self.kind = kind;
        self
    }

    /// The one among `options` that is called `name`, in any of its spellings.
    pub fn find(
        options: &'static [OptionDeclaration],
        name: &str,
    ) -> Result<&'static OptionDeclaration> {
        let letters = |name: &str| name.replace(['-', '_'], "").to_lowercase();
        let is_it = |option: &&OptionDeclaration| {
            [letters(&option.name()), letters(option.field)].contains(&letters(name))
        };
        options.iter().find(is_it).ok_or_else(|| {
            let names = Vec::from_iter(
                options
                    .iter()
                    .map(|option| format!("`--{}`", option.name())),
            );
            Error::usage(format!("an option ({})", names.join(", ")), quote(name))
        })
    }

    /// The name, as on the command line but without `--`.
    pub fn name(&self) -> String {
        self.command_line
            .name
            .unwrap_or(self.field)
            .replace('_', "-")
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

    /// The value that a number has unless it is set, if that is not zero.
    pub fn default(&self) -> Option<&'static str> {
        Some(self.default).filter(|default| default.parse::<f64>().is_ok())
    }

    /// The value that these `words` of a command line give it.
    pub fn parse(&self, words: Vec<OsString>) -> Result<OptionValue> {
        let texts = Vec::from_iter(words.iter().map(|word| word.to_string_lossy().into_owned()));
        let last = texts.last().cloned().unwrap_or_default();
        let value = match self.kind {
            OptionType::Flag => last.parse().ok().map(OptionValue::Flag),
            OptionType::Integer => last.parse().ok().map(OptionValue::Integer),
            OptionType::Number => last.parse().ok().map(OptionValue::Number),
            OptionType::Name => Some(OptionValue::Text(last.clone())),
            OptionType::Names | OptionType::Texts => Some(OptionValue::Texts(texts)),
            _ => Some(OptionValue::Files {
                files: words.into_iter().map(Into::into).collect(),
            }),
        };
        value.ok_or_else(|| self.mismatch(quote(&last)))
    }

    /// `value` as the type of this option's field.
    pub(crate) fn read<T: OptionField>(&self, value: OptionValue) -> Result<T> {
        let value = match value {
            OptionValue::Text(_) | OptionValue::Texts(_) if self.kind == OptionType::Names => {
                value.split_at_commas()
            }
            // A list is read again for each language, and a pipe can be read only once.
            OptionValue::Files { files }
                if self.kind == OptionType::Lines && files.iter().all(|path| is_pipe(path)) =>
            {
                let texts = files.iter().map(|path| crate::formats::read_list(path));
                OptionValue::Texts(texts.collect::<Result<_>>()?)
            }
            value => value,
        };
        T::from_value(&value).unwrap_or_else(|| {
            let found = serde_json::to_string(&value).unwrap_or_default();
            Err(self.mismatch(quote(&found)))
        })
    }

    fn mismatch(&self, found: String) -> Error {
        let expected = match self.kind {
            OptionType::Flag => "true or false",
            OptionType::Integer => "a whole number",
            OptionType::Number => "a number",
            OptionType::Name if !self.choices.is_empty() => {
                &format!("one of {}", self.choices.join(", "))
            }
            OptionType::Name => "a name",
            OptionType::File => "a file",
            OptionType::Corpus => "a corpus",
            OptionType::Model => "a model",
            _ => "a list of strings",
        };
        Error::usage(format!("{expected} for `--{}`", self.name()), found)
    }
}

fn is_pipe(path: &std::path::Path) -> bool {
    path.metadata()
        .is_ok_and(|file| !file.is_file() && !file.is_dir())
}
