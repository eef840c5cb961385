//! How much a phrase is a term of its collection.
//!
//! Counting is not enough, since "the results" is frequent everywhere. A phrase scores by the logarithm of
//! its count, times how much commoner its words are here than in the reference (Ahmad, Gillam and Tostevin's
//! *weirdness*), with a bonus for having several words.

use hashbrown::HashMap;

use super::Term;
use super::tally::{Entry, Tally};
use crate::text::Counts;

/// A word that the reference lacks counts as having this many uses in a million words.
const UNSEEN: f64 = 1.0;
const SEVERAL_WORDS: f64 = 1.7;
/// A phrase with an owner or a number, as `the rider's legs` or `article 2`, points at one thing more than it names a kind.
const PARTICULAR: f64 = 0.5;

/// What a collection is set against.
pub(super) enum Reference<'r> {
    Language(&'r Counts),
    Collection(&'r Tally),
}

fn words(phrase: &str) -> impl Iterator<Item = &str> {
    phrase
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| word.len() > 1)
}

fn is_particular(lemma: &str) -> bool {
    let has_number = lemma
        .split(' ')
        .skip(1)
        .any(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    has_number || lemma.contains("'s ") || lemma.contains("s' ") || lemma.contains('/')
}

/// The uses of each word of the phrases, in a million words of their collection.
fn frequencies(tally: &Tally) -> HashMap<&str, f64> {
    let mut counts = HashMap::<&str, usize>::new();
    for (lemma, entry) in &tally.entries {
        for word in words(lemma) {
            *counts.entry(word).or_default() += entry.count;
        }
    }
    counts
        .into_iter()
        .map(|(word, count)| (word, 1e6 * count as f64 / tally.words.max(1) as f64))
        .collect()
}

/// The `top` terms of `tally`, or all for 0, best first.
pub(super) fn rank(tally: &Tally, reference: Reference, top: usize) -> Vec<Term> {
    let mut ratios = frequencies(tally);
    match reference {
        Reference::Language(counts) => {
            for (word, here) in &mut ratios {
                *here = libm::log(*here / (counts.per_million(word) + UNSEEN));
            }
        }
        Reference::Collection(other) => {
            let there = frequencies(other);
            let unseen = UNSEEN
                .max(0.5e6 / other.words.max(1) as f64)
                .min(0.5e6 / tally.words.max(1) as f64)
                .max(UNSEEN);
            for (word, here) in &mut ratios {
                *here = libm::log(*here / (there.get(word).unwrap_or(&0.0) + unseen));
            }
        }
    }
    let score = |lemma: &str, entry: &Entry| {
        let least = words(lemma)
            .map(|word| ratios[word])
            .reduce(f64::min)
            .unwrap_or(0.0);
        let bonus = if words(lemma).count() > 1 {
            SEVERAL_WORDS
        } else {
            1.0
        };
        let bonus = if is_particular(lemma) {
            bonus * PARTICULAR
        } else {
            bonus
        };
        (libm::log(entry.count as f64 + 0.3) * least * bonus * 1e3).round() / 1e3 + 0.0
    };
    let mut scored: Vec<(f64, &str, &Entry)> = tally
        .entries
        .iter()
        .map(|(lemma, entry)| (score(lemma, entry), &**lemma, entry))
        .collect();
    let order =
        |a: &(f64, &str, &Entry), b: &(f64, &str, &Entry)| b.0.total_cmp(&a.0).then(a.1.cmp(b.1));
    if top > 0 && top < scored.len() {
        scored.select_nth_unstable_by(top, order);
        scored.truncate(top);
    }
    scored.sort_unstable_by(order);
    scored
        .into_iter()
        .filter_map(|(score, _, entry)| term(score, entry))
        .collect()
}

fn term(score: f64, entry: &Entry) -> Option<Term> {
    let uses = |spelling: &str| {
        entry
            .spellings
            .iter()
            .filter(|other| *other.0 == *spelling)
            .map(|other| other.2)
            .sum::<usize>()
    };
    let (term, lemma, _) = entry
        .spellings
        .iter()
        .max_by_key(|(spelling, lemma, count)| (uses(spelling), spelling, *count, lemma))?;
    let examples = entry.examples.clone();
    Some(Term {
        term: term.to_string(),
        lemma: lemma.to_string(),
        count: entry.count,
        documents: entry.documents,
        score,
        examples,
    })
}
