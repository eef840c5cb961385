//! The options of the kinds of model, which `compile` and `eval --folds` share. The library declares them.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

use crate::compile::{Compiler, KindOption, Pass, Takes};
use crate::{Kind, Result};
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::options::Reading;
use super::terminal::{self, misuse};

/// The values of the options that were given, by name.
pub struct KindOptions(BTreeMap<&'static str, Vec<OsString>>);

/// Each name of an option, with the kinds that have it.
fn declared() -> Vec<(&'static str, Vec<(Kind, &'static KindOption)>)> {
    let mut all: Vec<(&str, Vec<_>)> = Vec::new();
    for &kind in Kind::ALL {
        for option in kind.options() {
            match all.iter_mut().find(|known| known.0 == option.name()) {
                Some(known) => known.1.push((kind, option)),
                None => all.push((option.name(), vec![(kind, option)])),
            }
        }
    }
    all
}

/// A line for each meaning of an option, with the kinds for which it holds.
fn help(uses: &[(Kind, &KindOption)]) -> String {
    let mut lines = Vec::new();
    for alike in uses.chunk_by(|a, b| (a.1.help(), a.1.default()) == (b.1.help(), b.1.default())) {
        let option = alike[0].1;
        let kinds: Vec<&str> = alike.iter().map(|(kind, _)| kind.name()).collect();
        let default = option.default().filter(|_| option.takes() != Takes::Flag);
        let default = default
            .map(|default| format!(" [default: {default}]"))
            .unwrap_or_default();
        lines.push(format!("{}: {}{default}", kinds.join(", "), option.help()));
    }
    lines.join("\n")
}

impl clap::Args for KindOptions {
    fn augment_args(command: Command) -> Command {
        command.args(declared().into_iter().map(|(name, uses)| {
            let arg = Arg::new(name)
                .long(name)
                .help(help(&uses))
                .help_heading("Options of the kinds");
            let arg = arg.value_parser(clap::value_parser!(OsString));
            match uses[0].1.takes() {
                Takes::Flag => arg
                    .action(ArgAction::Set)
                    .num_args(0)
                    .default_missing_value("true"),
                Takes::Integer | Takes::Number => arg.value_name("N"),
                Takes::Names => arg.value_name("LIST").action(ArgAction::Append),
                Takes::File | Takes::Corpus => arg.value_name("FILE"),
                Takes::Corpora => arg
                    .value_name("FILE")
                    .num_args(1..)
                    .action(ArgAction::Append),
                _ => arg.value_name("NAME"),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        KindOptions::augment_args(command)
    }
}

impl clap::FromArgMatches for KindOptions {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<KindOptions, clap::Error> {
        let values = |(name, _)| Some((name, matches.get_many(name)?.cloned().collect()));
        Ok(KindOptions(
            declared().into_iter().filter_map(values).collect(),
        ))
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        *self = KindOptions::from_arg_matches(matches)?;
        Ok(())
    }
}

impl KindOptions {
    /// Refuses an option that `kind` would ignore.
    pub fn check(&self, kind: Option<Kind>) {
        for (name, uses) in declared() {
            if self.0.contains_key(name) && uses.iter().all(|(known, _)| Some(*known) != kind) {
                let kinds: Vec<&str> = uses.iter().map(|(kind, _)| kind.name()).collect();
                misuse(&format!(
                    "`--{name}` is an option for compiling {} models only",
                    kinds.join(", ")
                ));
            }
        }
    }

    /// The files that the options of `kind` name.
    pub fn files(&self, kind: Kind) -> Vec<PathBuf> {
        let is_path = |option: &&KindOption| {
            matches!(
                option.takes(),
                Takes::File | Takes::Corpus | Takes::Corpora | Takes::Model
            )
        };
        let values = kind
            .options()
            .iter()
            .filter(is_path)
            .filter_map(|option| self.0.get(option.name()));
        values.flatten().map(PathBuf::from).collect()
    }

    pub fn compiler(&self, kind: Kind, reading: &Reading) -> Result<Compiler> {
        let mut compiler = Compiler::new(kind).on_pass(report);
        for (name, values) in &self.0 {
            compiler = match compiler.option(name)?.takes() {
                Takes::Corpus | Takes::Corpora => {
                    let paths: Vec<PathBuf> = values.iter().map(PathBuf::from).collect();
                    compiler.set_corpus(name, reading.read(&paths)?)?
                }
                _ => compiler.set(name, values.join(",".as_ref()))?,
            };
        }
        Ok(compiler)
    }
}

fn report(pass: Pass) {
    terminal::PROGRESS.set_length(pass.total as u64);
    terminal::PROGRESS.set_position(pass.done as u64);
    terminal::PROGRESS.set_message(pass.stage);
    terminal::advance(0, "{bar:40} pass {pos} of {len}: {msg}");
    if let Some(score) = pass.dev_score {
        let measure = if pass.stage == "tagger" {
            "accuracy"
        } else {
            "F1"
        };
        terminal::say(&format!(
            "{} pass {}: dev {measure} {score:.2}",
            pass.stage, pass.number
        ));
    }
}
