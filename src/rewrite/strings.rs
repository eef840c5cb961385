//! A transducer as the decoder searches it: each arc reads one character, and writes a whole string as one label.
//!
//! What a transducer writes while it reads nothing joins the string of the arc before. A *gap*, which is one more input
//! label, comes before the first character for that purpose. In a scan there is a gap wherever a match may start or end.

use std::sync::Arc;

use super::alphabet::Alphabet;
use crate::decode::{Meaning, Prepared, Search, open_symbol};
use crate::error::{Error, Result, quote};
use crate::limits;
use crate::numbering::Numbering;
use crate::wfst::{Builder, Cost, Graph, Label, StateId, Symbols, too_large};

/// In a scan, the cost of each character that is in no match, so that the longest match wins; and that of each match.
const SKIP: f64 = 4.0;
const MATCH: f64 = 1.0;

const GAP: &str = "<gap>";

/// What one output label stands for.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Piece {
    pub starts_match: bool,
    pub ends_match: bool,
    /// Whether the character that was read is written, before the text.
    pub copies: bool,
    pub text: String,
}

pub(super) struct StringGraph {
    pub graph: Arc<Graph>,
    prepared: Arc<Prepared>,
    pub alphabet: Alphabet,
    /// By the index of an output label.
    pub pieces: Vec<Piece>,
}

struct Conversion<'g> {
    source: &'g Graph,
    alphabet: Alphabet,
    builder: Builder,

    /// The states of the source that are kept. Each has the number of its place here, plus one.
    kept: Numbering<StateId>,
    work: usize,
}

impl StringGraph {
    /// The graph that reads a whole string as `source` does, after one gap.
    pub fn whole(source: &Graph) -> Result<Graph> {
        Conversion::new(source)?.run(false)
    }

    /// The graph that finds the parts of a string that `source` reads, each from one gap to another.
    pub fn scanning(source: &Graph) -> Result<Graph> {
        Conversion::new(source)?.run(true)
    }

    /// Prepares to search one of those graphs.
    pub fn new(graph: Graph) -> Result<StringGraph> {
        Prepared::check(&graph)?;
        let characters = graph.inputs().iter().map(|symbol| symbol.1);
        let outputs = graph.outputs().iter();
        Ok(StringGraph {
            alphabet: Alphabet::of(characters.filter(|&name| name != GAP))?,
            pieces: outputs
                .map(|(label, _)| Piece::of(&graph, label))
                .collect::<Result<_>>()?,
            prepared: Arc::default(),
            graph: Arc::new(graph),
        })
    }

    /// The index of the label of a gap.
    pub fn gap(&self) -> u32 {
        self.alphabet.len() as u32
    }

    pub fn search(&self) -> Search {
        Search::shared(self.graph.clone(), self.prepared.clone())
    }

    /// What the output `label` stands for, unless it is ε.
    pub fn piece(&self, label: Label) -> Option<&Piece> {
        self.pieces.get(label.index())
    }
}

impl Piece {
    /// Its output symbol: `<` if it starts a match, `>` if it ends one, `=` if it copies, and then a colon and its text.
    fn symbol(&self) -> String {
        let flags = [
            (self.starts_match, '<'),
            (self.ends_match, '>'),
            (self.copies, '='),
        ];
        let flags = String::from_iter(flags.iter().filter(|flag| flag.0).map(|flag| flag.1));
        open_symbol(&format!("{flags}:{}", self.text))
    }

    /// The piece whose [symbol](Piece::symbol) is that of `label`.
    fn of(graph: &Graph, label: Label) -> Result<Piece> {
        let name = Meaning::of(graph, label).opens().unwrap_or("");
        let (flags, text) = name
            .split_once(':')
            .ok_or_else(|| Error::input("a piece of a string", quote(name)))?;
        Ok(Piece {
            starts_match: flags.contains('<'),
            ends_match: flags.contains('>'),
            copies: flags.contains('='),
            text: text.to_owned(),
        })
    }

    /// Adds its text to `out`. Its arc has `read` this character.
    pub fn write(&self, read: Option<char>, out: &mut String) {
        out.extend(read.filter(|_| self.copies));
        out.push_str(&self.text);
    }
}

impl<'g> Conversion<'g> {
    fn new(source: &'g Graph) -> Result<Conversion<'g>> {
        let builder = Builder::with_symbols(source.inputs().clone(), Symbols::default());
        Ok(Conversion {
            source,
            alphabet: Alphabet::of(source.inputs().iter().map(|symbol| symbol.1))?,
            builder,
            kept: Numbering::default(),
            work: 0,
        })
    }

    fn run(mut self, is_scan: bool) -> Result<Graph> {
        let (outside, gap) = (self.builder.add_state("outside"), self.builder.input(GAP));
        let start = Piece {
            starts_match: is_scan,
            ..Piece::default()
        };
        self.add_arcs(
            outside,
            gap,
            start,
            Cost::new(if is_scan { MATCH } else { 0.0 }),
            self.source.start(),
        )?;
        let end = self.output(&Piece {
            ends_match: true,
            ..Piece::default()
        });
        if is_scan {
            self.builder.set_final(outside, Cost::ZERO);
            self.builder
                .add_arc(outside, gap, Label::EPSILON, Cost::ZERO, outside);
            self.builder.add_arc(
                outside,
                Label::RHO,
                Label::EPSILON,
                Cost::new(SKIP),
                outside,
            );
        }
        let mut done = 0;
        while let Some(&state) = self.kept.items.get(done) {
            done += 1;
            let from = self.builder.add_state("");
            match self.source.final_cost(state) {
                Some(cost) if is_scan => self.builder.add_arc(from, gap, end, cost, outside),
                Some(cost) => self.builder.set_final(from, cost),
                None => {}
            }
            if is_scan {
                self.builder
                    .add_arc(from, gap, Label::EPSILON, Cost::ZERO, from);
            }
            for arc in self
                .source
                .arcs(state)
                .iter()
                .filter(|arc| arc.input.is_ordinary())
            {
                let copies = arc.output == arc.input;
                let text =
                    String::from_iter(self.alphabet.character(arc.output).filter(|_| !copies));
                self.add_arcs(
                    from,
                    arc.input,
                    Piece {
                        copies,
                        text,
                        ..Piece::default()
                    },
                    arc.cost,
                    arc.next,
                )?;
            }
        }
        self.builder.build()
    }

    fn output(&mut self, piece: &Piece) -> Label {
        if *piece == Piece::default() {
            return Label::EPSILON;
        }
        self.builder.output(&piece.symbol())
    }

    /// Adds an arc that reads `input` for each way to go on from `next` without reading.
    fn add_arcs(
        &mut self,
        from: StateId,
        input: Label,
        piece: Piece,
        cost: Cost,
        next: StateId,
    ) -> Result<()> {
        let mut waiting = vec![(piece, cost, next)];
        while let Some((mut piece, cost, state)) = waiting.pop() {
            self.work += 1 + piece.text.len() / 64;
            if self.work > limits::RULE_ARCS {
                return Err(too_large());
            }
            let silent = self.source.labelled(state, Label::EPSILON);
            if silent.len() < self.source.arcs(state).len()
                || self.source.final_cost(state).is_some()
            {
                let (output, next) = (self.output(&piece), StateId(self.kept.add(state) + 1));
                self.builder.add_arc(from, input, output, cost, next);
            }
            for (number, arc) in (1..).zip(silent) {
                let mut longer = if number == silent.len() {
                    std::mem::take(&mut piece)
                } else {
                    piece.clone()
                };
                longer.text.extend(self.alphabet.character(arc.output));
                waiting.push((longer, cost + arc.cost, arc.next));
            }
        }
        Ok(())
    }
}
