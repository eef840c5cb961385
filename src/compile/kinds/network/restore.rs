//! From a network in integers back to floats, so that training can go on from it.

use ndarray::{Array1, Array2};

use super::floats::Linear;
use super::shape::{Mix, STACKS, TRUNK};
use crate::lexicon::network::{Layer, Matrix, Network, VECTOR, VECTOR_BITS, WIDTH};
use crate::vector::SCALE_BITS;

/// What one step of a word's vector is taken to be. The file does not say, and any size gives the same outputs.
const UNIT: f32 = 0.04;

pub(super) fn rows(network: &Network) -> Vec<[f32; VECTOR]> {
    let row = |(row, &step): (&[i8; VECTOR], &u8)| {
        row.map(|number| f32::from(number) * f32::from(step) * UNIT / (1 << VECTOR_BITS) as f32)
    };
    network.rows.iter().zip(&network.steps).map(row).collect()
}

/// The layers of each stack but the last ones, whose labels may differ. A branch that `network` lacks has none.
pub(super) fn stacks(network: &Network) -> Vec<Vec<Linear>> {
    let mut stacks = vec![Vec::new(); STACKS.len()];
    stacks[TRUNK] = [first(&network.first)]
        .into_iter()
        .chain(network.layers.iter().map(hidden))
        .collect();
    for (layers, stack) in stacks.iter_mut().zip(&STACKS).skip(TRUNK + 1) {
        let head = network.head_named(stack.tasks[0].name()).into_iter();
        layers.extend(
            head.flat_map(|head| &network.branches[head.branch].layers)
                .map(hidden),
        );
    }
    stacks
}

/// What one step of an output's sum of products adds to it, and its bias.
fn step_and_bias(matrix: &Matrix, output: usize) -> (f32, f32) {
    let scaling = matrix.scalings[output];
    let step = f32::from(scaling.scale) / (256 << SCALE_BITS) as f32;
    (
        step,
        f32::from(scaling.bias) / 256.0 - f32::from(scaling.centre) * step,
    )
}

fn hidden(layer: &Layer) -> Linear {
    let matrix = &layer.matrix;
    let weight = |(input, output): (usize, usize)| {
        f32::from(matrix.weights[output][input])
            * step_and_bias(matrix, output).0
            * f32::from(layer.gains[input])
            / 256.0
    };
    Linear {
        mix: if layer.scans {
            Mix::Scan
        } else {
            Mix::Shift(layer.distance)
        },
        weights: Array2::from_shape_fn((WIDTH, WIDTH), weight),
        biases: Array1::from_shape_fn(WIDTH, |output| step_and_bias(matrix, output).1),
    }
}

fn first(matrix: &Matrix) -> Linear {
    let weight = |(input, output): (usize, usize)| {
        let row = input / VECTOR * WIDTH + output;
        f32::from(matrix.weights[row][input % VECTOR]) * step_and_bias(matrix, row).0 / UNIT
    };
    let bias = |output: usize| {
        (0..3)
            .map(|side| step_and_bias(matrix, side * WIDTH + output).1)
            .sum()
    };
    Linear {
        mix: Mix::Words,
        weights: Array2::from_shape_fn((3 * VECTOR, WIDTH), weight),
        biases: Array1::from_shape_fn(WIDTH, bias),
    }
}
