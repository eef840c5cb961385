//! `chunkfst compile`

use std::io::Write;
use std::path::PathBuf;

use crate::Kind;
use crate::corpus::HeadRules;

use super::kinds::KindOptions;
use super::options::{Reading, inputs, one_of};
use super::terminal;

/// Compile a model from a corpus, a grammar, rules or an OpenFst graph
#[derive(clap::Args)]
#[command(after_help = "Examples:
  chunkfst compile perceptron train.conll -o model.cfst
  chunkfst compile phi2 tagged/ --no-end brown -o phi2.cfst
  chunkfst compile grammar grammars/noun-phrases.grammar -o rules.cfst")]
pub struct CompileCommand {
    /// The kind of model; perceptron suits a chunked corpus, cascade trees, language a CoNLL-U treebank, and entities marked names
    #[arg(value_parser = one_of(Kind::ALL, Kind::name, |_| true))]
    kind: Kind,
    /// Corpus files or folders; for grammar and rewrite a file of rules; for att a folder as export writes it
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// Head rules: a file, or penn, brown or universal [default: those that suit the tags]
    #[arg(long, value_name = "FILE")]
    heads: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    options: KindOptions,
}

impl CompileCommand {
    pub fn run(self) -> crate::Result<()> {
        self.options.check(Some(self.kind));
        let mut also_read = [self.inputs.clone(), self.options.given(self.kind).files()].concat();
        also_read.extend(self.heads.clone());
        // A bad output path is refused before the work.
        let mut file = self.reading.create(&self.output, also_read)?;
        let heads = self.heads.as_ref().map(HeadRules::load).transpose()?;
        let compiler = self.options.compiler(self.kind, &self.reading)?;
        let mut model = match &self.inputs[..] {
            paths if self.kind.learns() => {
                compiler.compile_inputs(self.reading.reader()?, inputs(paths)?)?
            }
            [path] => compiler.compile_path(path)?,
            _ => terminal::misuse(&format!("`compile {}` takes one input", self.kind)),
        };
        if let Some(heads) = heads {
            model = model.with_heads(heads);
        }
        let bytes = model.to_bytes();
        file.write_all(&bytes)?;
        file.commit()?;
        terminal::PROGRESS.finish_and_clear();
        for (name, value) in model.details() {
            match name {
                "warning" => terminal::warn(value),
                _ => terminal::say(&format!("{name}: {value}")),
            }
        }
        let graph = model.graph();
        let entries = model.lexicon_entries();
        let path = self.output.display();
        let sizes = format!(
            "{} states, {} arcs, {entries} lexicon entries",
            graph.state_count(),
            graph.arc_count()
        );
        terminal::say(&format!("wrote {path}: {sizes}, {} bytes", bytes.len()));
        Ok(())
    }
}
