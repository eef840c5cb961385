//! The boundary transducer, which reads tags and writes each with or without a cut before it.
//!
//! Whether to cut before a tag depends on the tag after it. So the transducer guesses, and moves to a
//! state that has arcs only for the next tags that bear the guess out. States with the same tag and
//! guess differ only in that set, and each backs off to its largest subset, which saves most arcs.

use std::collections::BTreeMap;

use super::statistic::Statistics;
use crate::error::Result;
use crate::wfst::{Builder, Cost, Graph, Label, StateId, Symbols};

/// The output label for the tag at this index, with or without a cut before it.
pub(super) fn marked(tag: usize, cut: bool) -> Label {
    Label::at(2 * tag + usize::from(cut))
}

/// A set of tag indices, as bits.
type Tags = Vec<u64>;

fn has(set: &Tags, tag: usize) -> bool {
    set[tag / 64] >> (tag % 64) & 1 == 1
}

pub(super) fn transducer(statistics: &Statistics, tags: &Symbols) -> Result<Graph> {
    let size = tags.len();
    let outputs = tags
        .iter()
        .flat_map(|(_, tag)| [format!("+{tag}"), format!("|{tag}")]);
    let mut builder = Builder::with_symbols(tags.clone(), Symbols(outputs.collect()));
    let start = builder.add_state("<s>");
    builder.set_final(start, Cost::ZERO);
    // For each tag and guess, the state for each set of next tags; and the state after each pair and guess.
    let mut states = BTreeMap::<(usize, bool), BTreeMap<(u32, Tags), StateId>>::new();
    let mut after = vec![vec![[None; 2]; size]; size];
    for (a, b) in (0..size).flat_map(|a| (0..size).map(move |b| (a, b))) {
        let mut sets = [vec![0_u64; size.div_ceil(64)], vec![0; size.div_ceil(64)]];
        for c in 0..size {
            let (left, right) = statistics.compare([a, b, c]);
            sets[usize::from(left < right)][c / 64] |= 1 << (c % 64);
        }
        for (cut, set) in [false, true].into_iter().zip(sets) {
            // The last token is cut off exactly if it is punctuation.
            let may_end = cut == statistics.punctuation[b];
            let count = set.iter().map(|bits| bits.count_ones()).sum();
            after[a][b][usize::from(cut)] = (may_end || count > 0).then(|| {
                *states
                    .entry((b, cut))
                    .or_default()
                    .entry((count, set))
                    .or_insert_with(|| {
                        let state = builder.add_state(format!(
                            "{}{}",
                            if cut { "|" } else { "" },
                            tags.show(Label::at(b))
                        ));
                        may_end.then(|| builder.set_final(state, Cost::ZERO));
                        state
                    })
            });
        }
    }
    let add_arcs = |builder: &mut Builder, from: StateId, a: usize, b: usize| {
        for (cut, next) in [false, true].into_iter().zip(after[a][b]) {
            if let Some(next) = next {
                builder.add_arc(from, Label::at(b), marked(b, cut), Cost::ZERO, next);
            }
        }
    };
    for (label, tag) in tags.iter() {
        let first = builder.add_state(format!("<s> {tag}"));
        builder.set_final(first, Cost::ZERO);
        builder.add_arc(start, label, marked(label.index(), true), Cost::ZERO, first);
        for next in 0..size {
            add_arcs(&mut builder, first, label.index(), next);
        }
    }
    for (&(tag, _), family) in &states {
        for (key @ (_, set), &state) in family {
            let is_subset = |other: &Tags| {
                other
                    .iter()
                    .zip(set)
                    .all(|(theirs, ours)| theirs & !ours == 0)
            };
            let subset = family
                .range(..key)
                .rev()
                .find(|((_, other), _)| is_subset(other));
            if let Some((_, &next)) = subset {
                builder.add_backoff(state, Cost::ZERO, next);
            }
            let own = |&next: &usize| {
                has(set, next) && subset.is_none_or(|((_, other), _)| !has(other, next))
            };
            for next in (0..size).filter(own) {
                add_arcs(&mut builder, state, tag, next);
            }
        }
    }
    builder.build()
}
