//! The gradient of the cross-entropy between a network's probabilities and the lessons'.

use ndarray::{Array2, Axis};

use super::floats::{Batch, Forward, Linear, Trace, Weights, add, product, rows, rows_mut};
use super::lessons::{Lessons, Target, tag_number};
use super::scans;
use super::shape::{Mix, STACKS, TAGS_AND_CHUNKS, TRUNK, Task};
use crate::lexicon::network::{FEATURES, THIRDS, VECTOR, WIDTH};
use crate::lexicon::{NO_TAG, TagId, UNKNOWN_TAG};

/// The share of sentences whose chunks are learned from the right tags, and not from the network's own.
const GIVEN_TAGS: f32 = 0.5;
/// The share of those tags that are hidden, as a tag that the model does not know is.
const UNKNOWN_TAGS: f32 = 0.01;

pub(super) struct Gradient {
    /// Each token's rows, and the gradient of all of them.
    pub rows: Vec<([u32; FEATURES], [f32; VECTOR])>,
    /// By stack and layer. A stack that does not learn has none.
    pub stacks: Vec<Vec<Linear>>,
    pub tag_rows: Array2<f32>,
}

/// Turns `scores` into the gradient of their loss against `target`.
pub(super) fn to_errors(scores: &mut [f32], target: Target) {
    if target.best().is_none() {
        return scores.fill(0.0);
    }
    let highest = scores.iter().copied().fold(f32::MIN, f32::max);
    for score in &mut *scores {
        // Tiny numbers would be slow to multiply, and change nothing.
        *score = if *score < highest - 12.0 {
            0.0
        } else {
            (*score - highest).exp()
        };
    }
    let scale = 1.0 / scores.iter().sum::<f32>();
    for score in &mut *scores {
        *score *= scale;
    }
    for (label, probability) in target.0 {
        scores[usize::from(label)] -= probability;
    }
}

/// The tags that the chunks are to be found from.
fn chosen_tags(forward: &Forward, lessons: &Lessons, chance: &mut fastrand::Rng) -> Vec<TagId> {
    let batch = &forward.batch;
    let mut is_given = false;
    let mut is_alternative = false;
    let mut tags = Vec::new();
    for (at, (token, scores)) in batch
        .tokens
        .iter()
        .zip(forward.scores(TAGS_AND_CHUNKS).rows())
        .enumerate()
    {
        if batch.sentences[at].start == at {
            is_given = chance.f32() < GIVEN_TAGS;
            is_alternative = is_given && chance.bool();
        }
        let alternative = is_alternative
            .then(|| lessons.alternatives.get(&token.word).copied())
            .flatten();
        let given = token.target(Task::Tags).best().filter(|_| is_given);
        let own =
            || (0..lessons.count(Task::Tags)).max_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        let tag = alternative
            .or(given.or_else(own).map(tag_number))
            .unwrap_or(NO_TAG);
        tags.push(if is_given && chance.f32() < UNKNOWN_TAGS {
            UNKNOWN_TAG
        } else {
            tag
        });
    }
    tags
}

impl Gradient {
    pub fn new(
        weights: &Weights,
        batch: Batch,
        lessons: &Lessons,
        trunk_learns: bool,
        chance: &mut fastrand::Rng,
    ) -> Gradient {
        let forward = Forward::new(weights, batch);
        let batch = &forward.batch;
        let mut gradient = Gradient {
            rows: Vec::new(),
            stacks: vec![Vec::new(); STACKS.len()],
            tag_rows: Array2::zeros(weights.tag_rows.dim()),
        };
        let mut of_trunk = Array2::zeros((batch.tokens.len(), WIDTH));
        for branch in (TRUNK + 1..STACKS.len()).filter(|&branch| !weights.stacks[branch].is_empty())
        {
            let mut flowing = match branch {
                TAGS_AND_CHUNKS => gradient.errors_with_tags(weights, &forward, lessons, chance),
                _ => errors(forward.scores(branch).clone(), branch, batch, lessons),
            };
            gradient.stacks[branch] = back(
                &weights.stacks[branch],
                &forward.stacks[branch],
                batch,
                &mut flowing,
            );
            of_trunk.scaled_add(STACKS[branch].pull, &flowing);
        }
        if trunk_learns {
            gradient.stacks[TRUNK] = back(
                &weights.stacks[TRUNK],
                &forward.stacks[TRUNK],
                batch,
                &mut of_trunk,
            );
            gradient.rows = of_rows(&of_trunk, batch);
        }
        gradient
    }

    /// The gradient of the scores of tags and chunks. That of the tags' rows is kept on the way.
    fn errors_with_tags(
        &mut self,
        weights: &Weights,
        forward: &Forward,
        lessons: &Lessons,
        chance: &mut fastrand::Rng,
    ) -> Array2<f32> {
        let tags = chosen_tags(forward, lessons, chance);
        let tag_rows = |token: usize| {
            let tag_at = |side| {
                forward
                    .batch
                    .neighbour(token, side, 1)
                    .map_or(NO_TAG, |other| tags[other])
            };
            [0, 1, 2].map(|side| 3 * tag_at(side) as usize + side)
        };
        let first = lessons.count(Task::Tags);
        let mut scores = forward.scores(TAGS_AND_CHUNKS).clone();
        for (token, scores) in scores.rows_mut().into_iter().enumerate() {
            let mut of_chunks = scores.split_at(Axis(0), first).1;
            for row in tag_rows(token) {
                of_chunks += &weights.tag_rows.row(row);
            }
        }
        let errors = errors(scores, TAGS_AND_CHUNKS, &forward.batch, lessons);
        for (token, errors) in errors.rows().into_iter().enumerate() {
            for row in tag_rows(token) {
                self.tag_rows
                    .row_mut(row)
                    .scaled_add(1.0, &errors.split_at(Axis(0), first).1);
            }
        }
        errors
    }
}

/// The gradient of the `scores` of `branch`.
fn errors(mut scores: Array2<f32>, branch: usize, batch: &Batch, lessons: &Lessons) -> Array2<f32> {
    for (token, scores) in batch.tokens.iter().zip(scores.rows_mut()) {
        let mut rest = scores.into_slice().unwrap_or_default();
        for &task in STACKS[branch].tasks {
            let own;
            (own, rest) = rest.split_at_mut(lessons.count(task));
            to_errors(own, token.target(task));
        }
    }
    scores
}

/// The gradient of each of `layers`. `flowing` is that of what they give, and becomes that of what they are given.
fn back(
    layers: &[Linear],
    traces: &[Trace],
    batch: &Batch,
    flowing: &mut Array2<f32>,
) -> Vec<Linear> {
    let mut gradients = Vec::new();
    for (layer, trace) in layers.iter().zip(traces).rev() {
        let outputs = match layer.mix {
            Mix::Words | Mix::Shift(_) => where_active(flowing, &trace.outputs),
            Mix::Scan => scans::backward(
                &batch.sentences,
                rows(&trace.outputs),
                &trace.handed,
                rows(flowing),
            )
            .into(),
            Mix::Scores => std::mem::take(flowing),
        };
        gradients.push(Linear {
            mix: layer.mix,
            weights: product(trace.inputs.t(), outputs.view()),
            biases: outputs.sum_axis(Axis(0)),
        });
        let inputs = product(outputs.view(), layer.weights.t());
        match layer.mix {
            Mix::Words | Mix::Scores => *flowing = inputs,
            Mix::Shift(distance) => scatter(&inputs, batch, distance, flowing),
            Mix::Scan => *flowing += &inputs,
        }
    }
    gradients.reverse();
    gradients
}

/// Each token's rows with their gradient, from that of the three `words` that each token reads.
fn of_rows(words: &Array2<f32>, batch: &Batch) -> Vec<([u32; FEATURES], [f32; VECTOR])> {
    let mut all = Vec::from_iter(batch.rows.iter().map(|&rows| (rows, [0.0; VECTOR])));
    for (at, vector) in rows::<VECTOR>(words).iter().enumerate() {
        if let Some(other) = batch.neighbour(at / 3, at % 3, 1) {
            add(&mut all[other].1, vector);
        }
    }
    for (token, (_, vector)) in all.iter_mut().enumerate() {
        batch.drop_out(token, vector);
    }
    all
}

fn where_active(gradient: &Array2<f32>, outputs: &Array2<f32>) -> Array2<f32> {
    let mut active = gradient.clone();
    active.zip_mut_with(outputs, |gradient, &output| {
        *gradient = if output > 0.0 { *gradient } else { 0.0 }
    });
    active
}

/// Adds each third of `gathered` to the token that it was read from.
fn scatter(gathered: &Array2<f32>, batch: &Batch, distance: usize, channels: &mut Array2<f32>) {
    let channels = rows_mut::<WIDTH>(channels);
    for (token, row) in rows::<WIDTH>(gathered).iter().enumerate() {
        for (side, third) in THIRDS.into_iter().enumerate() {
            if let Some(other) = batch.neighbour(token, side, distance) {
                add(&mut channels[other][third.clone()], &row[third]);
            }
        }
    }
}
