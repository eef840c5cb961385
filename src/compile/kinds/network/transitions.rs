//! The costs of one tag after another: what the network's scores, token by token, leave unsaid.
//!
//! They are fitted so that each tag is likely given its scores and its neighbours' tags (Besag, "Statistical
//! Analysis of Non-Lattice Data"). They also let a tag that is given guide the tags beside it.

use ndarray::Array2;

use super::floats::Forward;
use super::gradient::to_errors;
use super::shape::{TAGS_AND_CHUNKS, Task};
use crate::decode::ROW_STEP;
use crate::wfst::Cost;

const RATE: f32 = 0.04;
const PASSES: usize = 2;

/// The cost from one tag to another, where the index past the last is the edge of the sentence.
pub(super) fn fit(sample: &[Forward], tags: usize) -> impl Fn(usize, usize) -> Cost {
    let mut scores = Array2::<f32>::zeros((tags + 1, tags + 1));
    for forward in (0..PASSES).flat_map(|_| sample) {
        let batch = &forward.batch;
        for (token, own) in forward
            .scores(TAGS_AND_CHUNKS)
            .rows()
            .into_iter()
            .enumerate()
        {
            let tag_at = |side| {
                batch.neighbour(token, side, 1).map_or(Some(tags), |other| {
                    batch.tokens[other].target(Task::Tags).best()
                })
            };
            let (Some(before), Some(after)) = (tag_at(0), tag_at(2)) else {
                continue;
            };
            let mut errors: Vec<f32> = (0..tags)
                .map(|tag| own[tag] + scores[[before, tag]] + scores[[tag, after]])
                .collect();
            to_errors(&mut errors, batch.tokens[token].target(Task::Tags));
            for (tag, error) in errors.into_iter().enumerate() {
                scores[[before, tag]] -= RATE * error;
                scores[[tag, after]] -= RATE * error;
            }
        }
    }
    move |from, to| {
        Cost(Cost::new((-scores[[from, to]]).clamp(-16.0, 16.0).into()).0 / ROW_STEP * ROW_STEP)
    }
}
