//! Learned costs: a structured perceptron (Collins 2002) whose weights are a lexicon and a graph.
//!
//! A tagging stage and a chunking stage are trained in turn. The chunking stage sees each sentence
//! sometimes with its given tags and sometimes with the tags of a tagger that was not trained on it, so
//! it learns how far to trust them.

mod task;
mod trainer;
mod weights;

use std::sync::Arc;

use crate::compile::declaration::{Declaration, Given, Listener, Source};
use crate::compile::training::{Details, Needs, Training};
use crate::compile::{KindOption, Pass, Takes};
use crate::error::{Error, Result};
use crate::lexicon::{TagId, Templates};
use crate::model::{Kind, Model, Stage};
use crate::sentence::Sentence;
use trainer::Trainer;

pub(super) const TEMPLATES: KindOption = KindOption::new(
    "templates",
    Takes::File,
    "",
    "Feature templates; by default those of grammars/default.templates",
);
const DEV: KindOption = KindOption::new(
    "dev",
    Takes::Corpus,
    "",
    "Report each pass's score on this corpus",
);
pub(super) const PASSES: KindOption =
    KindOption::new("passes", Takes::Integer, "30", "Passes through the corpus");
pub(super) const SEED: KindOption = KindOption::new(
    "seed",
    Takes::Integer,
    "0",
    "The seed for shuffling and dropout",
);

pub(super) fn check_passes(passes: usize) -> Result<()> {
    match passes {
        1..=10_000 => Ok(()),
        passes => Err(Error::usage("from 1 to 10000 passes", passes)),
    }
}

pub(super) const DECLARATION: Declaration = Declaration {
    options: &[TEMPLATES, DEV, PASSES, SEED],
    source: Source::Corpus(|given, corpus| Perceptron::from_options(given)?.compile(corpus)),
};

/// Compiles a model that is accurate and quick to train, from text with tags, chunks or both.
///
/// Sentences with tags teach the tagging stage, and sentences with chunks the chunking stage. See the
/// [module's example](crate::compile).
#[derive(Clone)]
pub struct Perceptron {
    templates: Templates,
    pub(super) passes: usize,
    pub(super) seed: u64,
    dev: Vec<Sentence>,
    alternative_tags: Vec<(String, String)>,
    pub(super) on_pass: Listener,
}

impl Default for Perceptron {
    fn default() -> Perceptron {
        Perceptron {
            templates: Templates::default(),
            passes: PASSES.usual(),
            seed: SEED.usual(),
            dev: Vec::new(),
            alternative_tags: Vec::new(),
            on_pass: None,
        }
    }
}

impl std::fmt::Debug for Perceptron {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Perceptron")
            .field("passes", &self.passes)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}

impl Perceptron {
    /// The default templates, 30 passes and seed 0.
    pub fn new() -> Perceptron {
        Perceptron::default()
    }

    /// Sets the features.
    pub fn templates(mut self, templates: Templates) -> Perceptron {
        self.templates = templates;
        self
    }

    /// Sets how many times each stage goes through the corpus.
    pub fn passes(mut self, passes: usize) -> Perceptron {
        self.passes = passes;
        self
    }

    /// Sets the seed for shuffling and dropout. The same seed gives the same bytes on every machine.
    pub fn seed(mut self, seed: u64) -> Perceptron {
        self.seed = seed;
        self
    }

    /// Scores each pass on these sentences. They have no effect on the model.
    pub fn dev(mut self, sentences: Vec<Sentence>) -> Perceptron {
        self.dev = sentences;
        self
    }

    /// Names words that input may tag by another convention, with the tag that each then has: for example
    /// `("to", "TO")`. The chunking stage also sees every sentence tagged that way.
    pub fn alternative_tags(
        mut self,
        tags: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Perceptron {
        self.alternative_tags = tags
            .into_iter()
            .map(|(word, tag)| (word.into(), tag.into()))
            .collect();
        self
    }

    /// Calls `listener` after each pass. Two things are trained at a time, so their passes interleave.
    pub fn on_pass(mut self, listener: impl Fn(Pass) + Send + Sync + 'static) -> Perceptron {
        self.on_pass = Some(Arc::new(listener));
        self
    }

    /// A stage that chunks the raised sentences of `training`, which have these `columns`.
    pub(super) fn levels(&self, training: &Training, columns: &[Vec<TagId>]) -> Result<Stage> {
        Trainer::for_levels(self, training).levels(columns)
    }

    /// A stage that chunks the sentences of `training`, from the tags that they have.
    pub(super) fn chunker(&self, training: &Training) -> Result<Stage> {
        Trainer::new(self, training, false, true).chunker(&[])
    }

    /// A perceptron with the options that `given` has for it.
    pub(super) fn from_options(given: &Given) -> Result<Perceptron> {
        Ok(Perceptron {
            templates: given
                .path(&TEMPLATES)
                .map(Templates::load)
                .transpose()?
                .unwrap_or_default(),
            passes: given.value(&PASSES)?,
            seed: given.value(&SEED)?,
            dev: given.corpus(&DEV),
            alternative_tags: Vec::new(),
            on_pass: given.on_pass.clone(),
        })
    }

    /// Compiles a model.
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        check_passes(self.passes)?;
        let alternatives = [Sentence::from_tagged(self.alternative_tags.iter().cloned())];
        let training = Training::new(corpus, &alternatives, Needs::Either)?;
        let tags = training
            .sentences
            .iter()
            .any(|sentence| sentence.is_tagged());
        let chunks = !training.labels.is_empty();
        if !tags && !training.tags.is_empty() {
            return Err(Error::input(
                "some sentence with a tag on every token",
                "none",
            ));
        }
        let trainer = Trainer::new(self, &training, tags, chunks);
        let (tagger, guessed) = if tags {
            trainer
                .tagger(chunks)
                .map(|(stage, tags)| (Some(stage), tags))?
        } else {
            (None, Vec::new())
        };
        let chunker = chunks.then(|| trainer.chunker(&guessed)).transpose()?;
        let details = Details::default()
            .with("passes", self.passes)
            .with("seed", self.seed);
        let details = chunker.iter().fold(details, |details, stage| {
            details.with("temperature", format!("{:.3}", stage.temperature))
        });
        training.model(
            Kind::Perceptron,
            tagger.into_iter().chain(chunker).collect(),
            Vec::new(),
            details,
        )
    }
}
