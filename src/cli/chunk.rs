//! `chunkfst chunk`

use std::num::NonZero;

use crate::corpus::Format;

use super::options::{ModelOption, one_of};
use super::streaming::Streaming;

/// Tag and chunk text
#[derive(clap::Args)]
#[command(after_help = "Examples:
  echo \"The quick brown fox jumped over the lazy dog.\" | chunkfst chunk
  chunkfst chunk report.pdf --lemmas --entities --parse --to conllu
  chunkfst chunk page.html --to html -o chunks.html
  chunkfst chunk test.conll -m model.cfst --to conll -o predicted.conll")]
pub struct ChunkCommand {
    #[command(flatten)]
    model: ModelOption,
    /// The output's format [default: brackets; jsonl with --parse, --lemmas, --n-best or --confidence]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name, holds_chunks))]
    to: Option<Format>,
    /// Ignore the input's tags and predict them
    #[arg(long)]
    retag: bool,
    /// Add each token's lemma to jsonl or conllu output
    #[arg(long)]
    lemmas: bool,
    /// Also find names, dates and amounts; a format with one layer of spans shows those in place of chunks
    #[arg(long)]
    entities: bool,
    /// Add each token's universal tag, head and relation to jsonl, conllu or html output
    #[arg(long)]
    parse: bool,
    /// Add the N cheapest distinct chunkings to jsonl output
    #[arg(long, value_name = "N")]
    n_best: Option<NonZero<usize>>,
    /// Add each chunk's probability to jsonl output
    #[arg(long)]
    confidence: bool,
    /// Obey this column of conll input, counted from 1: _ is free; NN pins a tag; B-NP, I-NP, E-NP, S-NP
    /// and O require; !NP forbids
    #[arg(long, value_name = "COLUMN")]
    constraints: Option<NonZero<usize>>,
    #[command(flatten)]
    streaming: Streaming,
}

fn holds_chunks(format: Format) -> bool {
    format.is_writable() && format != Format::Text
}

impl ChunkCommand {
    pub fn run(self) -> crate::Result<()> {
        let needs_json = self.n_best.is_some() || self.confidence;
        let usual = if needs_json || self.lemmas || self.parse {
            Format::Jsonl
        } else {
            Format::Brackets
        };
        let files = &self.streaming.files;
        let named = files.named_format().filter(|&format| holds_chunks(format));
        let to = self.to.unwrap_or_else(|| files.keep_default(usual, named));
        if needs_json && to != Format::Jsonl {
            super::terminal::misuse(
                "only `--to jsonl` can hold the results of `--n-best` and `--confidence`",
            );
        }
        if self.lemmas && !matches!(to, Format::Jsonl | Format::Conllu) {
            super::terminal::misuse(
                "only `--to jsonl` and `--to conllu` can hold the results of `--lemmas`",
            );
        }
        if self.parse && !matches!(to, Format::Jsonl | Format::Conllu | Format::Html) {
            super::terminal::misuse(
                "only `--to jsonl`, `--to conllu` and `--to html` can hold the results of `--parse`",
            );
        }
        let model = self.model.load()?;
        self.streaming
            .run(to, self.model.model.as_slice(), |pipeline| {
                let pipeline = pipeline
                    .model(&model)
                    .retag(self.retag)
                    .confidence(self.confidence)
                    .entities(self.entities)
                    .parse(self.parse)
                    .lemmas(self.lemmas);
                self.constraints.into_iter().fold(
                    pipeline.n_best(self.n_best.map_or(0, NonZero::get)),
                    |all, column| all.constraints(column),
                )
            })
    }
}
