//! The gradient of the cross-entropy between a network's probabilities and the lessons'.

use ndarray::{Array2, Axis};

use super::floats::{Batch, DISTANCES, Forward, Linear, Weights, add, product, rows, rows_mut};
use super::lessons::{Lessons, Target, tag_number};
use crate::lexicon::network::{FEATURES, THIRDS, VECTOR, WIDTH};
use crate::lexicon::{NO_TAG, TagId, UNKNOWN_TAG};

/// The share of sentences whose chunks are learned from the right tags, and not from the network's own.
const GIVEN_TAGS: f32 = 0.5;
/// The share of those tags that are hidden, as a tag that the model does not know is.
const UNKNOWN_TAGS: f32 = 0.01;

pub(super) struct Gradient {
    /// Each token's rows, and the gradient of all of them.
    pub rows: Vec<([u32; FEATURES], [f32; VECTOR])>,
    pub layers: Vec<Linear>,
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
    for (at, (token, scores)) in batch.tokens.iter().zip(forward.scores().rows()).enumerate() {
        if batch.sentences[at].start == at {
            is_given = chance.f32() < GIVEN_TAGS;
            is_alternative = is_given && chance.bool();
        }
        let alternative = is_alternative
            .then(|| lessons.alternatives.get(&token.word).copied())
            .flatten();
        let given = token.tag.best().filter(|_| is_given);
        let own = || (0..lessons.tags).max_by(|&a, &b| scores[a].total_cmp(&scores[b]));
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
        chance: &mut fastrand::Rng,
    ) -> Gradient {
        let forward = Forward::new(weights, batch);
        let tag_rows = Array2::zeros(weights.tag_rows.dim());
        let mut gradient = Gradient {
            rows: Vec::new(),
            layers: Vec::new(),
            tag_rows,
        };
        let errors = gradient.errors(weights, &forward, lessons, chance);
        let mut channels = gradient.back(weights, &forward, &errors);
        for (layer, distance) in DISTANCES.into_iter().enumerate().rev() {
            let gathered = gradient.back(
                weights,
                &forward,
                &where_active(&channels, &forward.outputs[layer + 1]),
            );
            scatter(&gathered, &forward.batch, distance, &mut channels);
        }
        let words = gradient.back(
            weights,
            &forward,
            &where_active(&channels, &forward.outputs[0]),
        );
        gradient.layers.reverse();

        gradient.rows = forward
            .batch
            .rows
            .iter()
            .map(|&rows| (rows, [0.0; VECTOR]))
            .collect();
        for (at, vector) in rows::<VECTOR>(&words).iter().enumerate() {
            if let Some(other) = forward.batch.neighbour(at / 3, at % 3, 1) {
                add(&mut gradient.rows[other].1, vector);
            }
        }
        for (token, (_, vector)) in gradient.rows.iter_mut().enumerate() {
            forward.batch.drop_out(token, vector);
        }
        gradient
    }

    /// The gradient of the last layer's scores. That of the tags' rows is kept on the way.
    fn errors(
        &mut self,
        weights: &Weights,
        forward: &Forward,
        lessons: &Lessons,
        chance: &mut fastrand::Rng,
    ) -> Array2<f32> {
        let tags = chosen_tags(forward, lessons, chance);
        let mut errors = forward.scores().clone();
        for (token, scores) in errors.rows_mut().into_iter().enumerate() {
            let (tag_scores, mut position_scores) = scores.split_at(Axis(0), lessons.tags);
            let tag_at = |side| {
                forward
                    .batch
                    .neighbour(token, side, 1)
                    .map_or(NO_TAG, |other| tags[other])
            };
            let tag_rows = [0, 1, 2].map(|side| 3 * tag_at(side) as usize + side);
            for row in tag_rows {
                position_scores += &weights.tag_rows.row(row);
            }
            let lesson = forward.batch.tokens[token];
            to_errors(tag_scores.into_slice().unwrap_or_default(), lesson.tag);
            to_errors(
                position_scores.as_slice_mut().unwrap_or_default(),
                lesson.position,
            );
            for row in tag_rows {
                self.tag_rows.row_mut(row).scaled_add(1.0, &position_scores);
            }
        }
        errors
    }

    /// Goes back through one more layer, from the gradient of its outputs to that of its inputs.
    fn back(&mut self, weights: &Weights, forward: &Forward, outputs: &Array2<f32>) -> Array2<f32> {
        let layer = weights.layers.len() - 1 - self.layers.len();
        let own = Linear {
            weights: product(forward.inputs[layer].t(), outputs.view()),
            biases: outputs.sum_axis(Axis(0)),
        };
        self.layers.push(own);
        product(outputs.view(), weights.layers[layer].weights.t())
    }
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
