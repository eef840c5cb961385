//! Teaching a branch to a model that has its tags and chunks already.

use std::sync::Arc;

use super::lessons::Lessons;
use super::shape::{ENTITIES, Task};
use super::trainer::{Schedule, train};
use super::vocabulary::Vocabulary;
use super::{quantize, restore, stages};
use crate::compile::declaration::Listener;
use crate::compile::training::Training;
use crate::error::{Error, Result};
use crate::layers::Layer;
use crate::lexicon::Lexicon;
use crate::lexicon::network::Network;
use crate::model::Stage;
use crate::sentence::Sentence;

/// A few marked sentences should move a trained branch only a little, and in steps of several sentences if there are enough.
const ADAPTING_RATE: f32 = 0.5;
const ADAPTING_STEP: usize = 320;

/// Stages that parse as `treebank` does, on a network of their own. Its tags are left to the model's tagger.
pub(in crate::compile) fn parser(
    treebank: &[Sentence],
    passes: usize,
    seed: u64,
    on_pass: Listener,
) -> Result<Vec<Stage>> {
    let mut lessons = Lessons::default();
    treebank
        .iter()
        .for_each(|sentence| lessons.add_tree(sentence));
    if lessons.tokens.is_empty() {
        return Err(Error::input("sentences whose heads make one tree", "none"));
    }
    let vocabulary = Vocabulary::new(&lessons, None, true);
    let (weights, sample) = train(
        &Schedule::new(passes, seed, on_pass),
        &lessons,
        &vocabulary,
        Vec::new(),
    );
    let network = Arc::new(quantize::network(&weights, &sample, &lessons, vocabulary)?);
    let mut stages = stages::later(&network, &lessons)?;
    stages.retain(|stage| !stage.writes.has(Layer::UniversalTags));
    Ok(stages)
}

/// `stages`, whose network is `base`, and one more that finds the chunks of `training` as entities. It goes on from the
/// network's own branch for entities, and takes its place. The trunk does not change, so nor does any other layer.
pub(in crate::compile) fn with_entities(
    mut stages: Vec<Stage>,
    base: &Network,
    training: &Training,
    (passes, seed, on_pass): (usize, u64, Listener),
) -> Result<Vec<Stage>> {
    let mut lessons = Lessons::default();
    training
        .sentences
        .iter()
        .for_each(|sentence| lessons.add_entities(sentence, training));
    let schedule = Schedule {
        trunk_learns: false,
        least_step: (lessons.tokens.len() / 12).clamp(1, ADAPTING_STEP),
        rate: ADAPTING_RATE,
        ..Schedule::new(passes, seed, on_pass)
    };
    let (weights, sample) = train(
        &schedule,
        &lessons,
        &Vocabulary::new(&lessons, Some(base), false),
        restore::stacks(base),
    );
    let branch = quantize::branch(&weights, &sample, &lessons, ENTITIES)?;
    let mut network = base.clone();
    match base.head_named(Task::Entities.name()) {
        Some(head) => network.branches[head.branch] = branch,
        None => network.branches.push(branch),
    }
    let network = Arc::new(network);
    use_network(&mut stages, &network);
    stages.extend(stages::later(&network, &lessons)?);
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
