//! Teaching a branch to a model that has its tags and chunks already.

use std::sync::Arc;

use super::lessons::{self, Lessons};
use super::shape::{ENTITIES, FEATURES, STACKS};
use super::trainer::{Schedule, train};
use super::vocabulary::Vocabulary;
use super::{quantize, restore, stages};
use crate::compile::declaration::Listener;
use crate::compile::training::Training;
use crate::error::{Error, Result};
use crate::layers::Layer;
use crate::lexicon::Lexicon;
use crate::lexicon::network::Network;
use crate::model::{Contents, Model, Stage};
use crate::sentence::Sentence;

/// A few marked sentences should move a trained branch only a little, and in steps of several sentences if there are enough.
const ADAPTING_RATE: f32 = 0.5;
const ADAPTING_STEP: usize = 320;

/// Passes that teach features to a trunk that does not change.
const FEATURE_PASSES: usize = 12;

impl Model {
    /// This `network` model with the features that `corpus` teaches. Only sentences read from `conllu` have any. No other
    /// layer changes.
    pub fn with_features(self, corpus: &[Sentence]) -> Result<Model> {
        let base = self
            .network()
            .ok_or_else(|| Error::usage("a model with a network", "another"))?;
        let mut lessons = Lessons::default();
        for sentence in corpus {
            lessons.add(sentence, &lessons::features(sentence));
        }
        if lessons.tokens.is_empty() {
            return Err(Error::input("a corpus with features", "none"));
        }
        let mut stages = self.contents.stages.clone();
        stages.retain(|stage| !stage.writes.has(Layer::Features));
        let stages = with_branch(
            stages,
            base,
            FEATURES,
            &lessons,
            Schedule::new(FEATURE_PASSES, 0, None),
        )?;
        Ok(Model::new(Contents {
            stages,
            ..(*self.contents).clone()
        })?
        .with_heads(self.heads.clone()))
    }
}

/// `stages`, whose network is `base`, and one more that finds the chunks of `training` as entities. It goes on from the
/// network's own branch for entities, and takes its place. The trunk does not change, so nor does any other layer.
pub(in crate::compile) fn with_entities(
    stages: Vec<Stage>,
    base: &Network,
    training: &Training,
    (passes, seed, on_pass): (usize, u64, Listener),
) -> Result<Vec<Stage>> {
    let mut lessons = Lessons::default();
    for sentence in &training.sentences {
        lessons.add(sentence, &lessons::entities(sentence, training));
    }
    let schedule = Schedule {
        least_step: (lessons.tokens.len() / 12).clamp(1, ADAPTING_STEP),
        rate: ADAPTING_RATE,
        ..Schedule::new(passes, seed, on_pass)
    };
    with_branch(stages, base, ENTITIES, &lessons, schedule)
}

/// `stages`, and those of the branch at `stack`, which learns `lessons`.
fn with_branch(
    mut stages: Vec<Stage>,
    base: &Network,
    stack: usize,
    lessons: &Lessons,
    schedule: Schedule,
) -> Result<Vec<Stage>> {
    let schedule = Schedule {
        trunk_learns: false,
        ..schedule
    };
    let vocabulary = Vocabulary::new(lessons, Some(base), 0);
    let (weights, sample) = train(&schedule, lessons, &vocabulary, restore::stacks(base));
    let branch = quantize::branch(&weights, &sample, lessons, stack)?;
    let mut network = base.clone();
    match base.head_named(STACKS[stack].tasks[0].name()) {
        Some(head) => network.branches[head.branch] = branch,
        None => network.branches.push(branch),
    }
    let network = Arc::new(network);
    use_network(&mut stages, &network);
    stages.extend(stages::later(&network, lessons)?);
    Ok(stages)
}

/// Makes those of `stages` that have a network read the same heads of this one.
pub(super) fn use_network(stages: &mut [Stage], network: &Arc<Network>) {
    for stage in stages {
        if let Lexicon::Network(_, head) = *stage.lexicon {
            stage.lexicon = Arc::new(Lexicon::Network(network.clone(), head));
        }
    }
}
