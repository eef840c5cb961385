//! Arguments from the library's declarations of options.

use std::ffi::OsString;
use std::marker::PhantomData;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::Result;
use crate::options::{OptionDeclaration, OptionType, OptionValue, Options};

pub fn argument(option: &OptionDeclaration) -> Arg {
    let shown = option.command_line;
    let value_name = match option.kind() {
        OptionType::Integer | OptionType::Number => "N",
        OptionType::Name => "NAME",
        OptionType::Names => "NAMES",
        OptionType::Texts => "TEXT",
        OptionType::Model => "MODEL",
        _ => "FILE",
    };
    if shown.is_positional {
        let argument = Arg::new(option.name()).required(true).help(help(option));
        return argument
            .value_name(shown.value_name.unwrap_or(value_name))
            .value_parser(OsStringValueParser::new());
    }
    let mut argument = Arg::new(option.name())
        .long(option.name())
        .short(shown.letter)
        .help(help(option));
    if let Some(heading) = shown.heading {
        argument = argument.help_heading(heading);
    }
    argument = match option.choices() {
        [] => argument.value_parser(OsStringValueParser::new()),
        choices => argument.value_parser(PossibleValuesParser::new(choices).map(OsString::from)),
    };
    if option.kind() == OptionType::Flag {
        return argument
            .action(ArgAction::Set)
            .num_args(0)
            .default_missing_value("true");
    }
    argument = argument.value_name(shown.value_name.unwrap_or(value_name));
    match option.kind() {
        _ if shown.takes_many => argument.num_args(1..).action(ArgAction::Append),
        OptionType::Names | OptionType::Texts | OptionType::Lines => {
            argument.action(ArgAction::Append)
        }
        _ => argument,
    }
}

pub fn help(option: &OptionDeclaration) -> String {
    match option.default() {
        Some(default) => format!("{} [default: {default}]", option.help()),
        None => option.help().to_owned(),
    }
}

/// The words that each option of a command line was given.
#[derive(Clone, Default)]
pub struct Given(Vec<(&'static OptionDeclaration, Vec<OsString>)>);

impl Given {
    pub fn new(options: &'static [OptionDeclaration], matches: &ArgMatches) -> Given {
        let words = |option: &'static OptionDeclaration| {
            Some((option, matches.get_many(&option.name())?.cloned().collect()))
        };
        Given(options.iter().filter_map(words).collect())
    }

    pub fn values(
        &self,
    ) -> impl Iterator<Item = Result<(&'static OptionDeclaration, OptionValue)>> {
        self.0
            .iter()
            .map(|(option, words)| Ok((*option, option.parse(words.clone())?)))
    }

    /// The files that the options name, and that the run therefore reads.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for (_, value) in self.values().flatten() {
            match value {
                OptionValue::Files { files: named } => files.extend(named),
                OptionValue::Texts(patterns) => {
                    files.extend(patterns.iter().flat_map(|pattern| lists_of(pattern)))
                }
                _ => {}
            }
        }
        files
    }
}

/// The files that the conditions of `pattern` name.
fn lists_of(pattern: &str) -> impl Iterator<Item = PathBuf> {
    pattern
        .split("{list=")
        .skip(1)
        .filter_map(|rest| Some(rest.split_once('}')?.0.into()))
}

/// The arguments for the options `O`, as a part of a command.
pub struct Declared<O> {
    pub given: Given,
    options: PhantomData<O>,
}

impl<O: Options> Declared<O> {
    pub fn options(&self) -> Result<O> {
        let mut options = O::default();
        for given in self.given.values() {
            let (option, value) = given?;
            options.set(option.field, value)?;
        }
        Ok(options)
    }
}

/// Implements clap's two traits for a type whose arguments are made at run time.
macro_rules! arguments {
    ($type:ty $(where $parameter:ident: $bound:path)?, $augment:expr, $read:expr) => {
        impl$(<$parameter: $bound>)? clap::Args for $type {
            fn augment_args(command: clap::Command) -> clap::Command {
                $augment(command)
            }

            fn augment_args_for_update(command: clap::Command) -> clap::Command {
                $augment(command)
            }
        }

        impl$(<$parameter: $bound>)? clap::FromArgMatches for $type {
            fn from_arg_matches(matches: &clap::ArgMatches) -> std::result::Result<Self, clap::Error> {
                Ok($read(matches))
            }

            fn update_from_arg_matches(&mut self, matches: &clap::ArgMatches) -> std::result::Result<(), clap::Error> {
                *self = $read(matches);
                Ok(())
            }
        }
    };
}

pub(super) use arguments;

arguments!(
    Declared<O> where O: Options,
    |command: Command| command.args(O::DECLARATIONS.iter().map(argument)),
    |matches| Declared { given: Given::new(O::DECLARATIONS, matches), options: PhantomData }
);
