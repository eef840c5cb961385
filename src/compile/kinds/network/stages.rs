//! The stages that read a network's later branches.

use std::sync::Arc;

use super::hexatags;
use super::lessons::{Lessons, NO_FEATURES};
use super::shape::Task;
use crate::compile::labels::{LabelSpec, label_graph};
use crate::compile::position::Position;
use crate::decode::{CLOSE, open_symbol};
use crate::error::Result;
use crate::layers::Layer;
use crate::lexicon::Lexicon;
use crate::lexicon::network::Network;
use crate::model::Stage;
use crate::wfst::{Builder, Cost, Graph};

/// A stage for each task beyond tags and chunks that `lessons` teach.
pub(super) fn later(network: &Arc<Network>, lessons: &Lessons) -> Result<Vec<Stage>> {
    let mut stages = Vec::new();
    for task in Task::ALL {
        let names = &lessons.labels[task as usize].items;
        let Some(head) = network
            .head_named(task.name())
            .filter(|_| !names.is_empty())
        else {
            continue;
        };
        let (graph, layer, needs): (_, _, &[Layer]) = match task {
            Task::Tags | Task::Chunks => continue,
            Task::Entities => (entity_graph(names)?, Layer::Entities, &[]),
            Task::UniversalTags => (free_graph(names)?, Layer::UniversalTags, &[]),
            Task::Hexatags => (hexatags::graph()?, Layer::Heads, &[]),
            Task::Relations => (free_graph(names)?, Layer::Relations, &[Layer::Heads]),
            Task::Features => (free_graph(names)?, Layer::Features, &[]),
        };
        stages
            .push(Stage::new(Lexicon::Network(network.clone(), head), graph).writing(layer, needs));
    }
    Ok(stages)
}

/// The legal runs of `names`, which are `O` and then the `B`, `I`, `E` and `S` of each type.
fn entity_graph(names: &[String]) -> Result<Graph> {
    let types = Vec::from_iter(names[1..].iter().step_by(4).map(|name| &name["B-".len()..]));
    let mut positions = vec![Position::OUTSIDE];
    for label in 0..types.len() {
        let places = [(true, false), (false, false), (false, true), (true, true)];
        positions.extend(places.map(|(begins, ends)| Position {
            label: Some(label),
            begins,
            ends: Some(ends),
        }));
    }
    label_graph(&LabelSpec::of_positions(&positions, &types), |_, _| {
        Cost::ZERO
    })
}

/// Any of `names` after any other. A relation is written without its arrow.
fn free_graph(names: &[String]) -> Result<Graph> {
    let mut builder = Builder::new();
    let state = builder.add_state("any");
    builder.set_final(state, Cost::ZERO);
    for name in names {
        let input = builder.input(name);
        let output = match name.as_str() {
            NO_FEATURES => builder.output(CLOSE),
            name => builder.output(&open_symbol(name.trim_start_matches(['<', '>']))),
        };
        builder.add_arc(state, input, output, Cost::ZERO, state);
    }
    builder.build()
}
