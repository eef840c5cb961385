//! `chunkfst export`

use std::path::PathBuf;

use super::options::ModelOption;

/// Write a model's chunking graph for OpenFst
#[derive(clap::Args)]
#[command(after_help = "Example:
  chunkfst export -m model.cfst --att fst
  fstcompile --isymbols=fst/input.syms --osymbols=fst/output.syms fst/graph.txt model.fst")]
pub struct ExportCommand {
    #[command(flatten)]
    model: ModelOption,
    /// The folder for graph.txt, input.syms and output.syms
    #[arg(long, value_name = "DIR")]
    att: PathBuf,
}

impl ExportCommand {
    pub fn run(self) -> crate::Result<()> {
        self.model.load()?.graph().write_att(&self.att)
    }
}
