//! The steps of a model, and which of them a decoder must take.

use super::{Contents, Stage};
use crate::error::{Error, Result};
use crate::layers::{Layer, LayerSet};
use crate::lexicon::Lexicon;

#[derive(Clone, Copy)]
pub(super) enum Work {
    /// A search of the stage at this index.
    Search(usize),
    Lemmatize,
    Nest,
    /// The model's own tags serve as this layer too.
    CopyTags(Layer),
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub work: Work,
    needs: LayerSet,
    pub writes: LayerSet,
}

/// Checks that `stages` start by tagging and chunking, and that each later one gets what it reads.
pub(super) fn check(stages: &[Stage]) -> Result<()> {
    let count = stages
        .iter()
        .take_while(|stage| stage.tags_or_chunks())
        .count();
    if !(1..=2).contains(&count) {
        return Err(Error::input("one or two stages that tag and chunk", count));
    }
    // A network reads words alone.
    let can_follow = |stage: &Stage| {
        !stage.tags_or_chunks()
            && (stage.needs.has(Layer::Tags) || matches!(*stage.lexicon, Lexicon::Network(..)))
    };
    if !stages[count..].iter().all(can_follow) {
        return Err(Error::input(
            "later stages that need tags and write other layers",
            "others",
        ));
    }
    Ok(())
}

/// Every step, each after those that it may need.
pub(super) fn steps(contents: &Contents) -> Vec<Step> {
    let step = |work, needs: &[Layer], writes| Step {
        work,
        needs: LayerSet::of(needs),
        writes: LayerSet::of(&[writes]),
    };
    let mut steps = Vec::new();
    for (index, stage) in contents.stages.iter().enumerate() {
        let writes_tags = stage.writes.has(Layer::Tags);
        steps.push(Step {
            work: Work::Search(index),
            needs: stage
                .needs
                .with(Layer::Lemmas, !writes_tags && stage.lexicon.reads_lemmas()),
            writes: stage.writes,
        });
        if writes_tags && contents.lemmas.is_some() {
            steps.push(step(Work::Lemmatize, &[Layer::Tags], Layer::Lemmas));
        }
    }
    let writes = |layer| contents.stages.iter().any(|stage| stage.writes.has(layer));
    // A parser with no stage for universal tags was learned from a treebank, whose tags it has.
    if !writes(Layer::UniversalTags) && (writes(Layer::Heads) || contents.has_universal_tags()) {
        steps.push(step(
            Work::CopyTags(Layer::UniversalTags),
            &[Layer::Tags],
            Layer::UniversalTags,
        ));
    }
    if let Some(levels) = &contents.levels {
        let mut nest = step(
            Work::Nest,
            &[Layer::Tags, Layer::Chunks],
            Layer::Constituents,
        );
        nest.needs = nest.needs.with(
            Layer::Lemmas,
            levels
                .stages
                .iter()
                .any(|stage| stage.lexicon.reads_lemmas()),
        );
        steps.push(nest);
    }
    steps
}

/// The layers that the `wanted` ones need, themselves included. One that is `given` needs no other.
pub(super) fn needed(steps: &[Step], wanted: LayerSet, given: LayerSet) -> LayerSet {
    let mut needed = wanted;
    for step in steps.iter().rev() {
        if step.writes.meets(needed.without(given)) {
            needed = needed.union(step.needs);
        }
    }
    needed
}
