//! The recursive chunker of Chen and Chen, "A Probabilistic Chunker", section 6: a full parser.
//!
//! Level k of a tree is its nodes of height k. A perceptron finds the first level, and another finds each of
//! the others, among tokens that the level below has [raised](crate::model::Raised).

use crate::limits::CASCADE_DEPTH;
use crate::options::{Options, options};
use crate::sentence::HeadRules;
use std::collections::BTreeMap;
use std::ops::Range;

use super::perceptron::Perceptron;
use crate::compile::Templates;
use crate::compile::declaration::{Declaration, Listener, Source};
use crate::compile::training::{Needs, Training};
use crate::error::{Error, Result};
use crate::lexicon::{FIRST_TAG, TagId};
use crate::model::{Contents, Kind, Levels, Model, Raised};
use crate::sentence::Sentence;
use crate::sentence::tree::Node;

pub(super) const DECLARATION: Declaration = Declaration {
    options: Cascade::DECLARATIONS,
    source: Source::Corpus(|given, corpus| {
        Cascade {
            on_pass: given.on_pass.clone(),
            ..given.compiler()?
        }
        .compile(corpus)
    }),
};

options! {
    /// Compiles a parser from a treebank. Its [chunks](Sentence::chunks) are the lowest phrases, and its
    /// [constituents](Sentence::constituents) the whole tree.
    ///
    /// ```
    /// let trees = chunkfst::corpus::Reader::new().parse("(S (NP (NNS cats)) (VP (VBP eat) (NP (NN fish))))")?;
    /// let model = chunkfst::compile::Cascade::new().compile(&trees)?;
    /// let sentence = model.decoder().words(["cats", "eat", "fish"])?;
    /// let labels: Vec<&str> = sentence.constituents().map(|phrase| phrase.label()).collect();
    /// assert_eq!(labels, ["S", "NP", "VP", "NP"]);
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub struct Cascade {
        /// Passes through the corpus
        passes: usize = 30,
        /// The seed for shuffling and dropout
        seed: u64,
    }
    other fields {
        on_pass: Listener,
    }
}

/// The tokens and the label of each node of one height.
type Level<'t> = Vec<(Range<usize>, &'t str)>;

impl Cascade {
    /// A cascade with the default options.
    pub fn new() -> Cascade {
        Cascade::default()
    }

    /// Compiles a model.
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        let training = Training::new(corpus, &[], Needs::Tags)?;
        let mut trees = Vec::new();
        let mut lowest = Vec::new();
        for sentence in &training.sentences {
            let levels = levels_of(sentence)?;
            lowest.push(with_chunks((*sentence).clone(), levels[0].iter().cloned()));
            trees.push(levels);
        }
        let labels = labels(&trees);
        if trees.iter().all(|levels| levels.len() < 3) {
            return Err(
                Error::input("trees whose phrases nest", "one level at most")
                    .hint("`perceptron` learns flat chunks"),
            );
        }
        let perceptron = Perceptron {
            on_pass: self.on_pass.clone(),
            ..Perceptron::new().passes(self.passes).seed(self.seed)
        };
        let model = perceptron.compile(&lowest)?;

        let (examples, columns) = upper_examples(&training, &trees, &labels, &model.heads);
        let upper = Training::new(&examples, &[], Needs::Either)?
            .with_tags([&training.tags[..], &labels].concat());
        let stage = perceptron
            .clone()
            .templates(Templates::raised()?)
            .levels(&upper, &columns)?;
        let levels = Some(Levels {
            labels,
            stages: vec![stage],
            is_parser: true,
        });
        Model::new(Contents {
            kind: Kind::Cascade,
            levels,
            ..(*model.contents).clone()
        })
    }
}

/// Each level above the lowest as a chunked sentence of the units below it, and the columns of those units.
fn upper_examples(
    training: &Training,
    trees: &[Vec<Level>],
    labels: &[String],
    heads: &HeadRules,
) -> (Vec<Sentence>, Vec<Vec<TagId>>) {
    let number = |label: &str| {
        FIRST_TAG
            + (training.tags.len() + labels.iter().take_while(|known| *known != label).count())
                as TagId
    };
    let mut examples = Vec::new();
    let mut columns = Vec::new();
    let mut raised = Raised::default();
    for (sentence, levels) in training.sentences.iter().zip(trees) {
        raised.start(sentence, &training.tag_ids(sentence));
        for (height, level) in levels.iter().enumerate() {
            let unit = |token: usize| {
                raised
                    .units
                    .partition_point(|unit| unit.tokens.start < token)
            };
            let chunks: Vec<_> = level
                .iter()
                .map(|(tokens, label)| {
                    (unit(tokens.start)..unit(tokens.end), *label, number(label))
                })
                .collect();
            if height > 0 {
                let words =
                    Sentence::from_words(raised.sentence.tokens().map(|token| token.text()));
                examples.push(with_chunks(
                    words,
                    chunks.iter().map(|chunk| (chunk.0.clone(), chunk.1)),
                ));
                columns.push(raised.columns.clone());
            }
            raised.raise(sentence, &chunks, heads, |_, _| {});
        }
    }
    (examples, columns)
}

/// The nodes of a sentence's tree, by height.
fn levels_of(sentence: &Sentence) -> Result<Vec<Level<'_>>> {
    let lacking = || Error::input("a treebank", "a sentence with no tree").hint("check `--from`");
    let mut levels = Vec::new();
    add_nodes(
        &sentence.tree.as_ref().ok_or_else(lacking)?.root,
        &mut levels,
    );
    if levels.len() > CASCADE_DEPTH {
        return Err(Error::limit(CASCADE_DEPTH, "levels in a tree"));
    }
    // The level past the top has no nodes, and teaches the parser to stop.
    levels.push(Level::new());
    Ok(levels)
}

/// Adds `node` and those under it to their `levels`, and returns how many levels that is.
fn add_nodes<'t>(node: &'t Node, levels: &mut Vec<Level<'t>>) -> usize {
    let below = node
        .phrases()
        .map(|child| add_nodes(child, levels))
        .max()
        .unwrap_or(0);
    let repeats = node
        .phrases()
        .any(|child| child.tokens == node.tokens && child.label == node.label);
    if node.is_wrapper() || repeats {
        return below;
    }
    levels.resize(levels.len().max(below + 1), Level::new());
    levels[below].push((node.tokens.clone(), &node.label));
    below + 1
}

/// Every label, from the one that is most often at the top.
fn labels(trees: &[Vec<Level>]) -> Vec<String> {
    let mut tops: BTreeMap<&str, usize> = BTreeMap::new();
    for levels in trees {
        for (depth, level) in levels.iter().rev().enumerate() {
            for (_, label) in level {
                *tops.entry(label).or_default() += usize::from(depth == 1);
            }
        }
    }
    let mut labels: Vec<String> = tops.keys().map(|&label| label.to_owned()).collect();
    labels.sort_by_key(|label| std::cmp::Reverse(tops[label.as_str()]));
    labels
}

fn with_chunks<'l>(
    mut sentence: Sentence,
    chunks: impl Iterator<Item = (Range<usize>, &'l str)>,
) -> Sentence {
    sentence.clear_chunks();
    sentence.mark_as_chunked();
    for (tokens, label) in chunks {
        sentence.add_chunk(tokens, label);
    }
    sentence
}
