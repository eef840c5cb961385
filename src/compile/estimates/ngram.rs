//! Counting an n-gram model: a state for each history, which backs off to that history less its first symbol.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::backoff::{Counted, EDGE, State, Symbol};
use super::katz::Counts;

/// The states of a model of this `order`, in which a symbol depends on `order - 1` before it.
pub(crate) fn count(sequences: &[Vec<u32>], order: usize, symbols: &[Symbol]) -> Counted {
    let mut histories = HashMap::<Vec<u32>, Counts>::new();
    for sequence in sequences {
        let padded = [&[EDGE], &sequence[..], &[EDGE]].concat();
        for at in 1..padded.len() {
            for length in 0..order.min(at + 1) {
                *histories
                    .entry_ref(&padded[at - length..at])
                    .or_default()
                    .entry(padded[at])
                    .or_default() += 1;
            }
        }
    }
    // A long history that is seldom seen says little, and would make the automaton far larger.
    histories.retain(|history, counts| counts.values().sum::<u32>() as usize >= history.len());
    let mut sorted: Vec<&[u32]> = histories
        .keys()
        .map(Vec::as_slice)
        .filter(|history| !history.is_empty())
        .collect();
    sorted.sort_by_key(|&history| (history.len(), history[0] != EDGE, history));
    let numbers: BTreeMap<&[u32], usize> = sorted.iter().copied().zip(0..).collect();

    let state = |history: &[u32]| {
        let counts = histories.get(history).cloned().unwrap_or_default();
        let mut next = BTreeMap::new();
        for &symbol in counts.keys().filter(|&&symbol| symbol != EDGE) {
            let longer = [history, &[symbol]].concat();
            let longest_known = (0..longer.len()).find_map(|start| numbers.get(&longer[start..]));
            next.extend(longest_known.map(|&number| (symbol, number)));
        }
        let names = history.iter().map(|&number| {
            symbols
                .get(number as usize)
                .map_or("<s>", |symbol| &symbol.input)
        });
        State {
            name: Vec::from_iter(names).join(" "),
            lower: history
                .get(1..)
                .and_then(|shorter| numbers.get(shorter).copied()),
            depth: history.len(),
            counts,
            next,
        }
    };
    Counted {
        states: sorted.iter().map(|history| state(history)).collect(),
        unigram: state(&[]),
    }
}
