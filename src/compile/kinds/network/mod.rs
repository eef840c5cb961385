//! A small network as the lexicon, trained in floats and stored in integers.
//!
//! It learns from a corpus, and from any amount of text that a larger model has labelled (Hinton, Vinyals and
//! Dean, "Distilling the Knowledge in a Neural Network").

pub(super) mod branches;
mod floats;
mod gradient;
mod hexatags;
mod labelled;
mod lessons;
mod optimizer;
mod quantize;
mod restore;
mod scans;
mod shape;
mod spotter;
mod stages;
mod trainer;
mod transitions;
mod vocabulary;

use crate::options::{Options, options};
use std::path::PathBuf;
use std::sync::Arc;

use super::perceptron::check_passes;
use crate::compile::declaration::{Declaration, Listener, Source};
use crate::compile::labels::{LabelSpec, label_graph};
use crate::compile::training::{Details, Needs, Training};
use crate::compile::{Pass, calibrate};
use crate::error::{Error, Result};
use crate::lexicon::network::HeadId;
use crate::lexicon::{Lexicon, NO_TAG, TagId};
use crate::model::{Kind, Model, Runner, Stage};
use crate::sentence::Sentence;
use crate::wfst::Cost;
use lessons::Lessons;
use shape::Task;
use trainer::Schedule;
use vocabulary::Vocabulary;

/// One in this many chunked sentences is kept back to calibrate confidence, if the corpus has enough.
const HELD_OUT_EVERY: usize = 40;
const FEWEST_TO_HOLD_OUT: usize = 1000;

pub(super) const DECLARATION: Declaration = Declaration {
    options: Network::DECLARATIONS,
    source: Source::Corpus(|given, corpus| {
        Network {
            on_pass: given.on_pass.clone(),
            ..given.compiler()?
        }
        .compile(corpus)
    }),
};

options! {
    /// Compiles the kind of the built-in model, from text with tags, chunks or both. It trains on every core, and
    /// gives the same bytes each time on one machine.
    ///
    /// ```
    /// use chunkfst::{compile::Network, corpus::Reader};
    ///
    /// let corpus = Reader::new().parse("[NP the/DT cat/NN] [VP sat/VBD]\n[NP dogs/NNS] [VP ran/VBD]")?;
    /// let model = Network::new().compile(&corpus)?;
    /// assert_eq!(model.decoder().words(["dogs", "ran"])?.to_string(), "[NP dogs/NNS] [VP ran/VBD]");
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub struct Network {
        /// Passes through the corpus
        passes: usize = 30,
        /// The seed for shuffling and dropout
        seed: u64,
        /// The most words that get a row of their own, each of 64 bytes
        words: usize = 73_000,
    }
    without setters {
        /// A file or folder of text that a teacher has labelled, with probabilities
        labelled: Option<PathBuf>,
        /// Word vectors to start from: on each line a word and 64 numbers
        vectors: Option<PathBuf>,
    }
    other fields {
        start: Option<Model>,
        treebank: Vec<Sentence>,
// Whether the corpus itself also teaches its trees, and its features.
        learns_trees: bool,
        learns_features: bool,
        alternative_tags: Vec<(String, String)>,
        on_pass: Listener,
}
}

impl Network {
    /// 30 passes and seed 0.
    pub fn new() -> Network {
        Network::default()
    }

    /// Also learns from a file or folder of model-labelled text: see `docs/models.md` for its format.
    pub fn labelled(mut self, path: impl Into<PathBuf>) -> Network {
        self.labelled = Some(path.into());
        self
    }

    /// Starts the words' rows from a file that has a word and 64 numbers on each line.
    pub fn vectors(mut self, path: impl Into<PathBuf>) -> Network {
        self.vectors = Some(path.into());
        self
    }

    /// Goes on from the words and the hidden layers of another `network` model, in place of random weights or vectors.
    pub fn start(mut self, model: &Model) -> Network {
        self.start = Some(model.clone());
        self
    }

    /// Also learns to [parse](crate::Decoder::parse), and features, from sentences that were read from `conllu`.
    pub fn treebank(mut self, sentences: Vec<Sentence>) -> Network {
        self.treebank = sentences;
        self
    }

    /// Names words that input may tag by another convention, with the tag that each then has: for example
    /// `("to", "TO")`. Chunks are also learned from every sentence tagged that way.
    pub fn alternative_tags(
        mut self,
        tags: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Network {
        self.alternative_tags = tags
            .into_iter()
            .map(|(word, tag)| (word.into(), tag.into()))
            .collect();
        self
    }

    /// Calls `listener` after each pass.
    pub fn on_pass(mut self, listener: impl Fn(Pass) + Send + Sync + 'static) -> Network {
        self.on_pass = Some(Arc::new(listener));
        self
    }

    /// What one sentence of the corpus teaches.
    fn answers(&self, sentence: &Sentence, training: &Training) -> lessons::Answers {
        let mut answers = lessons::tags_and_chunks(sentence, training);
        if self.learns_trees {
            answers.extend(lessons::tree(sentence));
        }
        if self.learns_features {
            answers.extend(lessons::features(sentence));
        }
        answers
    }

    /// Compiles a model.
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        let schedule = Schedule::new(self.passes, self.seed, self.on_pass.clone());
        check_passes(self.passes)?;
        let no_network = || Error::usage("a model with a network to start from", "another");
        let start = self
            .start
            .as_ref()
            .map(|model| model.network().map(|it| &**it).ok_or_else(no_network))
            .transpose()?;
        let alternatives = [Sentence::from_tagged(self.alternative_tags.iter().cloned())];
        let training = Training::new(corpus, &alternatives, Needs::Either)?;
        let (mut lessons, held_out) = self.gold_lessons(&training);
        let mut details = Details::default()
            .with("passes", self.passes)
            .with("seed", self.seed);
        if let Some(path) = &self.labelled {
            let tokens = labelled::read(path, &mut lessons)?;
            details = details.with("model-labelled tokens", tokens);
        }

        let mut vocabulary = Vocabulary::new(&lessons, start, self.words);
        if let Some(path) = self.vectors.as_ref().filter(|_| start.is_none()) {
            vocabulary.read_vectors(path)?;
        }
        let known = start.map(restore::stacks).unwrap_or_default();
        let (weights, sample) = trainer::train(&schedule, &lessons, &vocabulary, known);
        let network = Arc::new(quantize::network(&weights, &sample, &lessons, vocabulary)?);
        let mut stages = Vec::new();
        if lessons.count(Task::Tags) > 0 {
            let costs = transitions::fit(&sample, lessons.count(Task::Tags));
            let graph = label_graph(&LabelSpec::of_tags(&training.tags), costs)?;
            stages.push(Stage::new(
                Lexicon::Network(network.clone(), HeadId::TAGS),
                graph,
            ));
        }
        if !lessons.positions.is_empty() {
            let labels = LabelSpec::of_positions(&lessons.positions, &training.labels);
            let mut stage = Stage::new(
                Lexicon::Network(network.clone(), HeadId::CHUNKS),
                label_graph(&labels, |_, _| Cost::ZERO)?,
            );
            let tags = own_tags(stages.first(), &held_out)?;
            stage.temperature = calibrate::temperature(
                &stage,
                held_out.iter().copied().zip(tags.iter().map(Vec::as_slice)),
            )?;
            details = details.with("temperature", format!("{:.3}", stage.temperature));
            stages.push(stage);
        }
        stages.extend(stages::later(&network, &lessons)?);
        stages.retain(|stage| {
            !(self.learns_trees && stage.writes.has(crate::layers::Layer::UniversalTags))
        });
        training.model(Kind::Network, stages, Vec::new(), details)
    }

    /// The lessons of the corpus and the treebank, and the sentences that are held out to calibrate on.
    fn gold_lessons<'c>(&self, training: &'c Training<'c>) -> (Lessons, Vec<&'c Sentence>) {
        let mut lessons = Lessons::new(training, &self.alternative_tags);
        let holds_out = training.chunked().count() >= FEWEST_TO_HOLD_OUT;
        let mut held_out = Vec::new();
        for (index, &sentence) in training.sentences.iter().enumerate() {
            if holds_out && sentence.is_chunked() && index % HELD_OUT_EVERY == 0 {
                held_out.push(sentence);
            } else {
                lessons.add(sentence, &self.answers(sentence, training));
            }
        }
        for sentence in &self.treebank {
            lessons.add(
                sentence,
                &[lessons::tree(sentence), lessons::features(sentence)].concat(),
            );
        }
        (lessons, held_out)
    }
}

/// The tags that `tagger` gives each of `sentences`.
fn own_tags(tagger: Option<&Stage>, sentences: &[&Sentence]) -> Result<Vec<Vec<TagId>>> {
    let mut runner = tagger.map(Runner::new);
    let mut all = Vec::new();
    for sentence in sentences {
        let mut tags = vec![NO_TAG; sentence.len()];
        if let Some(runner) = &mut runner {
            let marks = &runner.best(sentence, &tags)?.marks;
            tags = marks
                .iter()
                .map(|mark| lessons::tag_number(mark.input.index()))
                .collect();
        }
        all.push(tags);
    }
    Ok(all)
}
