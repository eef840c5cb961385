//! Training by Adam (Kingma and Ba, "Adam: A Method for Stochastic Optimization").
//!
//! A step is cut into the same batches on any number of cores, and their gradients are added in order. So
//! the number of cores does not change the model.

use ndarray::{Array, Array2, Dimension, Zip};

use super::Network;
use super::floats::{Batch, DISTANCES, Forward, Linear, Weights, add};
use super::gradient::Gradient;
use super::lessons::{Lessons, tag_number};
use super::vocabulary::{Case, Vocabulary};
use crate::compile::Pass;
use crate::lexicon::network::{VECTOR, WIDTH};

const RATE: f32 = 3e-3;
const ROW_RATE: f32 = 1e-2;
const WEIGHT_DECAY: f32 = 0.03;
/// The share of training over which the rate rises from zero. It then falls to zero again.
const WARM_UP: f32 = 0.02;
const BATCH_TOKENS: usize = 320;
const MOST_BATCHES_IN_STEP: usize = 8;
/// Smaller lessons get smaller steps, to have about this many in a pass.
const STEPS_IN_PASS: usize = 150;
/// With fewer tokens than this, a quarter of each vector is dropped.
const FEW_TOKENS: usize = 1_000_000;
/// How often a pass takes a gold sentence, if there is model-labelled text too.
const GOLD_REPEATS: usize = 2;
const SAMPLE_BATCHES: usize = 200;

/// The weights, and what they make of a sample of the lessons.
pub(super) fn train(
    options: &Network,
    lessons: &Lessons,
    vocabulary: &Vocabulary,
) -> (Weights, Vec<Forward>) {
    let mut chance = fastrand::Rng::with_seed(options.seed);
    let mut weights = first_weights(lessons, vocabulary, &mut chance);
    let mut adam = Adam::new(&weights);
    let repeats = if lessons.gold < lessons.sentences.len() {
        GOLD_REPEATS - 1
    } else {
        0
    };
    let mut order: Vec<usize> = (0..lessons.sentences.len())
        .chain((0..repeats).flat_map(|_| 0..lessons.gold))
        .collect();
    let step_tokens =
        (lessons.tokens.len() / STEPS_IN_PASS).clamp(1, MOST_BATCHES_IN_STEP * BATCH_TOKENS);
    let dealer = Dealer {
        lessons,
        vocabulary,
    };
    for pass in 0..options.passes {
        chance.shuffle(&mut order);
        let batches = dealer.cut(&order, step_tokens.min(BATCH_TOKENS));
        let steps = batches.chunks(step_tokens.div_ceil(BATCH_TOKENS));
        let count = steps.len();
        for (step, batches) in steps.enumerate() {
            let seeded: Vec<(&[usize], u64)> = batches
                .iter()
                .map(|&batch| (batch, chance.u64(..)))
                .collect();
            let gradients = crate::pipeline::map_on_every_core(&seeded, |&(sentences, seed)| {
                let chance = &mut fastrand::Rng::with_seed(seed);
                Gradient::new(
                    &weights,
                    dealer.disturbed(sentences, chance),
                    lessons,
                    chance,
                )
            });
            let done = (pass as f32 + (step as f32 + 0.5) / count as f32) / options.passes as f32;
            adam.step(&mut weights, gradients, (done / WARM_UP).min(1.0 - done));
        }
        if let Some(listener) = &options.on_pass {
            listener(Pass {
                stage: "network",
                number: pass + 1,
                done: pass + 1,
                total: options.passes,
                dev_score: None,
            });
        }
    }
    let batches = dealer
        .cut(&order, BATCH_TOKENS)
        .into_iter()
        .take(SAMPLE_BATCHES);
    let sample = batches
        .map(|sentences| Forward::new(&weights, dealer.batch(sentences, || Case::Same)))
        .collect();
    (weights, sample)
}

fn first_weights(
    lessons: &Lessons,
    vocabulary: &Vocabulary,
    chance: &mut fastrand::Rng,
) -> Weights {
    let mut rows = vocabulary.first_rows.clone();
    let first_hashed = rows.len() - vocabulary.hashed;
    for number in rows[first_hashed..].as_flattened_mut() {
        *number = 0.1 * (chance.f32() - 0.5);
    }
    let mut layers = vec![Linear::random(3 * VECTOR, WIDTH, 1.5, chance)];
    layers.extend(DISTANCES.map(|_| Linear::random(WIDTH, WIDTH, 0.7, chance)));
    layers.push(Linear::random(
        WIDTH,
        lessons.tags + lessons.positions.len(),
        0.5,
        chance,
    ));
    let tag_rows = Array2::zeros((
        3 * tag_number(lessons.tags) as usize,
        lessons.positions.len(),
    ));
    Weights {
        rows,
        layers,
        tag_rows,
    }
}

/// Deals sentences into batches.
struct Dealer<'a> {
    lessons: &'a Lessons,
    vocabulary: &'a Vocabulary,
}

impl Dealer<'_> {
    /// `sentences` in runs that each have at least so many `tokens`, but for the last.
    fn cut<'s>(&self, sentences: &'s [usize], tokens: usize) -> Vec<&'s [usize]> {
        let mut held = 0;
        let is_full = |&sentence: &usize| {
            held += self.lessons.sentences[sentence].len();
            held >= tokens && std::mem::take(&mut held) > 0
        };
        sentences.split_inclusive(is_full).collect()
    }

    fn batch(&self, sentences: &[usize], mut case: impl FnMut() -> Case) -> Batch {
        let mut batch = Batch {
            gain: 1.0,
            ..Batch::default()
        };
        for &sentence in sentences {
            let tokens = &self.lessons.tokens[self.lessons.sentences[sentence].clone()];
            let place = batch.tokens.len()..batch.tokens.len() + tokens.len();
            let case = case() as usize;
            batch.tokens.extend(tokens);
            batch.rows.extend(
                tokens
                    .iter()
                    .map(|token| self.vocabulary.entries[token.word as usize].rows[case]),
            );
            batch.sentences.resize(place.end, place);
        }
        batch.dropped.resize(batch.tokens.len(), 0);
        batch
    }

    /// A batch with some of its letter case changed, and some of its words and numbers dropped.
    fn disturbed(&self, sentences: &[usize], chance: &mut fastrand::Rng) -> Batch {
        let mut batch = self.batch(sentences, || match chance.u8(0..100) {
            0..9 => Case::Lower,
            9..11 => Case::Title,
            11 => Case::Upper,
            _ => Case::Same,
        });
        for (token, rows) in batch.tokens.iter().zip(&mut batch.rows) {
            if chance.f32() < self.vocabulary.entries[token.word as usize].dropout {
                rows[0] = 0;
            }
        }
        if self.lessons.tokens.len() < FEW_TOKENS {
            batch.dropped.fill_with(|| chance.u64(..) & chance.u64(..));
            batch.gain = 4.0 / 3.0;
        }
        batch
    }
}

/// Running means of each weight's gradient, and of its square.
type Moments<D> = Array<(f32, f32), D>;

struct Adam {
    steps: i32,
    layers: Vec<(Moments<ndarray::Ix2>, Moments<ndarray::Ix1>)>,
    tag_rows: Moments<ndarray::Ix2>,
    /// A row changes only when it is used. It has a mean square for all its numbers, and that mean's weight.
    rows: Vec<(f32, f32)>,
    /// For each row, 0 or one more than its place among those of this step.
    places: Vec<usize>,
}

impl Adam {
    fn new(weights: &Weights) -> Adam {
        let moments = |layer: &Linear| {
            (
                Array::default(layer.weights.dim()),
                Array::default(layer.biases.dim()),
            )
        };
        Adam {
            steps: 0,
            layers: weights.layers.iter().map(moments).collect(),
            tag_rows: Array::default(weights.tag_rows.dim()),
            rows: vec![(0.0, 0.0); weights.rows.len()],
            places: vec![0; weights.rows.len()],
        }
    }

    /// Moves `weights` against the sum of `gradients`, at this `share` of the full rate.
    fn step(&mut self, weights: &mut Weights, gradients: Vec<Gradient>, share: f32) {
        self.step_rows(&mut weights.rows, &gradients, share * ROW_RATE);
        let mut gradients = gradients.into_iter();
        let Some(mut sum) = gradients.next() else {
            return;
        };
        for gradient in gradients {
            sum.tag_rows += &gradient.tag_rows;
            for (sum, layer) in sum.layers.iter_mut().zip(&gradient.layers) {
                sum.weights += &layer.weights;
                sum.biases += &layer.biases;
            }
        }
        self.steps += 1;
        let rate = share * RATE * (1.0 - 0.99_f32.powi(self.steps)).sqrt()
            / (1.0 - 0.9_f32.powi(self.steps));
        step_all(
            &mut weights.tag_rows,
            &sum.tag_rows,
            &mut self.tag_rows,
            rate,
        );
        for ((layer, gradient), moments) in weights
            .layers
            .iter_mut()
            .zip(&sum.layers)
            .zip(&mut self.layers)
        {
            step_all(&mut layer.weights, &gradient.weights, &mut moments.0, rate);
            step_all(&mut layer.biases, &gradient.biases, &mut moments.1, rate);
        }
    }

    fn step_rows(&mut self, rows: &mut [[f32; VECTOR]], gradients: &[Gradient], rate: f32) {
        let mut sums: Vec<(usize, [f32; VECTOR])> = Vec::new();
        for (used, gradient) in gradients.iter().flat_map(|gradient| &gradient.rows) {
            for row in used.map(|row| row as usize) {
                if self.places[row] == 0 {
                    sums.push((row, [0.0; VECTOR]));
                    self.places[row] = sums.len();
                }
                add(&mut sums[self.places[row] - 1].1, gradient);
            }
        }
        for (row, sum) in &sums {
            self.places[*row] = 0;
            let (square, weight) = &mut self.rows[*row];
            *square =
                0.99 * *square + ndarray::aview1(sum).dot(&ndarray::aview1(sum)) / VECTOR as f32;
            *weight = 0.99 * *weight + 1.0;
            // The floor keeps a rare word that is already right from taking a full step.
            let step = rate / ((*square / *weight).sqrt() + 0.01);
            for (number, gradient) in rows[*row].iter_mut().zip(sum) {
                *number -= step * gradient;
            }
        }
    }
}

fn step_all<D: Dimension>(
    weights: &mut Array<f32, D>,
    gradients: &Array<f32, D>,
    moments: &mut Moments<D>,
    rate: f32,
) {
    Zip::from(weights)
        .and(gradients)
        .and(moments)
        .for_each(|weight, &gradient, (mean, square)| {
            // The small terms keep these from fading into numbers that are slow to multiply.
            *mean = 0.9 * *mean + 0.1 * gradient + 1e-20;
            *square = 0.99 * *square + 0.01 * gradient * gradient + 1e-12;
            *weight -= rate * (*mean / square.sqrt() + WEIGHT_DECAY * *weight);
        });
}
