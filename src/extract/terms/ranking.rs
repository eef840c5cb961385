//! How much a phrase is a term of its collection.
//!
//! Counting is not enough, since "the results" is frequent everywhere. A phrase scores by the logarithm of
//! its count, times how much commoner its words are here than in the reference (Ahmad, Gillam and Tostevin's
//! *weirdness*), with a bonus for having several words.

use super::tally::{Entry, Tally};
use super::term::Term;
use crate::numbering::Numbering;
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
    // The last two bytes are kept, since one pass with no branch beats a search for each sign.
    let (mut is_particular, mut before) = (false, [0; 2]);
    for byte in lemma.bytes() {
        let starts_number = (before[1] == b' ') & byte.is_ascii_digit();
        let ends_owner = (byte == b' ') & ((before == *b"'s") | (before == *b"s'"));
        is_particular |= starts_number | ends_owner | (byte == b'/');
        before = [before[1], byte];
    }
    is_particular
}

/// The words of a collection's phrases.
struct Vocabulary<'t> {
    numbers: Numbering<&'t str>,
    /// By number, the uses of each in a million words of the collection.
    frequencies: Vec<f64>,
    /// The numbers of each entry's words, end to end, and where each entry's end.
    words: Vec<u32>,
    ends: Vec<usize>,
}

impl Vocabulary<'_> {
    fn new(tally: &Tally) -> Vocabulary<'_> {
        let mut numbers = Numbering::default();
        let mut counts = Vec::new();
        let mut all_words = Vec::new();
        let mut ends = Vec::new();
        for entry in &tally.entries {
            for word in words(tally.key(entry)) {
                let number = numbers.add(word) as usize;
                counts.resize(numbers.len(), 0);
                counts[number] += entry.count;
                all_words.push(number as u32);
            }
            ends.push(all_words.len());
        }
        let in_million = |count: usize| 1e6 * count as f64 / tally.words.max(1) as f64;
        Vocabulary {
            numbers,
            frequencies: counts.into_iter().map(in_million).collect(),
            words: all_words,
            ends,
        }
    }

    fn words_of(&self, entry: usize) -> &[u32] {
        let start = entry.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.words[start..self.ends[entry]]
    }

    fn all_per_million(&self) -> impl Iterator<Item = (&str, f64)> {
        let words = self.numbers.items.iter().copied();
        words.zip(self.frequencies.iter().copied())
    }

    /// By number, the logarithm of how much commoner each word is here than `there`, where all have `unseen` more uses.
    fn ratios<'w>(&self, there: impl Iterator<Item = (&'w str, f64)>, unseen: f64) -> Vec<f64> {
        let mut uses_there = vec![0.0; self.frequencies.len()];
        for (word, uses) in there {
            if let Some(number) = self.numbers.get(&word) {
                uses_there[number as usize] = uses;
            }
        }
        let both = self.frequencies.iter().zip(uses_there);
        both.map(|(here, there)| libm::log(here / (there + unseen)))
            .collect()
    }
}

/// The `top` terms of `tally`, or all for 0, best first.
pub(super) fn rank(tally: &Tally, reference: Reference, top: usize) -> Vec<Term> {
    let here = Vocabulary::new(tally);
    let ratios = match reference {
        Reference::Language(counts) => here.ratios(
            here.numbers
                .items
                .iter()
                .map(|&word| (word, counts.per_million(word))),
            UNSEEN,
        ),
        Reference::Collection(other) => {
            let unseen = (0.5e6 / other.words.max(tally.words).max(1) as f64).max(UNSEEN);
            here.ratios(Vocabulary::new(other).all_per_million(), unseen)
        }
    };
    let weight_of = |count: usize| libm::log(count as f64 + 0.3);
    let most = ratios.iter().copied().fold(0.0, f64::max) * SEVERAL_WORDS;
    let entries = || tally.entries.iter().enumerate();
    let score = |(number, entry): (usize, &Entry)| {
        let words = here.words_of(number);
        let least = words
            .iter()
            .map(|&word| ratios[word as usize])
            .reduce(f64::min)
            .unwrap_or(0.0);
        let mut bonus = if words.len() > 1 { SEVERAL_WORDS } else { 1.0 };
        if is_particular(tally.key(entry)) {
            bonus *= PARTICULAR;
        }
        let score = weight_of(entry.count) * least * bonus;
        // Adding zero turns -0 into 0.
        ((score * 1e3).round() / 1e3 + 0.0, number)
    };
    // Most phrases occur once, and need no score if enough others are beyond their reach.
    let mut scored = Vec::from_iter(entries().filter(|(_, entry)| entry.count != 1).map(score));
    let reach = weight_of(1) * most + 1e-3;
    if top == 0 || scored.iter().filter(|scored| scored.0 > reach).count() < top {
        scored.extend(entries().filter(|(_, entry)| entry.count == 1).map(score));
    }
    let key = |number: usize| tally.key(&tally.entries[number]);
    let order = |a: &(f64, usize), b: &(f64, usize)| {
        b.0.total_cmp(&a.0).then_with(|| key(a.1).cmp(key(b.1)))
    };
    if top > 0 && top < scored.len() {
        scored.select_nth_unstable_by(top, order);
        scored.truncate(top);
    }
    scored.sort_unstable_by(order);
    scored
        .into_iter()
        .filter_map(|(score, number)| term(tally, score, number))
        .collect()
}

fn term(tally: &Tally, score: f64, number: usize) -> Option<Term> {
    let entry = &tally.entries[number];
    let uses = |spelling: &str| {
        let alike = tally.spellings(entry).filter(|other| other.0 == spelling);
        alike.map(|other| other.2).sum::<usize>()
    };
    let (term, lemma, _) = tally
        .spellings(entry)
        .max_by_key(|&(spelling, lemma, count)| (uses(spelling), spelling, count, lemma))?;
    Some(Term {
        term: term.to_owned(),
        lemma: lemma.to_owned(),
        count: entry.count,
        documents: entry.documents,
        score,
        examples: tally.examples.get(&number).cloned().unwrap_or_default(),
    })
}
