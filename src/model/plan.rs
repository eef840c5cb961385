//! The steps of a model, and which of them a decoder must take.

use super::Stage;
use crate::error::{Error, Result};
use crate::layers::{Layer, LayerSet};
use crate::lexicon::Lexicon;

#[derive(Clone, Copy)]
pub(super) enum Work {
    /// A search of the stage at this index.
    Search(usize),
    Lemmatize,
    Nest,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub work: Work,
    needs: LayerSet,
    writes: LayerSet,
}

/// Gives the stages that tag and chunk their layers. With two, the first tags and the second chunks. A single one
/// does whichever its graph writes.
pub(super) fn assign_layers(stages: &mut [Stage]) -> Result<()> {
    let [tags, chunks] = [Layer::Tags, Layer::Chunks].map(|layer| LayerSet::of(&[layer]));
    let count = stages
        .iter()
        .take_while(|stage| stage.tags_or_chunks())
        .count();
    match &mut stages[..count] {
        [both] => (both.needs, both.writes) = (LayerSet::default(), tags.and(chunks)),
        [tagger, chunker] => {
            (tagger.needs, tagger.writes) = (LayerSet::default(), tags);
            (chunker.needs, chunker.writes) = (tags, chunks);
        }
        _ => return Err(Error::input("one or two stages that tag and chunk", count)),
    }
    // A network reads words alone.
    let follows = |stage: &Stage| {
        stage.needs.has(Layer::Tags) || matches!(*stage.lexicon, Lexicon::Network(..))
    };
    match stages[count..]
        .iter()
        .any(|stage| stage.tags_or_chunks() || !follows(stage))
    {
        true => Err(Error::input(
            "later stages that need tags and write other layers",
            "others",
        )),
        false => Ok(()),
    }
}

/// Every step, each after those that it may need.
pub(super) fn steps(stages: &[Stage], nests: bool) -> Vec<Step> {
    let step = |work, needs: &[Layer], writes| Step {
        work,
        needs: LayerSet::of(needs),
        writes: LayerSet::of(&[writes]),
    };
    let search = |(index, stage): (usize, &Stage)| Step {
        work: Work::Search(index),
        needs: stage
            .needs
            .with(Layer::Lemmas, index > 0 && stage.lexicon.reads_lemmas()),
        writes: stage.writes,
    };
    let mut steps = Vec::from_iter(stages.iter().enumerate().map(search));
    steps.insert(1, step(Work::Lemmatize, &[Layer::Tags], Layer::Lemmas));
    steps.extend(nests.then(|| {
        step(
            Work::Nest,
            &[Layer::Tags, Layer::Chunks],
            Layer::Constituents,
        )
    }));
    steps
}

/// The steps that lead to the `wanted` layers, where the input brings those that are `given`.
pub(super) fn needed(
    steps: &[Step],
    wanted: LayerSet,
    given: LayerSet,
) -> impl Iterator<Item = &Step> {
    let add_needs = |missing: LayerSet, step: &Step| match step.writes.meets(missing) {
        true => missing.and(step.needs.without(given)),
        false => missing,
    };
    let missing = steps.iter().rfold(wanted.without(given), add_needs);
    steps.iter().filter(move |step| step.writes.meets(missing))
}
