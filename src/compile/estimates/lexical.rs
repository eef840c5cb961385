//! Lexical probabilities P(word | label), guesses for unknown words, and the bigram tagger made of them.
//!
//! An unknown word is guessed from its shape and its longest suffix seen among rare words, each suffix
//! smoothed toward the next shorter one (as in Brants's TnT, 2000).

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;

use super::backoff::Symbol;
use super::katz::Counts;
use super::ngram;
use crate::compile::training::{Training, tag_inputs, tag_labels};
use crate::decode::tag_symbol;
use crate::error::Result;
use crate::lexicon::{Candidates, Dictionary, FIRST_TAG, Lexicon, guess_keys};
use crate::model::Stage;
use crate::sentence::Sentence;
use crate::wfst::{Cost, Graph};

/// Words seen at most this often stand for unknown ones, and may have tags not seen with them.
const RARE: u32 = 10;
/// How many sightings a shorter suffix is worth beside a longer one, and a guess beside a rare word.
const SUFFIX_PRIOR: f64 = 4.0;
const WORD_PRIOR: f64 = 0.3;
/// Guessed labels this much less likely than the best are dropped.
const BEAM: f64 = 0.003;

type Distribution = BTreeMap<u32, f64>;

/// The labels that a graph reads for tokens: the tags, the unknown tag, then lexicalized words.
pub(crate) struct Alphabet<'a> {
    pub training: &'a Training<'a>,
    pub symbols: Vec<Symbol>,
    /// By lower-cased word and tag index.
    own: BTreeMap<(String, usize), u32>,
}

impl<'a> Alphabet<'a> {
    /// Gives each of `lexicalized`, which are in lower case, a label of its own for each of its tags.
    pub fn new(training: &'a Training<'a>, lexicalized: &BTreeSet<String>) -> Alphabet<'a> {
        let mut names = tag_inputs(&training.tags);
        let outputs = training
            .tags
            .iter()
            .map(|tag| Some(tag_symbol(tag)))
            .chain([None]);
        let mut symbols: Vec<Symbol> = names
            .iter()
            .zip(outputs)
            .map(|((_, name), output)| Symbol {
                input: name.into(),
                output,
            })
            .collect();
        let mut own = BTreeMap::new();
        for token in training
            .sentences
            .iter()
            .flat_map(|sentence| sentence.tokens())
            .filter(|_| !lexicalized.is_empty())
        {
            let word = token.text().to_lowercase();
            let tag = token.tag().unwrap_or("");
            let input = lexicalized
                .contains(&word)
                .then(|| tag_symbol(&format!("{word}/{tag}")));
            if let Some(input) = input.filter(|input| names.label(input).is_none()) {
                own.insert(
                    (word, training.tag_index(tag)),
                    names.add(&input).index() as u32,
                );
                symbols.push(Symbol {
                    input,
                    output: Some(tag_symbol(tag)),
                });
            }
        }
        Alphabet {
            training,
            symbols,
            own,
        }
    }

    pub fn unknown(&self) -> u32 {
        self.training.tags.len() as u32
    }

    fn label(&self, word: &str, tag: &str) -> u32 {
        let tag = self.training.tag_index(tag);
        let own = (!self.own.is_empty()).then(|| self.own.get(&(word.to_lowercase(), tag)));
        own.flatten().copied().unwrap_or(tag as u32)
    }

    pub fn labels(&self, sentence: &Sentence) -> Vec<u32> {
        (0..sentence.len())
            .map(|index| self.label(sentence.word(index), sentence.tag(index)))
            .collect()
    }

    fn count<'s>(&self, sentences: impl Iterator<Item = &'s Sentence>) -> HashMap<&'s str, Counts> {
        let mut words = HashMap::<&str, Counts>::new();
        for (word, tag) in sentences
            .flat_map(Sentence::tokens)
            .filter_map(|token| Some((token.text(), token.tag()?)))
        {
            *words
                .entry(word)
                .or_default()
                .entry(self.label(word, tag))
                .or_default() += 1;
        }
        words
    }

    /// The labels of lexicalized words, as [`Dictionary`] holds them.
    fn lexicalized(&self, in_graph: &[u32]) -> BTreeMap<String, Candidates> {
        let mut table = BTreeMap::<String, Candidates>::new();
        for ((word, tag), &label) in &self.own {
            table
                .entry(word.clone())
                .or_default()
                .push((in_graph[label as usize], FIRST_TAG as i32 + *tag as i32));
        }
        table
    }

    /// A stage of `graph`, which reads this alphabet. With no `words`, it takes only given tags.
    pub fn stage(&self, graph: Graph, words: Option<Words>) -> Stage {
        let index = |symbol: &Symbol| {
            graph
                .inputs()
                .label(&symbol.input)
                .map_or(0, |label| label.index() as u32)
        };
        let in_graph: Vec<u32> = self.symbols.iter().map(index).collect();
        let [known, guesses] = words
            .map(|words| words.tables(self, &in_graph))
            .unwrap_or_default();
        let dictionary = Dictionary::new(
            tag_labels(&self.training.tags, &graph),
            [known, guesses, self.lexicalized(&in_graph)],
        );
        Stage::new(Lexicon::Dictionary(dictionary), graph)
    }

    /// A stage that tags by a bigram over labels or, with no `history`, by each word alone.
    pub fn tagger(&self, words: Words, history: bool) -> Result<Stage> {
        let sequences: Vec<Vec<u32>> = self
            .training
            .sentences
            .iter()
            .map(|sentence| self.labels(sentence))
            .collect();
        let bigram = ngram::count(&sequences, if history { 2 } else { 1 }, &self.symbols);
        Ok(self.stage(
            bigram.automaton(&self.symbols, 0..self.symbols.len() as u32, true)?,
            Some(words),
        ))
    }
}

/// The tagging stage of the kinds that have no tagger of their own.
pub(crate) fn bigram_tagger(training: &Training) -> Result<Stage> {
    Alphabet::new(training, &BTreeSet::new()).tagger(
        Words {
            dictionary: &[],
            weight: 1.0,
        },
        true,
    )
}

/// How to estimate the lexical probabilities.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a> {
    /// Tagged text that says which tags a word can have, but not how often.
    pub dictionary: &'a [Sentence],
    pub weight: f64,
}

impl Words<'_> {
    /// The entries of the known words and of the guesses.
    fn tables(self, alphabet: &Alphabet, in_graph: &[u32]) -> [BTreeMap<String, Candidates>; 2] {
        let words = alphabet.count(alphabet.training.sentences.iter().copied());
        let listed = alphabet.count(self.dictionary.iter());
        let mut totals = vec![0.0; alphabet.symbols.len()];
        for (&label, &count) in words.values().flatten() {
            totals[label as usize] += f64::from(count);
        }
        // P(word | label) = P(label | word) · count(word) / count(label).
        let entry = |given_word: &Distribution, count: u32| -> Candidates {
            let cost = |label: u32, share: f64| {
                Cost::from_probability(
                    share * f64::from(count) / f64::max(totals[label as usize], 1.0),
                )
            };
            let weighted = |cost: Cost| Cost::new(cost.nats() * self.weight).0 as i32;
            given_word
                .iter()
                .map(|(&label, &share)| (in_graph[label as usize], weighted(cost(label, share))))
                .collect()
        };
        let guesses = guesses(&words, alphabet.unknown());
        let mut known = BTreeMap::new();
        for (&word, counts) in &words {
            let total: u32 = counts.values().sum();
            let guess = || guess_keys(word).map_while(|key| guesses.get(&key)).last();
            let given_word = match listed.get(word) {
                // Pla et al.'s rule: if the dictionary has a tag that training lacks, add one to every count.
                Some(allowed) if allowed.keys().any(|label| !counts.contains_key(label)) => {
                    let labels = counts.keys().chain(allowed.keys());
                    blend(
                        &labels
                            .map(|&label| (label, counts.get(&label).map_or(1, |count| count + 1)))
                            .collect(),
                        None,
                        0.0,
                    )
                }
                None if total <= RARE => blend(counts, guess(), WORD_PRIOR),
                _ => blend(counts, None, 0.0),
            };
            known.insert(word.to_owned(), entry(&given_word, total));
        }
        for (&word, allowed) in listed.iter().filter(|(word, _)| !words.contains_key(*word)) {
            let once_each = allowed.keys().map(|&label| (label, 1)).collect();
            known.insert(word.to_owned(), entry(&blend(&once_each, None, 0.0), 1));
        }
        [
            known,
            guesses
                .iter()
                .map(|(key, guess)| (key.clone(), entry(guess, 1)))
                .collect(),
        ]
    }
}

/// P(label | key) for every key that enough rare words have. Only labels below `plain` are guessed.
fn guesses(words: &HashMap<&str, Counts>, plain: u32) -> HashMap<String, Distribution> {
    let mut counts = HashMap::<String, Counts>::new();
    let is_rare = |counts: &Counts| {
        counts.values().sum::<u32>() <= RARE && counts.keys().all(|&label| label < plain)
    };
    for (word, labels) in words.iter().filter(|(_, counts)| is_rare(counts)) {
        for key in guess_keys(word) {
            let tally = counts.entry(key).or_default();
            for &label in labels.keys() {
                *tally.entry(label).or_default() += 1;
            }
        }
    }
    counts
        .entry(String::new())
        .or_insert_with(|| (0..plain).map(|label| (label, 1)).collect());
    counts.retain(|key, counts| key.is_empty() || counts.values().sum::<u32>() > 1);
    let mut counts = Vec::from_iter(counts);
    // In this order a key comes after its own prefixes, which are the shorter suffixes.
    counts.sort_unstable_by_key(|(key, _)| key.len());
    let mut guesses = HashMap::<String, Distribution>::new();
    for (key, counts) in counts {
        let shorter = key
            .char_indices()
            .rev()
            .find_map(|(at, _)| guesses.get(&key[..at]));
        let guess = blend(&counts, shorter, SUFFIX_PRIOR);
        guesses.insert(key, guess);
    }
    guesses
}

/// Relative frequencies, with `weight` more counts spread as `prior` is.
fn blend(counts: &Counts, prior: Option<&Distribution>, weight: f64) -> Distribution {
    let mut mass: Distribution = counts
        .iter()
        .map(|(&label, &count)| (label, count.into()))
        .collect();
    for (&label, share) in prior.into_iter().flatten() {
        *mass.entry(label).or_default() += weight * share;
    }
    let floor = BEAM * mass.values().copied().fold(0.0, f64::max);
    mass.retain(|_, &mut mass| prior.is_none() || mass >= floor);
    let total: f64 = mass.values().sum();
    for mass in mass.values_mut() {
        *mass /= total;
    }
    mass
}
