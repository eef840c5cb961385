//! Learned costs: a structured perceptron (Collins 2002) whose weights are a lexicon and a graph.
//!
//! A tagging stage and a chunking stage are trained in turn. The chunking stage sees each sentence
//! sometimes with its given tags and sometimes with the tags of a tagger that was not trained on it, so
//! it learns how far to trust them.

mod calibrate;
mod task;
mod weights;

use std::sync::Arc;

use super::position::Position;
use super::training::{Details, Needs, Training};
use crate::corpus::Sentence;
use crate::decode::tag_symbol;
use crate::error::{Error, Result};
use crate::lexicon::{FIRST_TAG, Field, NO_TAG, TagId, Template, Templates};
use crate::model::{Kind, Model, Runner, Stage};
use task::{Example, LabelSpec, Task};

/// How many taggers share out the corpus to make realistic tags for the chunking stage.
const FOLDS: usize = 4;
/// A chunk label marks its ends (BIOES) if this many of its chunks have several tokens. Rarer labels
/// could not learn four positions, and fewer labels decode faster.
const MARKED_CHUNKS: usize = 100;

/// A report on one pass of training, for [`Perceptron::on_pass`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Pass {
    /// What is being trained: `tagger`, `jackknife`, `chunker` or `calibration`.
    pub stage: &'static str,
    /// The pass, from 1, within that stage.
    pub number: usize,
    /// The passes finished, over all stages.
    pub done: usize,
    /// The passes that there will be, over all stages.
    pub total: usize,
    /// On the [development set](Perceptron::dev): the tagger's accuracy or the chunker's F1, in percent.
    pub dev_score: Option<f64>,
}

/// Compiles the most accurate kind of model, from text with tags, chunks or both.
///
/// Sentences with tags teach the tagging stage, and sentences with chunks the chunking stage. See the
/// [module's example](super).
#[derive(Clone)]
pub struct Perceptron {
    templates: Templates,
    passes: usize,
    seed: u64,
    dev: Vec<Sentence>,
    alternative_tags: Vec<(String, String)>,
    on_pass: Option<Arc<dyn Fn(Pass) + Send + Sync>>,
}

impl Default for Perceptron {
    fn default() -> Perceptron {
        Perceptron {
            templates: Templates::default(),
            passes: 30,
            seed: 0,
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
        self.alternative_tags = tags.into_iter().map(|(word, tag)| (word.into(), tag.into())).collect();
        self
    }

    /// Calls `listener` after each pass.
    pub fn on_pass(mut self, listener: impl Fn(Pass) + Send + Sync + 'static) -> Perceptron {
        self.on_pass = Some(Arc::new(listener));
        self
    }

    /// Compiles a model.
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        if !(1..=10_000).contains(&self.passes) {
            return Err(Error::usage("from 1 to 10000 passes", self.passes));
        }
        let alternatives = [Sentence::from_tagged(self.alternative_tags.iter().cloned())];
        let training = Training::new(corpus, &alternatives, Needs::Either)?;
        let (tags, chunks) =
            (training.sentences.iter().any(|sentence| sentence.is_tagged()), !training.labels.is_empty());
        if !tags && !training.tags.is_empty() {
            return Err(Error::input("some sentence with a tag on every token", "none"));
        }
        let runs = usize::from(tags) + 2 * usize::from(chunks);
        let total = runs * self.passes + usize::from(tags && chunks) * FOLDS * self.passes.div_ceil(5);
        let mut trainer = Trainer { options: self, training: &training, done: 0, total };
        let (tagger, guessed) = if tags {
            trainer.tagger(chunks).map(|(stage, tags)| (Some(stage), tags))?
        } else {
            (None, Vec::new())
        };
        let chunker = chunks.then(|| trainer.chunker(&guessed)).transpose()?;
        let details = Details::default().with("passes", self.passes).with("seed", self.seed);
        let details = chunker
            .iter()
            .fold(details, |details, stage| details.with("temperature", format!("{:.3}", stage.temperature)));
        training.model(Kind::Perceptron, tagger.into_iter().chain(chunker).collect(), Vec::new(), details)
    }
}

struct Trainer<'a> {
    options: &'a Perceptron,
    training: &'a Training<'a>,
    done: usize,
    total: usize,
}

impl Trainer<'_> {
    /// Trains `task` on the examples that pass `chosen`, and reports each pass.
    fn run(&mut self, task: &Task, stage: &'static str, chosen: impl Fn(usize) -> bool) -> Result<Stage> {
        let options = self.options;
        let passes = if stage == "jackknife" { options.passes.div_ceil(5) } else { options.passes };
        let mut weights = weights::Weights::new(task, options.seed)?;
        let mut order: Vec<usize> = (0..task.len()).filter(|&example| chosen(example)).collect();
        for number in 1..=passes {
            weights.pass(&mut order);
            self.done += 1;
            let Some(listener) = &options.on_pass else { continue };
            let scored = !options.dev.is_empty() && matches!(stage, "tagger" | "chunker");
            let dev_score =
                scored.then(|| self.dev_score(weights.stage()?, stage == "tagger")).transpose()?.flatten();
            listener(Pass { stage, number, done: self.done, total: self.total, dev_score });
        }
        weights.stage()
    }

    fn dev_score(&self, stage: Stage, tagger: bool) -> Result<Option<f64>> {
        let model = self.training.model(Kind::Perceptron, vec![stage], Vec::new(), Details::default())?;
        let scores = crate::eval::evaluate(&model, &self.options.dev, tagger)?;
        Ok(if tagger { scores.tag_accuracy() } else { scores.chunks().map(|chunks| chunks.f1()) })
    }

    /// The tagging stage and, if `jackknife`, tags for every sentence from a tagger that never saw it.
    fn tagger(&mut self, jackknife: bool) -> Result<(Stage, Vec<Vec<TagId>>)> {
        let training = self.training;
        let labels = training.tags.iter().map(|tag| LabelSpec {
            name: tag.clone(),
            output: Some(tag_symbol(tag)),
            position: Position::OUTSIDE,
        });
        let tagged: Vec<usize> =
            (0..training.sentences.len()).filter(|&at| training.sentences[at].is_tagged()).collect();
        let examples = tagged.iter().map(|&at| {
            let sentence = training.sentences[at];
            Example {
                sentence,
                taggings: vec![Vec::new()],
                gold: training.tag_ids(sentence).iter().map(|tag| tag - FIRST_TAG).collect(),
            }
        });
        let task =
            Task::new(training, self.options.templates.tagger.clone(), labels.collect(), examples.collect())?;
        let stage = self.run(&task, "tagger", |_| true)?;
        // A fold is runs of sentences, not single ones, so that whole stories' names are unknown to it.
        let run = (training.sentences.len() / (10 * FOLDS)).max(1);
        let (fold_of, mut guessed) =
            (|at: usize| at / run % FOLDS, vec![Vec::new(); training.sentences.len()]);
        for fold in (0..FOLDS).filter(|_| jackknife) {
            let partial = self.run(&task, "jackknife", |example| fold_of(tagged[example]) != fold)?;
            let mut runner = Runner::new(&partial)?;
            for (at, sentence) in training
                .sentences
                .iter()
                .enumerate()
                .filter(|(at, sentence)| fold_of(*at) == fold && sentence.chunked)
            {
                let marks = &runner.best(sentence, &vec![NO_TAG; sentence.len()])?.marks;
                guessed[at] = marks.iter().map(|mark| FIRST_TAG + mark.input.index() as TagId).collect();
            }
        }
        Ok((stage, guessed))
    }

    fn chunker(&mut self, guessed: &[Vec<TagId>]) -> Result<Stage> {
        let training = self.training;
        let mut long = vec![0; training.labels.len()];
        for chunk in training.chunked().flat_map(Sentence::chunks).filter(|chunk| chunk.tokens().len() > 1) {
            long[training.label_index(chunk.label())] += 1;
        }
        let marks_ends = |label: usize| long[label] >= MARKED_CHUNKS;
        let mut positions = vec![Position::OUTSIDE];
        for label in 0..long.len() {
            let ends: &[Option<bool>] = if marks_ends(label) { &[Some(false), Some(true)] } else { &[None] };
            positions.extend([false, true].iter().flat_map(|&begins| {
                ends.iter().map(move |&ends| Position { label: Some(label), begins, ends })
            }));
        }
        let examples = training.sentences.iter().enumerate().filter(|(_, sentence)| sentence.chunked).map(
            |(at, &sentence)| {
                let given = (sentence.is_tagged() || guessed.is_empty()).then(|| training.tag_ids(sentence));
                let other = given.as_ref().map(|_| training.tag_ids(&self.alternative(sentence)));
                let mut taggings: Vec<Vec<TagId>> =
                    given.into_iter().chain(other).chain(guessed.get(at).cloned()).collect();
                taggings.dedup();
                let gold = Position::of(sentence, training, marks_ends)
                    .map(|position| positions.partition_point(|other| *other < position) as u32);
                Example { sentence, taggings, gold: gold.collect() }
            },
        );
        let labels = positions.iter().map(|&position| LabelSpec {
            name: position.name(&training.labels),
            output: position.bracket(&training.labels),
            position,
        });
        let task = Task::new(training, self.chunker_templates(), labels.collect(), examples.collect())?;
        let held_out = task.len() - task.len() / 10;
        let partial = self.run(&task, "calibration", |example| example < held_out)?;
        let temperature = calibrate::temperature(&partial, &task.examples[held_out..])?;
        Ok(Stage { temperature, ..self.run(&task, "chunker", |_| true)? })
    }

    /// `sentence` with the alternative tags.
    fn alternative(&self, sentence: &Sentence) -> Sentence {
        let tag = |at| {
            let listed = self.options.alternative_tags.iter().find(|(word, _)| word == sentence.word(at));
            listed.map_or(sentence.tag(at), |(_, tag)| tag)
        };
        Sentence::from_tagged((0..sentence.len()).map(|at| (sentence.word(at), tag(at))))
    }

    /// With no tags to read, the chunking stage needs what the tagging stage would have looked at.
    fn chunker_templates(&self) -> Vec<Template> {
        let Templates { tagger, chunker } = &self.options.templates;
        if !self.training.tags.is_empty() {
            return chunker.clone();
        }
        let tagless = chunker.iter().filter(|template| template.iter().all(|part| part.0 != Field::Tag));
        tagless.chain(tagger.iter().filter(|template| !chunker.contains(template))).cloned().collect()
    }
}
