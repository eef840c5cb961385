//! `chunkfst eval`

use std::path::PathBuf;

use crate::eval::{Scores, cross_validate, evaluate};
use crate::{Kind, Result};

use super::kinds::KindOptions;
use super::options::{ModelOption, Reading, inputs, one_of};
use super::terminal::{self, misuse};

/// Score a model against a corpus, or cross-validate a kind of model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  chunkfst eval test.conll -m model.cfst --retag
  chunkfst eval corpus.conll --folds 10 --kind hmm --contexts pw,pp")]
pub struct EvalCommand {
    /// Files or folders with the right tags, chunks or trees; none, or -, is standard input
    #[arg(value_name = "GOLD")]
    gold: Vec<PathBuf>,
    #[command(flatten)]
    model: ModelOption,
    /// Hide the gold tags from the model
    #[arg(long)]
    retag: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Cross-validate: score each of K parts with a model compiled from the others
    #[arg(long, value_name = "K", conflicts_with = "model", value_parser = clap::value_parser!(u32).range(2..))]
    folds: Option<u32>,
    /// The kind of model to cross-validate; it may also come before the corpus, as for compile
    #[arg(long, requires = "folds", value_parser = one_of(Kind::ALL, Kind::name, |_| true))]
    kind: Option<Kind>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    options: KindOptions,
}

impl EvalCommand {
    pub fn run(self) -> Result<()> {
        let scores = match self.folds {
            Some(folds) => self.cross_validate(folds as usize)?,
            None => self.evaluate()?,
        };
        terminal::PROGRESS.finish_and_clear();
        for warning in scores.warning().iter() {
            terminal::warn(warning);
        }
        if self.json {
            terminal::print(scores.to_json() + "\n")
        } else {
            terminal::print(scores)
        }
    }

    fn evaluate(&self) -> Result<Scores> {
        self.options.check(None);
        let reader = self.reading.reader()?;
        let model = self.model.load()?.for_language(reader.settings.language)?;
        let mut failure = None;
        let gold = reader.sentences(inputs(&self.gold)?);
        let scores = evaluate(
            &model,
            gold.map_while(|read| read.map_err(|error| failure = Some(error)).ok()),
            self.retag,
        );
        failure.map_or(scores, Err)
    }

    fn cross_validate(&self, folds: usize) -> Result<Scores> {
        let named = || Some((self.gold.first()?.to_str()?.parse().ok()?, &self.gold[1..]));
        let Some((kind, gold)) = self.kind.map(|kind| (kind, &self.gold[..])).or_else(named) else {
            misuse("`--folds` needs a kind of model, as in `--kind hmm`")
        };
        self.options.check(Some(kind));
        if !kind.learns() {
            misuse(&format!(
                "`{kind}` learns nothing from a corpus, so folds would all be alike: compile it, then use `-m`"
            ))
        }
        let compiler = self.options.compiler(kind, &self.reading)?;
        cross_validate(&self.reading.read(gold)?, folds, self.retag, |corpus| {
            compiler.compile(corpus)
        })
    }
}
