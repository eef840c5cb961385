//! The network in floats, and its forward pass over a few sentences.

use std::ops::Range;

use ndarray::{Array1, Array2};

use super::lessons::Token;
use super::scans;
use super::shape::{Mix, TRUNK};
use crate::lexicon::network::{FEATURES, THIRDS, VECTOR, WIDTH};

#[derive(Clone)]
pub(super) struct Linear {
    pub mix: Mix,
    /// A row for each input.
    pub weights: Array2<f32>,
    pub biases: Array1<f32>,
}

impl Linear {
    /// A layer as training starts. Only the last needs to be told its number of `labels`.
    pub fn random(mix: Mix, labels: usize, chance: &mut fastrand::Rng) -> Linear {
        let (inputs, outputs, size) = match mix {
            Mix::Words => (3 * VECTOR, WIDTH, 1.5),
            Mix::Shift(_) | Mix::Scan => (WIDTH, WIDTH, 0.7),
            Mix::Scores => (WIDTH, labels, 0.5),
        };
        let limit = size * (3.0 / inputs as f32).sqrt();
        let weights =
            Array2::from_shape_simple_fn((inputs, outputs), || limit * (2.0 * chance.f32() - 1.0));
        let biases = if mix == Mix::Scan {
            scans::first_biases()
        } else {
            Array1::zeros(outputs)
        };
        Linear {
            mix,
            weights,
            biases,
        }
    }

    fn apply(&self, inputs: &Array2<f32>) -> Array2<f32> {
        product(inputs.view(), self.weights.view()) + &self.biases
    }
}

pub(super) struct Weights {
    pub rows: Vec<[f32; VECTOR]>,
    /// The layers of each of the [stacks](super::shape::STACKS). A branch that has nothing to learn has none.
    pub stacks: Vec<Vec<Linear>>,
    /// Three rows for each tag number, to add to the scores of positions.
    pub tag_rows: Array2<f32>,
}

/// Sentences end to end, as one pass sees them.
#[derive(Default)]
pub(super) struct Batch {
    pub tokens: Vec<Token>,
    pub rows: Vec<[u32; FEATURES]>,
    /// For each token, the tokens of its sentence.
    pub sentences: Vec<Range<usize>>,
    /// For each token, a bit for each number of its vector that is dropped.
    pub dropped: Vec<u64>,
    /// What the other numbers are multiplied by, to make up for those.
    pub gain: f32,
}

impl Batch {
    /// The token that `token` reads on `side` 0, 1 or 2, if its sentence reaches so far.
    pub fn neighbour(&self, token: usize, side: usize, distance: usize) -> Option<usize> {
        (token + side * distance)
            .checked_sub(distance)
            .filter(|other| self.sentences[token].contains(other))
    }

    pub fn drop_out(&self, token: usize, vector: &mut [f32; VECTOR]) {
        for (at, number) in vector.iter_mut().enumerate() {
            *number *= self.gain * (!self.dropped[token] >> at & 1) as f32;
        }
    }
}

/// The rows of a matrix that is `N` wide.
pub(super) fn rows<const N: usize>(matrix: &Array2<f32>) -> &[[f32; N]] {
    matrix
        .as_slice()
        .expect("matrices are laid out by rows")
        .as_chunks()
        .0
}

pub(super) fn rows_mut<const N: usize>(matrix: &mut Array2<f32>) -> &mut [[f32; N]] {
    matrix
        .as_slice_mut()
        .expect("matrices are laid out by rows")
        .as_chunks_mut()
        .0
}

/// What one layer works out for a batch.
pub(super) struct Trace {
    pub inputs: Array2<f32>,
    pub outputs: Array2<f32>,
    /// For a scan, the states that each token was handed.
    pub handed: scans::Handed,
}

/// All that the network works out for a batch.
pub(super) struct Forward {
    pub batch: Batch,
    /// By stack and layer.
    pub stacks: Vec<Vec<Trace>>,
}

impl Forward {
    pub fn new(weights: &Weights, batch: Batch) -> Forward {
        let mut channels = words(weights, &batch);
        let mut stacks = vec![run(&weights.stacks[TRUNK], &batch, &mut channels)];
        for branch in &weights.stacks[TRUNK + 1..] {
            stacks.push(run(branch, &batch, &mut channels.clone()));
        }
        Forward { batch, stacks }
    }

    /// The scores of the labels of `branch`, with a row for each token.
    pub fn scores(&self, branch: usize) -> &Array2<f32> {
        &self.stacks[branch][self.stacks[branch].len() - 1].outputs
    }
}

/// For each token, the vectors of the word before it, its own and the next.
fn words(weights: &Weights, batch: &Batch) -> Array2<f32> {
    let tokens = batch.tokens.len();
    let mut vectors = vec![[0.0; VECTOR]; tokens];
    for (token, vector) in vectors.iter_mut().enumerate() {
        for &row in &batch.rows[token] {
            add(vector, &weights.rows[row as usize]);
        }
        batch.drop_out(token, vector);
    }
    let mut words = Array2::zeros((tokens, 3 * VECTOR));
    for (at, vector) in rows_mut(&mut words).iter_mut().enumerate() {
        if let Some(other) = batch.neighbour(at / 3, at % 3, 1) {
            *vector = vectors[other];
        }
    }
    words
}

fn run(layers: &[Linear], batch: &Batch, channels: &mut Array2<f32>) -> Vec<Trace> {
    let trace = |layer: &Linear| {
        let inputs = match layer.mix {
            Mix::Shift(distance) => gather(channels, batch, distance),
            Mix::Scan => channels.clone(),
            Mix::Words | Mix::Scores => std::mem::take(channels),
        };
        let outputs = layer.apply(&inputs);
        let mut handed = scans::Handed::default();
        match layer.mix {
            Mix::Words => *channels = outputs.mapv(|output| output.max(0.0)),
            Mix::Shift(_) => {
                channels.zip_mut_with(&outputs, |channel, output| *channel += output.max(0.0))
            }
            Mix::Scan => {
                handed = scans::forward(&batch.sentences, rows(&outputs), rows_mut(channels))
            }
            Mix::Scores => {}
        }
        Trace {
            inputs,
            outputs,
            handed,
        }
    };
    layers.iter().map(trace).collect()
}

fn gather(channels: &Array2<f32>, batch: &Batch, distance: usize) -> Array2<f32> {
    let mut gathered = Array2::zeros(channels.dim());
    let channels = rows::<WIDTH>(channels);
    for (token, row) in rows_mut::<WIDTH>(&mut gathered).iter_mut().enumerate() {
        for (side, third) in THIRDS.into_iter().enumerate() {
            if let Some(other) = batch.neighbour(token, side, distance) {
                row[third.clone()].copy_from_slice(&channels[other][third]);
            }
        }
    }
    gathered
}

pub(super) fn add(sums: &mut [f32], more: &[f32]) {
    for (sum, more) in sums.iter_mut().zip(more) {
        *sum += more;
    }
}

/// The product, laid out by rows whatever its factors are.
pub(super) fn product(a: ndarray::ArrayView2<f32>, b: ndarray::ArrayView2<f32>) -> Array2<f32> {
    let mut product = Array2::zeros((a.nrows(), b.ncols()));
    ndarray::linalg::general_mat_mul(1.0, &a, &b, 0.0, &mut product);
    product
}
