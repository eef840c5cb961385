//! `chunkfst terms`

use std::path::PathBuf;

use chunkfst::corpus::Input;
use chunkfst::phrases::{TermFormat, Terms, write_terms};

use super::options::one_of;
use super::phrases::Finding;
use super::streaming::Files;
use super::terminal;

/// How many sentences a term opens on in `html`.
const EXAMPLES: usize = 3;

/// Rank the terms that a collection of documents is about
#[derive(clap::Args)]
#[command(after_help = "Examples:
  chunkfst terms reports/ --top 20
  chunkfst terms 2025/ --against 2024/ --to html -o new-terms.html")]
pub struct Args {
    /// How many terms to keep; 0 keeps all
    #[arg(long, value_name = "N", default_value_t = Terms::USUAL_TOP)]
    top: usize,
    /// Rank against these files or folders [default: the general use of the language]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    against: Vec<PathBuf>,
    /// The output's format [default: table on a terminal, or else tsv]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(TermFormat::ALL, TermFormat::name, |_| true))]
    to: Option<TermFormat>,
    #[command(flatten)]
    finding: Finding,
    #[command(flatten)]
    files: Files,
}

impl Args {
    pub fn run(self) -> chunkfst::Result<()> {
        let to = self.to.unwrap_or(if self.files.is_on_screen() {
            TermFormat::Table
        } else {
            TermFormat::Tsv
        });
        let (inputs, reader) = self.files.open(true)?;
        let mut output = self
            .files
            .create(self.finding.files().chain(&self.against))?;
        let mut terms =
            Terms::from(self.finding.phrases(reader, self.files.threads())?).top(self.top);
        if to == TermFormat::Html {
            terms = terms.examples(EXAMPLES);
        }
        if !self.against.is_empty() {
            let others = Input::paths(&self.against)?;
            terminal::PROGRESS.inc_length(
                others
                    .iter()
                    .filter_map(|input| Some(input.path()?.metadata().ok()?.len()))
                    .sum(),
            );
            terms = terms.against(others)?;
        }
        let found = terms.read(inputs)?;
        terminal::PROGRESS.finish_and_clear();
        write_terms(&found, to, &mut output)?;
        output.commit()
    }
}
