//! `chunkfst dot`

use crate::Sentence;
use crate::corpus::{Format, Reader};

use super::options::ModelOption;
use super::terminal;

/// Draw a model's automaton, or the search for one sentence, as Graphviz DOT
#[derive(clap::Args)]
#[command(after_help = "Examples:
  chunkfst dot -m model.cfst --part NP | dot -Tsvg > np.svg
  chunkfst dot --sentence \"Time flies like an arrow.\" | dot -Tsvg > trellis.svg")]
pub struct DotCommand {
    #[command(flatten)]
    model: ModelOption,
    /// The automaton to draw, such as context or NP; info lists them
    #[arg(long, value_name = "NAME", conflicts_with = "sentence")]
    part: Option<String>,
    /// Keep the N likeliest arcs, or with --sentence the N best states for each word; 0 keeps all
    /// [default: 50, or 4]
    #[arg(long, value_name = "N")]
    top: Option<usize>,
    /// Draw the trellis for this text, which may be word/TAG tokens, with the best path marked; for a cascade, its tree
    #[arg(long, value_name = "TEXT")]
    sentence: Option<String>,
    /// Draw the automaton or the trellis of entities
    #[arg(long, conflicts_with_all = ["part", "parse"])]
    entities: bool,
    /// Draw the sentence's dependencies, or with no sentence the parser's automaton
    #[arg(long, conflicts_with = "part")]
    parse: bool,
}

impl DotCommand {
    pub fn run(self) -> crate::Result<()> {
        let model = self.model.load()?;
        let Some(text) = &self.sentence else {
            let dot = model.dot(
                self.part
                    .as_deref()
                    .or(self.entities.then_some("entities"))
                    .or(self.parse.then_some("parser")),
            )?;
            return terminal::print(match self.top {
                Some(top) => dot.top(top),
                None => dot,
            });
        };
        let mut sentence = sentence(text)?;
        if self.parse {
            model.decoder().parse(true).decode(&mut sentence)?;
            return terminal::print(sentence.dependency_dot());
        }
        if model.parses() && !self.entities {
            model.decoder().decode(&mut sentence)?;
            return terminal::print(sentence.tree_dot());
        }
        terminal::print(
            model
                .decoder()
                .entities(self.entities)
                .trellis_dot(&sentence, self.top.unwrap_or(4))?,
        )
    }
}

/// All the tokens of `text`, which may have tags, as one sentence.
pub fn sentence(text: &str) -> crate::Result<Sentence> {
    let mut sentence = Sentence::new();
    let pieces = Reader::new()
        .parse(text)
        .or_else(|_| Reader::new().format(Format::Text).parse(text))?;
    for token in pieces.iter().flat_map(Sentence::tokens) {
        sentence.push(token.text(), token.tag());
    }
    Ok(sentence)
}
