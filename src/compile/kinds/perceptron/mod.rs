//! Learned costs: a structured perceptron (Collins 2002) whose weights are a lexicon and a graph.
//!
//! A tagging stage and a chunking stage are trained in turn. The chunking stage sees each sentence
//! sometimes with its given tags and sometimes with the tags of a tagger that was not trained on it, so
//! it learns how far to trust them.

mod task;
mod trainer;
mod weights;

use crate::options::{Options, options};
use std::sync::Arc;

use crate::compile::Pass;
use crate::compile::declaration::{Declaration, Listener, Source};
use crate::compile::training::{Details, Needs, Training};
use crate::error::{Error, Result};
use crate::lexicon::{TagId, Templates};
use crate::model::{Kind, Model, Stage};
use crate::sentence::Sentence;
use trainer::Trainer;

pub(super) fn check_passes(passes: usize) -> Result<()> {
    match passes {
        1..=10_000 => Ok(()),
        passes => Err(Error::usage("from 1 to 10000 passes", passes)),
    }
}

pub(super) const DECLARATION: Declaration = Declaration {
    options: Perceptron::DECLARATIONS,
    source: Source::Corpus(|given, corpus| {
        Perceptron {
            on_pass: given.on_pass.clone(),
            ..given.compiler()?
        }
        .compile(corpus)
    }),
};

options! {
    /// Compiles a model that is accurate and quick to train, from text with tags, chunks or both.
    ///
    /// Sentences with tags teach the tagging stage, and sentences with chunks the chunking stage. See the
    /// [module's example](crate::compile).
    pub struct Perceptron {
        /// Feature templates; by default those of grammars/default.templates
        templates: Templates,
        /// Report each pass's score on this corpus
        dev: Vec<Sentence>,
        /// Passes through the corpus
        passes: usize = 30,
        /// The seed for shuffling and dropout
        seed: u64,
    }
    other fields {
        on_pass: Listener,
    }
}

impl Perceptron {
    /// The default templates, 30 passes and seed 0.
    pub fn new() -> Perceptron {
        Perceptron::default()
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
    pub(in crate::compile) fn chunker(&self, training: &Training) -> Result<Stage> {
        Trainer::new(self, training, false, true).chunker(&[])
    }

    /// Compiles a model.
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        check_passes(self.passes)?;

        let training = Training::new(corpus, &[], Needs::Either)?;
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
