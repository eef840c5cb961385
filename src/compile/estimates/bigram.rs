//! A Katz backoff bigram as an automaton: a state for each history, and a φ arc to the unigram state.

use std::collections::BTreeMap;

use super::katz::{Counts, Katz, unigram};
use crate::error::Result;
use crate::wfst::{Builder, Cost, Graph, Label, StateId};

/// The start of a sequence as a history, and its end as a successor.
const EDGE: u32 = u32::MAX;

/// What the arcs for one symbol of a bigram read and write.
#[derive(Clone)]
pub(crate) struct Symbol {
    pub input: String,
    pub output: Option<String>,
}

#[derive(Clone, Default)]
pub(crate) struct Bigram {
    histories: BTreeMap<u32, Counts>,
}

impl Bigram {
    pub fn add(&mut self, sequence: impl IntoIterator<Item = u32>) {
        let mut history = EDGE;
        for symbol in sequence.into_iter().chain([EDGE]) {
            *self
                .histories
                .entry(std::mem::replace(&mut history, symbol))
                .or_default()
                .entry(symbol)
                .or_default() += 1;
        }
    }

    /// This model with the histories forgotten, which leaves the unigram.
    pub fn without_history(&self) -> Bigram {
        let mut all = Counts::new();
        self.histories
            .values()
            .flatten()
            .for_each(|(&symbol, count)| *all.entry(symbol).or_default() += count);
        Bigram { histories: BTreeMap::from([(EDGE - 1, all)]) }
    }

    /// The automaton over the symbols seen and those in `also`. It accepts the empty sequence only if
    /// `may_be_empty`. Every state's probabilities, its ending included, sum to one.
    pub fn automaton(
        &self,
        symbols: &[Symbol],
        also: impl IntoIterator<Item = u32>,
        may_be_empty: bool,
    ) -> Result<Graph> {
        let seen = self.histories.values().flatten().map(|(&symbol, &count)| (symbol, count));
        let unigram = unigram(seen.chain(also.into_iter().map(|symbol| (symbol, 0))));
        let katz = Katz::new(self.histories.values());
        let mut builder = Builder::new();
        let mut states = BTreeMap::new();
        states.extend(self.histories.contains_key(&EDGE).then(|| (EDGE, builder.add_state("<s>"))));
        let backoff = builder.add_state("backoff");
        let mut arcs: BTreeMap<u32, (Label, Label, StateId)> = BTreeMap::new();
        for (&number, symbol) in
            unigram.keys().filter_map(|number| Some((number, symbols.get(*number as usize)?)))
        {
            states.extend(
                self.histories.contains_key(&number).then(|| (number, builder.add_state(&symbol.input))),
            );
            let output = symbol.output.as_ref().map_or(Label::EPSILON, |name| builder.output(name));
            arcs.insert(
                number,
                (builder.input(&symbol.input), output, states.get(&number).copied().unwrap_or(backoff)),
            );
        }
        let add =
            |builder: &mut Builder, from: StateId, symbol: u32, probability: f64| match arcs.get(&symbol) {
                Some(&(input, output, next)) => {
                    builder.add_arc(from, input, output, Cost::from_probability(probability), next)
                }
                None => builder.set_final(from, Cost::from_probability(probability)),
            };
        unigram.iter().for_each(|(&symbol, &probability)| add(&mut builder, backoff, symbol, probability));
        for (&history, &state) in &states {
            let counts = &self.histories[&history];
            // A φ arc would bring the unigram's ending with it, so this state lists all its arcs.
            let spelled_out = history == EDGE && !may_be_empty;
            let scale = if spelled_out { 1.0 - unigram[&EDGE] } else { 1.0 };
            let smoothed = katz.smooth(counts, |symbol| unigram[&symbol] / scale);
            smoothed
                .seen
                .iter()
                .for_each(|&(symbol, probability)| add(&mut builder, state, symbol, probability));
            if spelled_out {
                for &symbol in arcs.keys().filter(|symbol| !counts.contains_key(symbol)) {
                    add(&mut builder, state, symbol, smoothed.backoff * unigram[&symbol] / scale);
                }
            } else {
                builder.add_backoff(state, Cost::from_probability(smoothed.backoff), backoff);
            }
        }
        builder.build()
    }
}
