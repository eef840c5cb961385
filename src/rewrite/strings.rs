//! A transducer as the decoder searches it: each arc reads one character, and writes a whole string as one label.
//!
//! What a transducer writes while it reads nothing joins the string of the arc before. A *gap*, which is one more input
//! label, comes before the first character for that purpose. In a scan there is a gap wherever a match may start or end.

use std::sync::Arc;

use super::alphabet::Alphabet;
use crate::decode::{Prepared, Search, open_symbol};
use crate::error::Result;
use crate::limits;
use crate::numbering::Numbering;
use crate::wfst::{Builder, Cost, Graph, Label, StateId, Symbols, too_large};

/// In a scan, the cost of each character that is in no match, so that the longest match wins; and that of each match.
const SKIP: f64 = 4.0;
const MATCH: f64 = 1.0;

/// What one output label stands for.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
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
    pieces: Numbering<Piece>,
    /// The states of the source that are kept. Each has the number of its place here, plus one.
    kept: Numbering<StateId>,
    work: usize,
}

impl StringGraph {
    /// For reading a whole string, after one gap.
    pub fn whole(source: &Graph) -> Result<StringGraph> {
        Conversion::new(source)?.run(false)
    }

    /// For finding the parts of a string that `source` reads, each from one gap to another.
    pub fn scanning(source: &Graph) -> Result<StringGraph> {
        Conversion::new(source)?.run(true)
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
            alphabet: Alphabet::of(source.inputs())?,
            builder,
            pieces: Numbering::default(),
            kept: Numbering::default(),
            work: 0,
        })
    }

    fn run(mut self, is_scan: bool) -> Result<StringGraph> {
        let (outside, gap) = (
            self.builder.add_state("outside"),
            self.builder.input("<gap>"),
        );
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
        let end = self.output(Piece {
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
        Ok(StringGraph {
            graph: Arc::new(self.builder.build()?),
            prepared: Arc::default(),
            alphabet: self.alphabet,
            pieces: self.pieces.items,
        })
    }

    fn output(&mut self, piece: Piece) -> Label {
        if piece == Piece::default() {
            return Label::EPSILON;
        }
        let index = self.pieces.add(piece) as usize;
        if index == self.builder.outputs.len() {
            self.builder.output(&open_symbol(&index.to_string()));
        }
        Label::at(index)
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
                let (output, next) = (
                    self.output(piece.clone()),
                    StateId(self.kept.add(state) + 1),
                );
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
