//! The network in floats, and its forward pass over a few sentences.

use std::ops::Range;

use ndarray::{Array1, Array2};

use super::lessons::Token;
use crate::lexicon::network::{FEATURES, THIRDS, VECTOR, WIDTH};

/// How far to either side each layer after the first reads.
pub(super) const DISTANCES: [usize; 4] = [1, 2, 4, 1];

#[derive(Clone)]
pub(super) struct Linear {
    /// A row for each input.
    pub weights: Array2<f32>,
    pub biases: Array1<f32>,
}

impl Linear {
    pub fn random(inputs: usize, outputs: usize, size: f32, chance: &mut fastrand::Rng) -> Linear {
        let limit = size * (3.0 / inputs as f32).sqrt();
        let weights =
            Array2::from_shape_simple_fn((inputs, outputs), || limit * (2.0 * chance.f32() - 1.0));
        Linear {
            weights,
            biases: Array1::zeros(outputs),
        }
    }

    fn apply(&self, inputs: &Array2<f32>) -> Array2<f32> {
        product(inputs.view(), self.weights.view()) + &self.biases
    }
}

pub(super) struct Weights {
    pub rows: Vec<[f32; VECTOR]>,
    /// The first layer, one for each of the [`DISTANCES`], and the last, which scores tags and then positions.
    pub layers: Vec<Linear>,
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

/// All that the network works out for a batch.
pub(super) struct Forward {
    pub batch: Batch,
    /// By layer.
    pub inputs: Vec<Array2<f32>>,
    pub outputs: Vec<Array2<f32>>,
}

impl Forward {
    pub fn new(weights: &Weights, batch: Batch) -> Forward {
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
        let mut forward = Forward {
            batch,
            inputs: Vec::new(),
            outputs: Vec::new(),
        };
        let mut channels = forward.apply(weights, words).mapv(|output| output.max(0.0));
        for distance in DISTANCES {
            let gathered = forward.gather(&channels, distance);
            channels.zip_mut_with(forward.apply(weights, gathered), |channel, output| {
                *channel += output.max(0.0)
            });
        }
        forward.apply(weights, channels);
        forward
    }

    /// Runs the next layer.
    fn apply(&mut self, weights: &Weights, inputs: Array2<f32>) -> &Array2<f32> {
        let layer = self.inputs.len();
        self.outputs.push(weights.layers[layer].apply(&inputs));
        self.inputs.push(inputs);
        &self.outputs[layer]
    }

    fn gather(&self, channels: &Array2<f32>, distance: usize) -> Array2<f32> {
        let mut gathered = Array2::zeros(channels.dim());
        let channels = rows::<WIDTH>(channels);
        for (token, row) in rows_mut::<WIDTH>(&mut gathered).iter_mut().enumerate() {
            for (side, third) in THIRDS.into_iter().enumerate() {
                if let Some(other) = self.batch.neighbour(token, side, distance) {
                    row[third.clone()].copy_from_slice(&channels[other][third]);
                }
            }
        }
        gathered
    }

    /// The scores of tags, and then of positions, with a row for each token.
    pub fn scores(&self) -> &Array2<f32> {
        &self.outputs[self.outputs.len() - 1]
    }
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
