//! The options of the kinds of model, which `compile` and `eval --folds` share. The library declares them.

use std::collections::BTreeMap;

use clap::{ArgMatches, Command};

use super::declared::{Given, argument, arguments, help};
use super::options::Reading;
use super::terminal::{self, misuse};
use crate::compile::{Compiler, Pass};
use crate::options::{OptionDeclaration, OptionType, OptionValue};
use crate::{Kind, Result};

pub struct KindOptions(ArgMatches);

/// Each name of an option, with the kinds that have it.
fn declared() -> BTreeMap<String, Vec<(Kind, &'static OptionDeclaration)>> {
    let mut all = BTreeMap::<_, Vec<_>>::new();
    for &kind in Kind::ALL {
        for option in kind.options() {
            all.entry(option.name()).or_default().push((kind, option));
        }
    }
    all
}

fn names(uses: &[(Kind, &OptionDeclaration)]) -> String {
    Vec::from_iter(uses.iter().map(|(kind, _)| kind.name())).join(", ")
}

/// The argument for one name. Its help has a line for each meaning, with the kinds for which that holds.
fn shared_argument(uses: &[(Kind, &OptionDeclaration)]) -> clap::Arg {
    let meanings = uses.chunk_by(|a, b| a.1.help() == b.1.help());
    let lines =
        Vec::from_iter(meanings.map(|alike| format!("{}: {}", names(alike), help(alike[0].1))));
    // One kind's choices must not bind another's option of the same name.
    let freest = uses
        .iter()
        .find(|(_, option)| option.choices().is_empty())
        .unwrap_or(&uses[0]);
    argument(freest.1)
        .help(lines.join("\n"))
        .help_heading("Options of the kinds")
}

arguments!(
    KindOptions,
    |command: Command| command.args(declared().values().map(|uses| shared_argument(uses))),
    |matches: &ArgMatches| KindOptions(matches.clone())
);

impl KindOptions {
    /// Refuses an option that `kind` would ignore.
    pub fn check(&self, kind: Option<Kind>) {
        for (name, uses) in declared() {
            if self.0.contains_id(&name) && uses.iter().all(|(known, _)| Some(*known) != kind) {
                misuse(&format!(
                    "`--{name}` is an option for compiling {} models only",
                    names(&uses)
                ));
            }
        }
    }

    pub fn given(&self, kind: Kind) -> Given {
        Given::new(kind.options(), &self.0)
    }

    pub fn compiler(&self, kind: Kind, reading: &Reading) -> Result<Compiler> {
        let mut compiler = Compiler::new(kind).on_pass(report);
        for given in self.given(kind).values() {
            let (option, mut value) = given?;
            if let (OptionType::Corpus, OptionValue::Files { files }) = (option.kind(), &value) {
                value = OptionValue::Sentences(reading.read(files)?);
            }
            compiler = compiler.set_value(option.field, value)?;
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
