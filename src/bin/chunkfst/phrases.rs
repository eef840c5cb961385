//! `chunkfst phrases`

use std::path::PathBuf;

use chunkfst::compile::Grammar;
use chunkfst::corpus::Reader;
use chunkfst::phrases::{PhraseFormat, Phrases};

use super::options::{ModelOption, one_of};
use super::streaming::Files;

/// Find the noun phrases of documents
#[derive(clap::Args)]
#[command(after_help = "Examples:
  echo \"The company's new plan failed.\" | chunkfst phrases
  chunkfst phrases reviews.csv --text-field body --bare --to csv -o phrases.csv")]
pub struct Args {
    /// Drop leading determiners, numbers and possessive pronouns
    #[arg(long)]
    bare: bool,
    /// Count pronouns as phrases
    #[arg(long)]
    pronouns: bool,
    /// The output's format
    #[arg(long, value_name = "FORMAT", default_value_t, value_parser = one_of(PhraseFormat::ALL, PhraseFormat::name, |_| true))]
    to: PhraseFormat,
    #[command(flatten)]
    finding: Finding,
    #[command(flatten)]
    files: Files,
}

/// The options that `phrases` and `terms` share.
#[derive(clap::Args)]
pub struct Finding {
    #[command(flatten)]
    model: ModelOption,
    /// Keep a phrase together with its own prepositional phrase, as in "degrees of freedom"
    #[arg(long)]
    long: bool,
    /// Rules for phrases [default: those that suit the model, such as grammars/penn.phrases]
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
}

impl Finding {
    pub fn phrases(&self, reader: Reader, threads: usize) -> chunkfst::Result<Phrases> {
        let phrases = Phrases::new(&self.model.load()?)
            .long(self.long)
            .reader(reader)
            .threads(threads);
        Ok(match &self.rules {
            Some(path) => phrases.rules(Grammar::load(path)?),
            None => phrases,
        })
    }

    /// The files that these options name.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.model.model.iter().chain(&self.rules)
    }
}

impl Args {
    pub fn run(self) -> chunkfst::Result<()> {
        let (inputs, reader) = self.files.open(!self.files.is_on_screen())?;
        let phrases = self
            .finding
            .phrases(reader, self.files.threads())?
            .bare(self.bare)
            .pronouns(self.pronouns);
        let mut output = self.files.create(self.finding.files())?;
        phrases.write(inputs, self.to, &mut output)?;
        output.commit()
    }
}
