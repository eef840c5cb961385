//! Training: the lessons are dealt into batches, disturbed, and learned from, pass after pass.
//!
//! A step is cut into the same batches on any number of cores, and their gradients are added in order. So
//! the number of cores does not change the model.

use ndarray::Array2;
use rayon::prelude::*;

use super::floats::{Batch, Forward, Linear, Weights};
use super::gradient::Gradient;
use super::lessons::{Lessons, tag_number};
use super::optimizer::Optimizer;
use super::shape::{Mix, STACKS, TRUNK, Task};
use super::vocabulary::{Case, Vocabulary};
use crate::compile::Pass;
use crate::compile::declaration::Listener;

/// The share of training over which the rate rises from zero. It then falls to zero again.
const WARM_UP: f32 = 0.02;
const BATCH_TOKENS: usize = 320;
const MOST_BATCHES_IN_STEP: usize = 16;
/// Smaller lessons get smaller steps, to have about this many in a pass.
const STEPS_IN_PASS: usize = 150;
/// With fewer tokens than this, a quarter of each vector is dropped.
const FEW_TOKENS: usize = 1_000_000;
/// How often a pass takes a gold sentence, if there is model-labelled text too.
const GOLD_REPEATS: usize = 2;
const SAMPLE_BATCHES: usize = 200;

/// How to train.
#[derive(Clone)]
pub(super) struct Schedule {
    pub passes: usize,
    pub seed: u64,
    pub on_pass: Listener,
    /// Whether the rows and the trunk learn too, or only the branches.
    pub trunk_learns: bool,
    /// The fewest tokens in a step.
    pub least_step: usize,
    /// The highest share of the optimizer's rates.
    pub rate: f32,
}

impl Schedule {
    pub fn new(passes: usize, seed: u64, on_pass: Listener) -> Schedule {
        Schedule {
            passes,
            seed,
            on_pass,
            trunk_learns: true,
            least_step: 1,
            rate: 1.0,
        }
    }
}

/// The weights, and what they make of a sample of the lessons. Each stack starts with the layers that `known` has for it.
pub(super) fn train(
    options: &Schedule,
    lessons: &Lessons,
    vocabulary: &Vocabulary,
    known: Vec<Vec<Linear>>,
) -> (Weights, Vec<Forward>) {
    let mut chance = fastrand::Rng::with_seed(options.seed);
    let mut weights = first_weights(lessons, vocabulary, known, &mut chance);
    let mut optimizer = Optimizer::new(&weights);
    let repeats = if lessons.gold < lessons.sentences.len() {
        GOLD_REPEATS - 1
    } else {
        0
    };
    let mut order: Vec<usize> = (0..lessons.sentences.len())
        .chain((0..repeats).flat_map(|_| 0..lessons.gold))
        .collect();
    let step_tokens = (lessons.tokens.len() / STEPS_IN_PASS)
        .clamp(options.least_step, MOST_BATCHES_IN_STEP * BATCH_TOKENS);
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
            let gradients = seeded
                .par_iter()
                .map(|&(sentences, seed)| {
                    let chance = &mut fastrand::Rng::with_seed(seed);
                    Gradient::new(
                        &weights,
                        dealer.disturbed(sentences, chance),
                        lessons,
                        options.trunk_learns,
                        chance,
                    )
                })
                .collect();
            let done = (pass as f32 + (step as f32 + 0.5) / count as f32) / options.passes as f32;
            optimizer.step(
                &mut weights,
                gradients,
                options.rate * (done / WARM_UP).min(1.0 - done),
            );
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
    mut stacks: Vec<Vec<Linear>>,
    chance: &mut fastrand::Rng,
) -> Weights {
    let mut rows = vocabulary.first_rows.clone();
    if stacks.is_empty() {
        let first_hashed = rows.len() - vocabulary.hashed;
        for number in rows[first_hashed..].as_flattened_mut() {
            *number = 0.1 * (chance.f32() - 0.5);
        }
    }
    stacks.resize(STACKS.len(), Vec::new());
    for (index, (layers, stack)) in stacks.iter_mut().zip(&STACKS).enumerate() {
        let labels: usize = stack.tasks.iter().map(|&task| lessons.count(task)).sum();
        if index != TRUNK && labels == 0 {
            layers.clear();
            continue;
        }
        let is_missing = |mix: &&Mix| layers.is_empty() || **mix == Mix::Scores;
        let missing = Vec::from_iter(stack.mixes.iter().filter(is_missing));
        layers.extend(
            missing
                .into_iter()
                .map(|&mix| Linear::random(mix, labels, chance)),
        );
    }
    let tag_rows = Array2::zeros((
        3 * tag_number(lessons.count(Task::Tags)) as usize,
        lessons.count(Task::Chunks),
    ));
    Weights {
        rows,
        stacks,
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
            11..13 => Case::Upper,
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
