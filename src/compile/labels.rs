//! The labels and the graph of a stage that gives each token one label: a tag, or a position in a chunk.

use super::position::Position;
use crate::decode::tag_symbol;
use crate::error::Result;
use crate::wfst::{Builder, Cost, Graph, Label, StateId};

pub(crate) struct LabelSpec {
    pub name: String,
    output: Option<String>,
    /// What decides which labels may follow. Tags all count as outside, so any may.
    pub position: Position,
}

impl LabelSpec {
    pub fn of_tags(tags: &[String]) -> Vec<LabelSpec> {
        let spec = |tag: &String| LabelSpec {
            name: tag.clone(),
            output: Some(tag_symbol(tag)),
            position: Position::OUTSIDE,
        };
        tags.iter().map(spec).collect()
    }

    pub fn of_positions(positions: &[Position], labels: &[&str]) -> Vec<LabelSpec> {
        let spec = |&position: &Position| LabelSpec {
            name: position.name(labels),
            output: position.bracket(labels),
            position,
        };
        positions.iter().map(spec).collect()
    }
}

/// The graph of the legal transitions, each at `cost(from, to)`. The index past the last label is the
/// edge of the sentence.
pub(crate) fn label_graph(
    labels: &[LabelSpec],
    cost: impl Fn(usize, usize) -> Cost,
) -> Result<Graph> {
    let mut builder = Builder::new();
    let edge = labels.len();
    builder.add_state("<s>");
    let arc = |label: &LabelSpec| {
        let output = label
            .output
            .as_ref()
            .map_or(Label::EPSILON, |name| builder.output(name));
        (
            builder.input(&label.name),
            output,
            builder.add_state(&label.name),
        )
    };
    let arcs: Vec<(Label, Label, StateId)> = labels.iter().map(arc).collect();
    let position = |label: usize| {
        labels
            .get(label)
            .map_or(Position::OUTSIDE, |label| label.position)
    };
    for from in 0..=edge {
        let state = arcs.get(from).map_or(StateId(0), |arc| arc.2);
        for to in (0..=edge).filter(|&to| position(from).allows(position(to))) {
            match arcs.get(to) {
                Some(&(input, output, next)) => {
                    builder.add_arc(state, input, output, cost(from, to), next)
                }
                None => builder.set_final(state, cost(from, to)),
            }
        }
    }
    builder.build()
}
