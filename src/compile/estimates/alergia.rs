//! Learning an automaton from its sequences (Carrasco and Oncina, "Learning Stochastic Regular Grammars by
//! Means of a State Merging Method").
//!
//! The states of the prefix tree are visited from the root out. Each is merged into the first kept state whose
//! futures cannot be told from its own, or else is kept.

use std::collections::BTreeMap;

use super::backoff::{Counted, EDGE, State, Symbol};

/// The chance of wrongly telling two states apart, in one comparison.
const ALPHA: f64 = 0.5;

struct Tree(Vec<State>);

pub(crate) fn infer(sequences: &[Vec<u32>], symbols: &[Symbol]) -> Counted {
    let mut tree = Tree::of(sequences);
    // The root is never merged into, since it alone may not end.
    let mut kept = vec![0];
    while let Some((parent, symbol, state)) = tree.busiest_child(&kept) {
        let ends_alike = |other: &&usize| tree.0[**other].name == symbols[symbol as usize].input;
        match kept[1..]
            .iter()
            .filter(ends_alike)
            .find(|&&other| tree.are_alike(other, state))
        {
            Some(&other) => {
                tree.0[parent].next.insert(symbol, other);
                tree.fold(other, state);
            }
            None => {
                tree.0[state]
                    .name
                    .clone_from(&symbols[symbol as usize].input);
                kept.push(state);
            }
        }
    }
    tree.0[0].name = "<s>".to_owned();
    tree.counted(&kept)
}

fn total(state: &State) -> f64 {
    state.counts.values().map(|&count| f64::from(count)).sum()
}

impl Tree {
    fn of(sequences: &[Vec<u32>]) -> Tree {
        let mut states = vec![State::default()];
        for sequence in sequences {
            let mut state = 0;
            for &symbol in sequence {
                let fresh = states.len();
                *states[state].counts.entry(symbol).or_default() += 1;
                state = *states[state].next.entry(symbol).or_insert(fresh);
                states.extend((state == fresh).then(State::default));
            }
            *states[state].counts.entry(EDGE).or_default() += 1;
        }
        Tree(states)
    }

    /// The most used arc from a kept state to one that is not, which has no name yet.
    fn busiest_child(&self, kept: &[usize]) -> Option<(usize, u32, usize)> {
        let arcs = kept.iter().flat_map(|&parent| {
            self.0[parent]
                .next
                .iter()
                .map(move |(&symbol, &next)| (parent, symbol, next))
        });
        arcs.filter(|arc| self.0[arc.2].name.is_empty())
            .max_by_key(|&(parent, symbol, _)| self.0[parent].counts[&symbol])
    }

    /// Whether the frequencies at two states, and at all that follow both, are within Hoeffding's bound.
    fn are_alike(&self, kept: usize, other: usize) -> bool {
        let mut pairs = vec![(kept, other)];
        while let Some((a, b)) = pairs.pop() {
            let [a, b] = [&self.0[a], &self.0[b]];
            let totals = [total(a), total(b)];
            let bound = (0.5 * libm::log(2.0 / ALPHA)).sqrt()
                * (1.0 / totals[0].sqrt() + 1.0 / totals[1].sqrt());
            let count =
                |state: &State, symbol| f64::from(state.counts.get(symbol).copied().unwrap_or(0));
            let differs = |symbol| {
                (count(a, symbol) / totals[0] - count(b, symbol) / totals[1]).abs() > bound
            };
            if a.counts.keys().chain(b.counts.keys()).any(differs) {
                return false;
            }
            pairs.extend(
                b.next
                    .iter()
                    .filter_map(|(symbol, &next)| Some((*a.next.get(symbol)?, next))),
            );
        }
        true
    }

    /// Adds the subtree of `other` to the states from `kept` on.
    fn fold(&mut self, kept: usize, other: usize) {
        let mut pairs = vec![(kept, other)];
        while let Some((into, from)) = pairs.pop() {
            let from = std::mem::take(&mut self.0[from]);
            for (symbol, count) in from.counts {
                *self.0[into].counts.entry(symbol).or_default() += count;
            }
            for (symbol, next) in from.next {
                let known = *self.0[into].next.entry(symbol).or_insert(next);
                pairs.extend((known != next).then_some((known, next)));
            }
        }
    }

    /// The kept states. After backing off, a symbol leads to the first that was kept for it.
    fn counted(mut self, kept: &[usize]) -> Counted {
        let numbers: BTreeMap<usize, usize> = kept.iter().copied().zip(0..).collect();
        let mut counted = Counted::default();
        for &state in kept {
            let mut state = std::mem::take(&mut self.0[state]);
            for (&symbol, next) in &mut state.next {
                *next = numbers[next];
                let first = counted.unigram.next.entry(symbol).or_insert(*next);
                *first = (*first).min(*next);
            }
            for (&symbol, count) in &state.counts {
                *counted.unigram.counts.entry(symbol).or_default() += count;
            }
            counted.states.push(state);
        }
        counted
    }
}
