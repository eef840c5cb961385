//! Chen and Chen, "A Probabilistic Chunker" (1993).
//!
//! A *rule* is a tag sequence seen as a chunk, or any single tag. The best chunking maximises
//! ∏ P(cₖ | cₖ₋₁) · P(cₖ) over rules.
//!
//! The rules are substituted into the bigram as tries. After each rule comes a trie of the rules seen
//! to follow it, and every node of that backs off to the same node of one shared trie of all rules. So
//! backoff is exact, and the graph grows with the corpus, not with the square of the rules. The arc
//! for a rule's last tag leads straight to the state after the rule, so that paths meet at once.

use crate::options::{Options, options};
use std::collections::{BTreeMap, BTreeSet};

use crate::compile::declaration::{Declaration, Source};
use crate::compile::estimates::katz::{Counts, Katz, unigram};
use crate::compile::estimates::lexical::bigram_tagger;
use crate::compile::training::{Details, Needs, Training, tag_inputs, tag_stage};
use crate::decode::{CLOSE, open_symbol};
use crate::error::Result;
use crate::model::{Kind, Model};
use crate::numbering::Numbering;
use crate::sentence::Sentence;
use crate::wfst::{Builder, Cost, Graph, Label, StateId, Symbols};

pub(super) const DECLARATION: Declaration = Declaration {
    options: ChunkBigram::DECLARATIONS,
    source: Source::Corpus(|given, corpus| given.compiler::<ChunkBigram>()?.compile(corpus)),
};

crate::named::named_enum! {
    /// How a [`ChunkBigram`] model scores a probability.
    #[derive(Default)]
    Score {
        /// Its logarithm, with Katz backoff.
        #[default]
        Log = "log",
        /// The paper's 1 / (1 + |log p|), and 0 for the unseen. It rewards every extra chunk.
        Reciprocal = "reciprocal",
    }
}

options! {
    /// Compiles Chen and Chen's bigram over chunk rules.
    ///
    /// From trees, the rules are the paper's shallow phrases, and every token ends up in a chunk labelled
    /// `X`. From a chunked corpus they are its chunks, with their labels.
    ///
    /// ```
    /// let corpus = chunkfst::corpus::Reader::new().parse("(S (NP (DT the) (NN cat)) (VP (VBD sat)))")?;
    /// let model = chunkfst::compile::ChunkBigram::new().compile(&corpus)?;
    /// assert_eq!(model.decoder().words(["the", "cat", "sat"])?.to_string(), "[X the/DT cat/NN] [X sat/VBD]");
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub struct ChunkBigram {
        /// How to score a probability [default: log]
        score: Score,
    }
}

/// The bracket that a rule writes, and its tags.
type Rule = (Label, Vec<Label>);

impl ChunkBigram {
    /// The model with log probabilities.
    pub fn new() -> ChunkBigram {
        ChunkBigram::default()
    }

    /// Compiles a model.
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        let training = Training::new(corpus, &[], Needs::TagsAndChunks)?;
        let mut builder = Builder::with_symbols(tag_inputs(&training.tags), Symbols::default());
        let mut rules = Numbering::<Rule>::default();
        let mut histories = BTreeMap::<Option<u32>, Counts>::new();
        for sentence in training.chunked() {
            let mut history = None;
            for (tokens, bracket) in segments(sentence) {
                let tags = tokens
                    .map(|index| Label::at(training.tag_index(sentence.tag(index))))
                    .collect();
                let rule = rules.add((builder.output(&bracket), tags));
                *histories
                    .entry(history.replace(rule))
                    .or_default()
                    .entry(rule)
                    .or_default() += 1;
            }
        }
        let seen = rules.len();
        let alone = builder.output(
            &if training.chunked().all(|sentence| sentence.tree.is_some()) {
                open_symbol("X")
            } else {
                CLOSE.into()
            },
        );
        for tag in 0..=training.tags.len() {
            rules.add((alone, vec![Label::at(tag)]));
        }
        let graph = Tries::new(builder, &rules, &histories, self.score).build(&histories)?;
        let details = Details::default()
            .with("score", self.score)
            .with("rules", seen);
        training.model(
            Kind::ChunkBigram,
            vec![bigram_tagger(&training)?, tag_stage(&training.tags, graph)],
            Vec::new(),
            details,
        )
    }
}

/// The rules of a sentence, each as its tokens and its bracket.
fn segments(sentence: &Sentence) -> Vec<(std::ops::Range<usize>, String)> {
    let Some(tree) = &sentence.tree else {
        return sentence
            .segments()
            .map(|(tokens, label)| (tokens, label.map_or(CLOSE.into(), open_symbol)))
            .collect();
    };
    let mut phrases = tree
        .shallow_phrases()
        .into_iter()
        .map(|phrase| phrase.0)
        .peekable();
    let mut at = 0;
    let all = std::iter::from_fn(|| {
        let tokens = phrases
            .next_if(|tokens| tokens.start == at)
            .unwrap_or(at..at + 1);
        at = tokens.end;
        (at <= sentence.len()).then(|| (tokens, open_symbol("X")))
    });
    all.collect()
}

/// An edge of the trie of all rules.
#[derive(Clone, Copy, Default)]
struct Edge {
    /// The rule that ends with it, and the shared state for the rules that go on.
    rule: Option<u32>,
    next: Option<StateId>,
}

/// A shared state, a tag, and the bracket of the rule's first arc.
type Key = (StateId, Label, Label);

/// P(rule | history) for the rules seen after a history, and the backoff weight for the others.
type Followers = (BTreeMap<u32, f64>, f64);

struct Tries<'a> {
    builder: Builder,
    rules: &'a Numbering<Rule>,
    score: Score,
    unigram: BTreeMap<u32, f64>,
    /// How often each rule was seen, and all of them.
    counts: (Counts, f64),
    /// The state after each history; one that was never followed has the shared root.
    roots: BTreeMap<Option<u32>, StateId>,
    shared_root: StateId,
    shared: BTreeMap<Key, Edge>,
}

impl<'a> Tries<'a> {
    fn new(
        mut builder: Builder,
        rules: &'a Numbering<Rule>,
        histories: &BTreeMap<Option<u32>, Counts>,
        score: Score,
    ) -> Tries<'a> {
        let mut counts = Counts::new();
        for (&rule, count) in histories.values().flatten() {
            *counts.entry(rule).or_default() += count;
        }
        let unigram = unigram(
            (0..rules.len() as u32).map(|rule| (rule, counts.get(&rule).copied().unwrap_or(0))),
        );
        let mut roots = BTreeMap::new();
        for &history in histories.keys() {
            let name = history.map_or("<s>".to_owned(), |rule| {
                format!("after [{}]", spell(&builder, &rules.items[rule as usize].1))
            });
            roots.insert(history, builder.add_state(name));
        }
        let shared_root = builder.add_state("backoff");
        let total = counts.values().sum::<u32>().into();
        Tries {
            builder,
            rules,
            score,
            unigram,
            counts: (counts, total),
            roots,
            shared_root,
            shared: BTreeMap::new(),
        }
    }

    /// The cost of `rule` after a history.
    fn cost(&self, rule: u32, (seen, backoff): &Followers) -> Cost {
        let alone = self.unigram[&rule];
        let given_history = seen.get(&rule).copied();
        let reciprocal = |p: f64| {
            if p > 0.0 {
                1.0 / (1.0 + libm::log(p).abs())
            } else {
                0.0
            }
        };
        let frequency = self
            .counts
            .0
            .get(&rule)
            .map_or(0.0, |&count| f64::from(count) / self.counts.1);
        match self.score {
            Score::Log => Cost::from_probability(given_history.unwrap_or(backoff * alone) * alone),
            Score::Reciprocal => {
                Cost::new(-reciprocal(given_history.unwrap_or(0.0)) - reciprocal(frequency))
            }
        }
    }

    /// Adds the arcs of one edge from `from`: one that ends its rule, and one that goes on, to the history's
    /// own `copy` of the next state or else to the shared one.
    fn add_arcs(&mut self, from: StateId, key: Key, followers: &Followers, copy: Option<StateId>) {
        let Edge { rule, next } = self.shared[&key];
        let (parent, tag, bracket) = key;
        let output = if parent == self.shared_root {
            bracket
        } else {
            Label::EPSILON
        };
        if let Some(rule) = rule {
            let after = self
                .roots
                .get(&Some(rule))
                .copied()
                .unwrap_or(self.shared_root);
            self.builder
                .add_arc(from, tag, output, self.cost(rule, followers), after);
        }
        if let Some(next) = copy.or(next) {
            let cost = if copy.is_some() {
                Cost::ZERO
            } else {
                Cost::from_probability(followers.1)
            };
            self.builder.add_arc(from, tag, output, cost, next);
        }
    }

    fn build(mut self, histories: &BTreeMap<Option<u32>, Counts>) -> Result<Graph> {
        self.builder.set_final(self.shared_root, Cost::ZERO);
        for (number, (bracket, tags)) in (0..).zip(&self.rules.items) {
            let mut parent = self.shared_root;
            for (length, &tag) in (1..).zip(tags) {
                let edge = self.shared.entry((parent, tag, *bracket)).or_default();
                if length == tags.len() {
                    edge.rule = Some(number)
                } else {
                    parent = *edge
                        .next
                        .get_or_insert_with(|| add_prefix(&mut self.builder, &tags[..length]))
                }
            }
        }
        for key in Vec::from_iter(self.shared.keys().copied()) {
            self.add_arcs(key.0, key, &(BTreeMap::new(), 1.0), None);
        }
        let katz = Katz::new(histories.values());
        for (history, counts) in histories {
            let total = f64::from(counts.values().sum::<u32>());
            let (seen, backoff) = match self.score {
                Score::Log => {
                    let smoothed = katz.smooth(counts, |rule| self.unigram[&rule]);
                    (smoothed.seen, smoothed.backoff)
                }
                Score::Reciprocal => (
                    counts
                        .iter()
                        .map(|(&rule, &count)| (rule, f64::from(count) / total))
                        .collect(),
                    1.0,
                ),
            };
            self.add_history(self.roots[history], &(seen.into_iter().collect(), backoff));
        }
        self.builder.build()
    }

    /// Adds the trie of the rules seen after the history whose state is `root`.
    fn add_history(&mut self, root: StateId, followers: &Followers) {
        self.builder.set_final(root, Cost::ZERO);
        // The history's copy of each shared state, and the tags that seen rules read there.
        let mut copies = BTreeMap::from([(self.shared_root, root)]);
        let mut read = BTreeSet::new();
        for (bracket, tags) in followers
            .0
            .keys()
            .map(|&rule| &self.rules.items[rule as usize])
        {
            let mut parent = self.shared_root;
            for (length, &tag) in (1..).zip(tags) {
                read.insert((parent, tag));
                if let Some(next) = self.shared[&(parent, tag, *bracket)]
                    .next
                    .filter(|_| length < tags.len())
                {
                    copies
                        .entry(next)
                        .or_insert_with(|| add_prefix(&mut self.builder, &tags[..length]));
                    parent = next;
                }
            }
        }
        for (&shared, &copy) in &copies {
            self.builder
                .add_backoff(copy, Cost::from_probability(followers.1), shared);
        }
        // A tag that has an arc cannot take the φ arc, so all its edges get arcs, the unseen ones too.
        for (parent, tag) in read {
            let edges = self
                .shared
                .range((parent, tag, Label::EPSILON)..=(parent, tag, Label(u32::MAX)));
            for (key, edge) in Vec::from_iter(edges.map(|(&key, &edge)| (key, edge))) {
                self.add_arcs(
                    copies[&parent],
                    key,
                    followers,
                    edge.next.and_then(|next| copies.get(&next).copied()),
                );
            }
        }
    }
}

/// Adds the state for having read the first tags of a rule.
fn add_prefix(builder: &mut Builder, tags: &[Label]) -> StateId {
    builder.add_state(format!("[{}", spell(builder, tags)))
}

/// The last few of `tags`, for a state's name.
fn spell(builder: &Builder, tags: &[Label]) -> String {
    let shown: Vec<&str> = tags[tags.len().saturating_sub(6)..]
        .iter()
        .map(|&tag| builder.inputs.show(tag))
        .collect();
    format!(
        "{}{}",
        if tags.len() > 6 { "… " } else { "" },
        shown.join(" ")
    )
}
