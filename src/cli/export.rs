//! `chunkfst export`

use std::path::PathBuf;

use super::options::ModelOption;

/// Write one of a model's graphs for OpenFst, perhaps with the lattice of a sentence
#[derive(clap::Args)]
#[command(after_help = "Examples:
  chunkfst export -m model.cfst --att fst
  fstcompile --isymbols=fst/input.syms --osymbols=fst/output.syms fst/graph.txt model.fst
  chunkfst export --att fst --sentence \"Time flies.\"")]
pub struct ExportCommand {
    #[command(flatten)]
    model: ModelOption,
    /// The folder for graph.txt, input.syms and output.syms
    #[arg(long, value_name = "DIR")]
    att: PathBuf,
    /// The graph to write, such as tagger or entities; info lists them [default: the one that chunks or rewrites]
    #[arg(long, value_name = "NAME")]
    part: Option<String>,
    /// Also write lattice.txt, the acceptor over input.syms that is searched against the graph for this text
    #[arg(long, value_name = "TEXT")]
    sentence: Option<String>,
}

impl ExportCommand {
    pub fn run(self) -> crate::Result<()> {
        let sentence = self
            .sentence
            .as_deref()
            .map(super::dot::sentence)
            .transpose()?;
        self.model
            .load()?
            .export(&self.att, self.part.as_deref(), sentence.as_ref())
    }
}
