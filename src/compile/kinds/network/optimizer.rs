//! How gradients move the weights.
//!
//! The hidden layers take steps that are equally long in every direction (Jordan and others, "Muon: An optimizer
//! for hidden layers in neural networks"). All else follows Adam (Kingma and Ba, "Adam: A Method for Stochastic
//! Optimization").

use ndarray::{Array, Array2, Dimension, Ix1, Ix2, Zip};

use super::floats::{Linear, Weights, add, product};
use super::gradient::Gradient;
use super::shape::Mix;
use crate::lexicon::network::VECTOR;
use rayon::prelude::*;

const RATE: f32 = 3e-3;
const ROW_RATE: f32 = 1.5e-2;
const HIDDEN_RATE: f32 = 1e-2;
const WEIGHT_DECAY: f32 = 0.03;
const MOMENTUM: f32 = 0.95;

/// Running means of each weight's gradient, and of its square.
type Moments<D> = Array<(f32, f32), D>;

pub(super) struct Optimizer {
    steps: i32,
    /// By stack and layer, of the weights and of the biases. A hidden layer's weights have just a momentum.
    stacks: Vec<Vec<(Moments<Ix2>, Moments<Ix1>)>>,
    tag_rows: Moments<Ix2>,
    /// A row changes only when it is used. It has a mean square for all its numbers, and that mean's weight.
    rows: Vec<(f32, f32)>,
    /// For each row, 0 or one more than its place among those of this step.
    places: Vec<usize>,
}

impl Optimizer {
    pub fn new(weights: &Weights) -> Optimizer {
        let moments = |layer: &Linear| {
            (
                Array::default(layer.weights.dim()),
                Array::default(layer.biases.dim()),
            )
        };
        Optimizer {
            steps: 0,
            stacks: weights
                .stacks
                .iter()
                .map(|layers| layers.iter().map(moments).collect())
                .collect(),
            tag_rows: Array::default(weights.tag_rows.dim()),
            rows: vec![(0.0, 0.0); weights.rows.len()],
            places: vec![0; weights.rows.len()],
        }
    }

    /// Moves `weights` against the sum of `gradients`, at this `share` of the full rate.
    pub fn step(&mut self, weights: &mut Weights, gradients: Vec<Gradient>, share: f32) {
        self.step_rows(&mut weights.rows, &gradients, share * ROW_RATE);
        let mut gradients = gradients.into_iter();
        let Some(mut sum) = gradients.next() else {
            return;
        };
        for gradient in gradients {
            sum.tag_rows += &gradient.tag_rows;
            for (sum, layer) in sum
                .stacks
                .iter_mut()
                .flatten()
                .zip(gradient.stacks.iter().flatten())
            {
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
        let (mut hidden, mut directions) = (Vec::new(), Vec::new());
        for ((layers, gradients), moments) in weights
            .stacks
            .iter_mut()
            .zip(&sum.stacks)
            .zip(&mut self.stacks)
        {
            for ((layer, gradient), (of_weights, of_biases)) in
                layers.iter_mut().zip(gradients).zip(moments)
            {
                step_all(&mut layer.biases, &gradient.biases, of_biases, rate);
                if layer.mix == Mix::Scores {
                    step_all(&mut layer.weights, &gradient.weights, of_weights, rate);
                } else {
                    directions.push(direction(&gradient.weights, of_weights));
                    hidden.push(&mut layer.weights);
                }
            }
        }
        for (weights, step) in hidden
            .into_iter()
            .zip(directions.par_iter().map(evened).collect::<Vec<_>>())
        {
            *weights *= 1.0 - share * HIDDEN_RATE * WEIGHT_DECAY;
            weights.scaled_add(-share * HIDDEN_RATE, &step);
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

/// Where `gradient` points once it is added to the momentum.
fn direction(gradient: &Array2<f32>, moments: &mut Moments<Ix2>) -> Array2<f32> {
    Zip::from(gradient)
        .and(moments)
        .map_collect(|&gradient, (momentum, _)| {
            // The small term keeps it from fading into numbers that are slow to multiply.
            *momentum = MOMENTUM * *momentum + gradient + 1e-6;
            *momentum * MOMENTUM + gradient
        })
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

/// `matrix` with its singular values all brought near to one, by Newton and Schulz's iteration.
fn evened(matrix: &Array2<f32>) -> Array2<f32> {
    let length = matrix
        .fold(1e-12, |sum, number| sum + number * number)
        .sqrt();
    let mut matrix = matrix / length;
    for _ in 0..5 {
        let square = product(matrix.t(), matrix.view());
        let mut factor = product(square.view(), square.view()) * 2.0315;
        factor.scaled_add(-4.775, &square);
        factor.diag_mut().mapv_inplace(|number| number + 3.4445);
        matrix = product(matrix.view(), factor.view());
    }
    matrix
}
