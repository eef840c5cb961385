//! Labelled brackets, counted as `evalb` counts them with Collins's parameters.

use std::ops::Range;

use super::ChunkCounts;
use crate::sentence::Sentence;
use crate::sentence::tree::Tree;

/// The tags of the tokens that belong to no bracket.
const PUNCTUATION: [&str; 5] = [",", ":", ".", "``", "''"];

/// Adds the brackets of `tree`, which is that of `gold`, and the constituents of `predicted`.
pub(super) fn add(counts: &mut ChunkCounts, gold: &Sentence, tree: &Tree, predicted: &Sentence) {
    let mut words_before = vec![0];
    for index in 0..gold.len() {
        words_before
            .push(words_before[index] + usize::from(!PUNCTUATION.contains(&gold.tag(index))));
    }
    let bracket = |tokens: Range<usize>, label: &str| {
        let words = words_before[tokens.start]..words_before[tokens.end];
        let label = if label == "PRT" { "ADVP" } else { label };
        (!words.is_empty()).then(|| (words.start, words.end, label.to_owned()))
    };
    let mut unmatched: Vec<_> = tree
        .constituents()
        .into_iter()
        .filter_map(|(tokens, label)| bracket(tokens, label))
        .collect();
    counts.gold += unmatched.len();
    for found in predicted
        .constituents()
        .filter_map(|phrase| bracket(phrase.tokens(), phrase.label()))
    {
        counts.predicted += 1;
        if let Some(at) = unmatched.iter().position(|gold| *gold == found) {
            unmatched.swap_remove(at);
            counts.correct += 1;
        }
    }
}
