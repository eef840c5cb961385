//! Gale and Church's φ² over tag n-grams, and the cuts that it implies.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::compile::training::Training;
use crate::error::Result;
use crate::wfst::{Builder, Cost, Graph, Label, Symbols};

/// How many trigrams the drawing keeps.
const DRAWN: usize = 1500;

/// Counts by tag index. The last index is the unknown tag, which has none.
pub(super) struct Statistics {
    window: usize,
    tokens: u64,
    unigrams: Vec<u64>,
    /// The count and the φ² of each pair.
    bigrams: Vec<Vec<(u64, f64)>>,
    trigrams: HashMap<[usize; 3], u64>,
    /// Whether most of a tag's words have no letter or digit.
    pub punctuation: Vec<bool>,
}

/// φ² = (ad − bc)² / ((a+b)(a+c)(b+d)(c+d)), and 0 where that is 0/0. The paper misprints the minus.
pub(crate) fn phi2(both: u64, left: u64, right: u64, tokens: u64) -> f64 {
    let a = i128::from(both);
    let b = i128::from(left) - i128::from(both);
    let c = i128::from(right) - i128::from(both);
    let d = i128::from(tokens) - a - b - c;
    match (a + b) * (a + c) * (b + d) * (c + d) {
        0 => 0.0,
        denominator => (a * d - b * c).pow(2) as f64 / denominator as f64,
    }
}

impl Statistics {
    pub fn new(training: &Training, window: usize) -> Statistics {
        let size = training.tags.len() + 1;
        let mut unigrams = vec![0; size];
        let mut marks = vec![0; size];
        let mut bigrams = vec![vec![(0, 0.0); size]; size];
        let mut trigrams = HashMap::new();
        for sentence in &training.sentences {
            let tags: Vec<usize> = (0..sentence.len())
                .map(|index| training.tag_index(sentence.tag(index)))
                .collect();
            for (index, &tag) in tags.iter().enumerate() {
                unigrams[tag] += 1;
                marks[tag] += u64::from(!sentence.word(index).contains(char::is_alphanumeric));
            }
            for pair in tags.windows(2) {
                bigrams[pair[0]][pair[1]].0 += 1;
            }
            for triple in tags.windows(3) {
                *trigrams
                    .entry([triple[0], triple[1], triple[2]])
                    .or_default() += 1;
            }
        }
        let tokens = unigrams.iter().sum();
        for (row, &left) in bigrams.iter_mut().zip(&unigrams) {
            for (pair, &right) in row.iter_mut().zip(&unigrams) {
                pair.1 = phi2(pair.0, left, right, tokens);
            }
        }
        let punctuation = marks
            .iter()
            .zip(&unigrams)
            .map(|(marks, all)| 2 * marks > *all)
            .collect();
        Statistics {
            window,
            tokens,
            unigrams,
            bigrams,
            trigrams,
            punctuation,
        }
    }

    /// The two values for the gap after `a`, when `b` and `c` follow. It is a cut if the first is lower.
    pub fn compare(&self, [a, b, c]: [usize; 3]) -> (f64, f64) {
        let left = self.bigrams[a][b];
        let right = self.bigrams[b][c];
        if self.window == 2 {
            return (left.1, right.1);
        }
        let all = if left.0 > 0 && right.0 > 0 {
            self.trigrams.get(&[a, b, c]).copied().unwrap_or(0)
        } else {
            0
        };
        (
            phi2(all, self.unigrams[a], right.0, self.tokens),
            phi2(all, left.0, self.unigrams[c], self.tokens),
        )
    }

    /// A graph for people: a state is two tags, and an arc gives the next tag and the verdict on the
    /// gap between the two, with the values behind it. It holds the commonest trigrams.
    pub fn picture(&self, tags: &Symbols, no_end: &[bool]) -> Result<Graph> {
        let mut common: Vec<([usize; 3], u64)> = self
            .trigrams
            .iter()
            .map(|(&triple, &count)| (triple, count))
            .collect();
        common.sort_unstable_by_key(|&(triple, count)| (std::cmp::Reverse(count), triple));
        let mut builder = Builder::with_symbols(tags.clone(), Symbols::default());
        let mut states = BTreeMap::new();
        let name = |tag| tags.show(Label::at(tag));
        for &([a, b, c], count) in common.iter().take(DRAWN) {
            let [from, next] = [(a, b), (b, c)].map(|(a, b)| {
                *states
                    .entry((a, b))
                    .or_insert_with(|| builder.add_state(format!("{} {}", name(a), name(b))))
            });
            let (left, right) = self.compare([a, b, c]);
            let (verdict, gap, sign) = match (left < right, no_end[a]) {
                (true, false) => ("cut", " | ", '<'),
                (true, true) => ("no end", " ", '<'),
                (false, _) => ("join", " ", '≥'),
            };
            let output = builder.output(&format!(
                "{verdict} {}{gap}{}\nφ² {left:.1e} {sign} {right:.1e}",
                name(a),
                name(b)
            ));
            builder.add_arc(
                from,
                Label::at(c),
                output,
                Cost::from_probability(count as f64 / self.bigrams[a][b].0 as f64),
                next,
            );
        }
        if states.is_empty() {
            builder.add_state("no trigrams");
        }
        builder.build()
    }
}
