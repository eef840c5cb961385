//! The declaration of one option of a kind of model.

use std::str::FromStr;

use crate::error::{Error, Result, quote};

/// What the value of a [`KindOption`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Takes {
    /// `true` or `false`. On the command line, the option alone is `true`.
    Flag,
    /// A whole number that is not negative.
    Integer,
    /// Any number.
    Number,
    /// One of the names that its help lists.
    Name,
    /// Such names, with commas between them.
    Names,
    /// The path of a file.
    File,
    /// Sentences, from one file or folder.
    Corpus,
    /// Sentences, from any number of files or folders.
    Corpora,
    /// A model, the path of one, or `none`.
    Model,
}

/// An option of a kind of model, as [`Kind::options`](crate::Kind::options) lists them.
#[derive(Clone, Copy, Debug)]
pub struct KindOption {
    name: &'static str,
    takes: Takes,
    default: &'static str,
    help: &'static str,
}

impl KindOption {
    /// An empty `default` is none.
    pub(crate) const fn new(
        name: &'static str,
        takes: Takes,
        default: &'static str,
        help: &'static str,
    ) -> KindOption {
        KindOption {
            name,
            takes,
            default,
            help,
        }
    }

    /// The name, as on the command line but without `--`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The type of its value.
    pub fn takes(&self) -> Takes {
        self.takes
    }

    /// The value that it has unless it is set, if that can be written.
    pub fn default(&self) -> Option<&'static str> {
        Some(self.default).filter(|default| !default.is_empty())
    }

    /// One line on what it does.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// The name under which [`Model::details`](crate::Model::details) gives its value, if it does.
    pub fn detail(&self) -> String {
        self.name.replace('-', " ")
    }

    /// The default, for a builder to start from.
    pub(crate) fn usual<T: FromStr + Default>(&self) -> T {
        self.default.parse().unwrap_or_default()
    }

    pub(crate) fn parse<T: FromStr>(&self, text: &str) -> Result<T> {
        let expected = match self.takes {
            Takes::Flag => "`true` or `false`",
            Takes::Integer => "a whole number",
            Takes::Number => "a number",
            _ => "a known name",
        };
        let wrong =
            || Error::usage(format!("{expected} for `{}`", self.name), quote(text)).hint(self.help);
        text.parse().map_err(|_| wrong())
    }
}
