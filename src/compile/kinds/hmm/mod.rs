//! Zhou and Su, "Error-driven HMM-based Chunk Tagger with Context-dependent Lexicon" (2000).
//!
//! The score of structural tags T is log P(T) − Σ log P(tᵢ) + Σ log P(tᵢ | context). The first term is
//! the graph, a backoff bigram. The other two are the lexicon, in which the most specific context wins.

mod structural;

use crate::options::{Options, options};
use std::sync::Arc;

use hashbrown::HashMap;

use crate::compile::declaration::{Declaration, Source};
use crate::compile::estimates::katz::Counts;
use crate::compile::estimates::lexical::bigram_tagger;
use crate::compile::training::{Details, Needs, Training};
use crate::decode::{Prepared, ROW_STEP};
use crate::error::Result;
use crate::lexicon::{Combine, Contexts, Entry, FIRST_TAG, Field, Lexicon, TagId, Vocabulary};
use crate::model::{Kind, Model, Runner, Stage};
use crate::sentence::Sentence;
use crate::wfst::{Cost, Graph};
use structural::Structural;

pub(super) const DECLARATION: Declaration = Declaration {
    options: Hmm::DECLARATIONS,
    source: Source::Corpus(|given, corpus| given.compiler::<Hmm>()?.compile(corpus)),
};

crate::named::named_enum! {
    /// What an entry of an [`Hmm`] lexicon depends on, most specific first. `p` is a tag and `w` a word.
    Context {
        /// The tag and word before, and the tag and word here.
        Wpwp = "wpwp",
        /// The tag before, and the tag and word here.
        Ppw = "ppw",
        /// The tag and word before, and the tag here.
        Pwp = "pwp",
        /// The tag and word here.
        Pw = "pw",
        /// The tag before and the tag here.
        Pp = "pp",
    }
}

impl Context {
    fn template(self) -> Vec<(Field, i8)> {
        let tag = (Field::Tag, 0);
        let word = (Field::Lower, 0);
        let last_tag = (Field::Tag, -1);
        let last_word = (Field::Lower, -1);
        match self {
            Context::Wpwp => vec![tag, word, last_tag, last_word],
            Context::Ppw => vec![tag, word, last_tag],
            Context::Pwp => vec![tag, last_tag, last_word],
            Context::Pw => vec![tag, word],
            Context::Pp => vec![tag, last_tag],
        }
    }
}

options! {
    /// Compiles Zhou and Su's HMM chunk tagger from tagged and chunked text.
    ///
    /// ```
    /// use chunkfst::compile::{Context, Hmm};
    ///
    /// let corpus = chunkfst::corpus::Reader::new().parse("[NP the/DT cat/NN] [VP sat/VBD]")?;
    /// let model = Hmm::new().contexts([Context::Pw, Context::Pp]).compile(&corpus)?;
    /// assert_eq!(model.decoder().words(["the", "cat", "sat"])?, corpus[0]);
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub struct Hmm {
        /// Keep every entry, with no error-driven selection
        keep_all: bool,
    }
    without setters {
        /// The lexicon's contexts, out of wpwp,ppw,pwp,pw,pp; or none [default: all]
        contexts: Vec<Context> = Context::ALL.to_vec(),
    }
}

/// A training sentence with its tag numbers and its structural tags.
struct Example<'a> {
    sentence: &'a Sentence,
    tags: Vec<TagId>,
    gold: Vec<u32>,
}

impl Hmm {
    /// The paper's final model: all five contexts, with error-driven selection.
    pub fn new() -> Hmm {
        Hmm::default()
    }

    /// Uses only these contexts. With none, the model is the paper's baseline.
    pub fn contexts(mut self, contexts: impl IntoIterator<Item = Context>) -> Hmm {
        self.contexts = contexts.into_iter().collect();
        self
    }

    /// Compiles a model. Its [details](Model::details) count the entries of each context.
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        let in_order = Context::ALL
            .iter()
            .copied()
            .filter(|context| self.contexts.contains(context));
        self.clone().contexts(in_order).train(corpus)
    }

    /// Compiles a model from contexts that are in order, most specific first.
    fn train(&self, corpus: &[Sentence]) -> Result<Model> {
        let training = Training::new(corpus, &[], Needs::TagsAndChunks)?;
        let structural = Structural::new(&training)?;
        let example = |sentence| Example {
            sentence,
            tags: training.tag_ids(sentence),
            gold: structural.of(sentence),
        };
        let examples: Vec<Example> = training.chunked().map(example).collect();
        // After the contexts come the tag alone and, for an unknown tag, nothing.
        let templates = self
            .contexts
            .iter()
            .map(|context| context.template())
            .chain([vec![(Field::Tag, 0)], Vec::new()]);
        let vocabulary = Vocabulary::new(
            templates.collect(),
            training.tag_numbers(),
            training.chunked(),
        )?;
        let lexicons = Lexicons {
            graph: structural.graph()?.into(),
            prepared: Arc::default(),
            structural: &structural,
            vocabulary,
            examples,
        };
        let mut tables = vec![Vec::new(); self.contexts.len()];
        let mut details = Details::default().with("keep all", self.keep_all);
        // A context is judged against the lexicon so far, since that is what its entries would override. The word
        // says most, so it comes first, and the contexts that hold it are smoothed toward it.
        let mut order: Vec<usize> = (0..self.contexts.len()).rev().collect();
        order.sort_by_key(|&index| self.contexts[index] != Context::Pw);
        let word = self
            .contexts
            .iter()
            .position(|&context| context == Context::Pw);
        for index in order {
            let context = self.contexts[index];
            let lower = word.filter(|_| matches!(context, Context::Wpwp | Context::Ppw));
            let (keys, mut entries) = lexicons.entries(index, lower);
            let before = lexicons.errors(&lexicons.stage(tables.clone()))?;
            tables[index].clone_from(&entries);
            let after = lexicons.errors(&lexicons.stage(tables.clone()))?;
            let gains = gains(&keys, before, after);
            let counts = summary(&gains, entries.len());
            details = details.with(format!("{context} entries"), counts);
            entries.retain(|entry| self.keep_all || gains[&entry.0] > 0);
            tables[index] = entries;
        }
        training.model(
            Kind::Hmm,
            vec![bigram_tagger(&training)?, lexicons.stage(tables)],
            Vec::new(),
            details,
        )
    }
}

fn summary(gains: &HashMap<u64, i32>, entries: usize) -> String {
    let count = |sign: i32| gains.values().filter(|gain| gain.signum() == sign).count();
    format!(
        "{} positive, {} negative, {entries} total",
        count(1),
        count(-1)
    )
}

/// An entry's effectiveness is the fall in errors at the tokens where it applies. Each list has an item for each token.
fn gains(keys: &[u64], before: Vec<bool>, after: Vec<bool>) -> HashMap<u64, i32> {
    let mut gains = HashMap::<u64, i32>::new();
    for ((key, before), after) in keys.iter().zip(before).zip(after) {
        *gains.entry(*key).or_default() += i32::from(before) - i32::from(after);
    }
    gains
}

/// What the lexicons under trial share.
struct Lexicons<'a> {
    structural: &'a Structural<'a>,
    graph: Arc<Graph>,
    prepared: Arc<Prepared>,
    vocabulary: Vocabulary,
    examples: Vec<Example<'a>>,
}

impl Lexicons<'_> {
    /// −log P(t | context) + log P(t) for each structural tag t of one tag. `contexts` are the counts in ever
    /// more specific contexts. Each is smoothed toward the one before, and the first toward P(t | tag), by
    /// Witten and Bell's method.
    fn costs(&self, tag: usize, contexts: &[&Counts]) -> Vec<(u16, i16)> {
        let totals = Vec::from_iter(
            contexts
                .iter()
                .map(|counts| f64::from(counts.values().sum::<u32>())),
        );
        let cost = |(label, mut probability): (u32, f64)| {
            for (counts, total) in contexts.iter().zip(&totals) {
                let kinds = counts.len() as f64;
                let count = counts.get(&label).map_or(0.0, |&count| count.into());
                probability = (count + kinds * probability) / (total + kinds);
            }
            let cost = Cost::from_probability(probability / self.structural.probability(label));
            (
                label as u16,
                (cost.0 as f64 / ROW_STEP as f64).round() as i16,
            )
        };
        self.structural.given_tag(tag).map(cost).collect()
    }

    /// The key of one template at every token, and the counts of the structural tags under each key.
    fn count(&self, template: usize) -> (Vec<u64>, HashMap<u64, Counts>) {
        let mut keys = Vec::new();
        for example in &self.examples {
            self.vocabulary
                .for_each_key(example.sentence, &example.tags, |of, key| {
                    keys.extend((of == template).then_some(key))
                });
        }
        let mut counts = HashMap::<u64, Counts>::new();
        for (&key, &label) in keys
            .iter()
            .zip(self.examples.iter().flat_map(|example| &example.gold))
        {
            *counts.entry(key).or_default().entry(label).or_default() += 1;
        }
        (keys, counts)
    }

    /// The key of one template at every token, and its entries, smoothed toward those of a `lower` one.
    fn entries(&self, template: usize, lower: Option<usize>) -> (Vec<u64>, Vec<Entry>) {
        let (keys, counts) = self.count(template);
        let lower = lower.map(|lower| self.count(lower));
        let mut entries = HashMap::new();
        for (token, tag) in self
            .examples
            .iter()
            .flat_map(|example| &example.tags)
            .enumerate()
        {
            entries.entry(keys[token]).or_insert_with(|| {
                let general = lower.iter().map(|(keys, counts)| &counts[&keys[token]]);
                self.costs(
                    (tag - FIRST_TAG) as usize,
                    &Vec::from_iter(general.chain([&counts[&keys[token]]])),
                )
            });
        }
        let mut entries = Vec::from_iter(entries);
        entries.sort_unstable_by_key(|entry| entry.0);
        (keys, entries)
    }

    /// The stage with these entries for the first contexts, and the baseline's behind them.
    fn stage(&self, mut tables: Vec<Vec<Entry>>) -> Stage {
        let tags = self.structural.training.tags.len();
        tables.resize(self.vocabulary.template_count() - 2, Vec::new());
        tables.push(
            (0..tags)
                .map(|tag| (u64::from(FIRST_TAG) + tag as u64, self.costs(tag, &[])))
                .collect(),
        );
        tables.push(vec![(0, self.costs(tags, &[]))]);
        let lexicon = Contexts::new(
            &self.vocabulary,
            Combine::First,
            self.graph.inputs().len(),
            tables,
        );
        Stage {
            lexicon: Arc::new(Lexicon::Contexts(lexicon)),
            graph: self.graph.clone(),
            temperature: 1.0,
            prepared: self.prepared.clone(),
            needs: Default::default(),
            writes: Default::default(),
        }
    }

    /// Whether `stage` is wrong at each token of the training corpus.
    fn errors(&self, stage: &Stage) -> Result<Vec<bool>> {
        let mut runner = Runner::new(stage);
        let mut errors = Vec::new();
        for example in &self.examples {
            let marks = &runner.best(example.sentence, &example.tags)?.marks;
            errors.extend(
                marks
                    .iter()
                    .zip(&example.gold)
                    .map(|(mark, &gold)| mark.input.index() != gold as usize),
            );
        }
        Ok(errors)
    }
}
