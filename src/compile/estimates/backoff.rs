//! From counted states to an automaton with Katz backoff: each state has a φ arc to a more general one.

use std::collections::BTreeMap;

use super::katz::{Counts, Katz, unigram};
use crate::error::Result;
use crate::wfst::{Builder, Cost, Graph, Label, StateId};

/// The start of a sequence as a history, and its end as a successor.
pub(super) const EDGE: u32 = u32::MAX;

/// What the arcs for one symbol read and write.
#[derive(Clone)]
pub(crate) struct Symbol {
    pub input: String,
    pub output: Option<String>,
}

#[derive(Default)]
pub(super) struct State {
    pub name: String,
    /// How often each symbol followed it, and the state that it led to, if not the unigram's.
    pub counts: Counts,
    pub next: BTreeMap<u32, usize>,
    /// The earlier state that it backs off to, if not the unigram's.
    pub lower: Option<usize>,
    /// The states of one depth share their discounts.
    pub depth: usize,
}

#[derive(Default)]
pub(crate) struct Counted {
    /// The first is the start. With none, the unigram's state is.
    pub(super) states: Vec<State>,
    /// The counts and the next states of the unigram.
    pub(super) unigram: State,
}

/// A state's own probabilities, and its backoff weight.
type Estimate = (BTreeMap<u32, f64>, f64);

impl Counted {
    /// The automaton over the symbols seen and those in `also`. It accepts the empty sequence only if
    /// `may_be_empty`. Every state's probabilities, its ending included, sum to one.
    pub fn automaton(
        mut self,
        symbols: &[Symbol],
        also: impl IntoIterator<Item = u32>,
        may_be_empty: bool,
    ) -> Result<Graph> {
        let seen = self
            .unigram
            .counts
            .iter()
            .map(|(&symbol, &count)| (symbol, count));
        let unigram = unigram(seen.chain(also.into_iter().map(|symbol| (symbol, 0))));
        if self.states.is_empty() && !may_be_empty {
            self.states.push(State {
                name: "<s>".to_owned(),
                ..State::default()
            });
        }
        let mut builder = Builder::new();
        let mut ids: Vec<StateId> = self
            .states
            .iter()
            .take(1)
            .map(|start| builder.add_state(&start.name))
            .collect();
        let backoff = builder.add_state("backoff");
        ids.extend(
            self.states
                .iter()
                .skip(1)
                .map(|state| builder.add_state(&state.name)),
        );
        let mut labels = BTreeMap::new();
        for &number in unigram.keys().filter(|&&number| number != EDGE) {
            let symbol = &symbols[number as usize];
            let output = symbol
                .output
                .as_ref()
                .map_or(Label::EPSILON, |name| builder.output(name));
            labels.insert(number, (builder.input(&symbol.input), output));
        }
        let id = |state: Option<&usize>| state.map_or(backoff, |&state| ids[state]);
        let add =
            |builder: &mut Builder, from: StateId, state: &State, symbol: u32, probability: f64| {
                let cost = Cost::from_probability(probability);
                match labels.get(&symbol) {
                    Some(&(input, output)) => {
                        builder.add_arc(from, input, output, cost, id(state.next.get(&symbol)))
                    }
                    None => builder.set_final(from, cost),
                }
            };
        for (&symbol, &probability) in &unigram {
            add(&mut builder, backoff, &self.unigram, symbol, probability);
        }
        // A φ arc would bring the unigram's ending with it, so a start that may not end lists all its arcs.
        let start_scale = if may_be_empty {
            1.0
        } else {
            1.0 - unigram[&EDGE]
        };
        for (index, (seen, weight)) in self
            .estimates(&unigram, start_scale)
            .into_iter()
            .enumerate()
        {
            let state = &self.states[index];
            for (&symbol, &probability) in &seen {
                add(&mut builder, ids[index], state, symbol, probability);
            }
            if index > 0 || may_be_empty {
                builder.add_backoff(
                    ids[index],
                    Cost::from_probability(weight),
                    id(state.lower.as_ref()),
                );
                continue;
            }
            for &symbol in labels.keys().filter(|symbol| !seen.contains_key(symbol)) {
                add(
                    &mut builder,
                    ids[0],
                    &self.unigram,
                    symbol,
                    weight * unigram[&symbol] / start_scale,
                );
            }
        }
        builder.build()
    }

    fn estimates(&self, unigram: &BTreeMap<u32, f64>, start_scale: f64) -> Vec<Estimate> {
        let mut discounts = BTreeMap::new();
        let mut estimates: Vec<Estimate> = Vec::new();
        for state in &self.states {
            let peers = self
                .states
                .iter()
                .filter(|other| other.depth == state.depth);
            let katz = discounts
                .entry(state.depth)
                .or_insert_with(|| Katz::new(peers.map(|other| &other.counts)));
            let scale = if estimates.is_empty() {
                start_scale
            } else {
                1.0
            };
            // Whatever followed a state also followed the one that it backs off to.
            let lower = state.lower.map_or(unigram, |lower| &estimates[lower].0);
            let smoothed = katz.smooth(&state.counts, |symbol| lower[&symbol] / scale);
            estimates.push((smoothed.seen.into_iter().collect(), smoothed.backoff));
        }
        estimates
    }
}
