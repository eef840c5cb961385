//! `chunkfst chunk`

use super::declared::arguments;
use super::terminal::misuse;
use crate::Request;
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
    /// The output's format [default: the extension of -o; brackets, or jsonl with --parse, --lemmas, --n-best or --confidence]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name, holds_chunks))]
    to: Option<Format>,
    /// Ignore the input's tags and predict them
    #[arg(long)]
    retag: bool,
    #[command(flatten)]
    requests: Requests,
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

/// The layers that are asked for, each by a flag of its own.
struct Requests(Vec<&'static Request>);

arguments!(
    Requests,
    |command: clap::Command| command.args(Request::all().into_iter().map(flag)),
    |matches: &clap::ArgMatches| Requests(
        Request::all()
            .into_iter()
            .filter(|it| matches.get_flag(it.name))
            .collect()
    )
);

fn flag(request: &Request) -> clap::Arg {
    clap::Arg::new(request.name)
        .long(request.name)
        .help(request.help)
        .action(clap::ArgAction::SetTrue)
}

impl ChunkCommand {
    pub fn run(self) -> crate::Result<()> {
        let to = self.format()?;
        let model = self.model.load()?;
        self.streaming
            .run(to, Vec::from_iter(self.model.model.clone()), |pipeline| {
                let mut pipeline = pipeline
                    .model(&model)
                    .retag(self.retag)
                    .confidence(self.confidence)
                    .n_best(self.n_best.map_or(0, NonZero::get));
                for request in &self.requests.0 {
                    pipeline = pipeline.request(request, true);
                }
                match self.constraints {
                    Some(column) => pipeline.constraints(column),
                    None => pipeline,
                }
            })
    }

    /// The output's format, which must be able to hold all that is asked for.
    fn format(&self) -> crate::Result<Format> {
        let needs_json = self.n_best.is_some() || self.confidence;
        let lacking = |format: Format| {
            self.requests
                .0
                .iter()
                .find(|request| !format.shows(request))
        };
        let usual = if needs_json || lacking(Format::Brackets).is_some() {
            Format::Jsonl
        } else {
            Format::Brackets
        };
        let to = match self.to {
            Some(to) => to,
            None => self
                .streaming
                .files
                .named_format(holds_chunks)?
                .unwrap_or(usual),
        };
        if needs_json && to != Format::Jsonl {
            misuse("only `--to jsonl` can hold the results of `--n-best` and `--confidence`");
        }
        if let Some(request) = lacking(to) {
            let able = Format::ALL.iter().filter(|format| format.shows(request));
            let able = Vec::from_iter(able.map(|format| format!("`--to {format}`")));
            misuse(&format!(
                "only {} can hold the results of `--{}`",
                able.join(" or "),
                request.name
            ));
        }
        Ok(to)
    }
}
