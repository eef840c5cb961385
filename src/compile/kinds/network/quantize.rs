//! From the network in floats to the one in integers. Each channel and each output gets a scale of its own.

use ndarray::{Array2, ArrayView1};

use super::floats::{DISTANCES, Forward, Linear, Weights, rows};
use super::lessons::Lessons;
use super::vocabulary::Vocabulary;
use crate::decode::{ROW, Row};
use crate::error::Result;
use crate::lexicon::network::{LARGEST_INPUT, Layer, Matrix, Network, VECTOR, VECTOR_BITS, WIDTH};
use crate::vector::SCALE_BITS;

/// Channels and costs count in 256ths.
const ONE: f32 = 256.0;

/// One output: its weights, for inputs that are whole numbers, and its bias.
type Output = ([f32; WIDTH], f32);

pub(super) fn network(
    weights: &Weights,
    sample: &[Forward],
    lessons: &Lessons,
    vocabulary: Vocabulary,
) -> Result<Network> {
    let vectors = sample
        .iter()
        .flat_map(|forward| forward.inputs[0].iter().copied());
    let unit = largest(vectors) / LARGEST_INPUT as f32;
    let (rows, steps) = weights
        .rows
        .iter()
        .map(|row| whole_row(row, unit / (1 << VECTOR_BITS) as f32))
        .unzip();
    let mut layers = Vec::new();
    for (index, distance) in (1..).zip(DISTANCES) {
        let gains = gains(sample, index);
        layers.push(Layer {
            distance,
            gains,
            matrix: matrix(&outputs(&weights.layers[index], &gains, 1.0))?,
        });
    }

    // A cost is minus a score, and the rows of chunk labels start on a block of their own.
    let gains = gains(sample, DISTANCES.len() + 1);
    let mut costs = outputs(&weights.layers[DISTANCES.len() + 1], &gains, -1.0);
    let positions = costs.split_off(lessons.tags);
    costs.resize(lessons.tags.next_multiple_of(ROW), ([0.0; WIDTH], 0.0));
    costs.extend(positions);
    costs.resize(costs.len().next_multiple_of(ROW), ([0.0; WIDTH], 0.0));
    Ok(Network {
        words: vocabulary.words,
        hashed: vocabulary.hashed,
        rows,
        steps,
        first: matrix(&first_outputs(&weights.layers[0], unit))?,
        layers,
        last: Layer {
            distance: 0,
            gains,
            matrix: matrix(&costs)?,
        },
        tags: lessons.tags,
        labels: lessons.positions.len(),
        tag_rows: tag_rows(&weights.tag_rows),
        overruling_rows: tag_rows(&lessons.mismatches()),
    })
}

/// The largest size of `numbers`, or a small size if all are smaller.
fn largest(numbers: impl IntoIterator<Item = f32>) -> f32 {
    numbers
        .into_iter()
        .fold(1e-3, |largest, number| number.abs().max(largest))
}

/// A row in whole numbers, and how many times `unit` each counts.
fn whole_row(row: &[f32; VECTOR], unit: f32) -> ([i8; VECTOR], u8) {
    let step = (largest(*row) / unit / 127.0).ceil() as u8;
    (
        row.map(|number| (number / unit / f32::from(step)).round() as i8),
        step,
    )
}

/// The gains that bring each input of a layer to its full range.
fn gains(sample: &[Forward], layer: usize) -> [u16; WIDTH] {
    let mut highest = [1.0_f32; WIDTH];
    for inputs in sample
        .iter()
        .flat_map(|forward| rows::<WIDTH>(&forward.inputs[layer]))
    {
        for (highest, &input) in highest.iter_mut().zip(inputs) {
            *highest = highest.max(input);
        }
    }
    highest.map(|highest| (65536.0 * LARGEST_INPUT as f32 / (highest * ONE)).ceil() as u16)
}

fn outputs(layer: &Linear, gains: &[u16; WIDTH], sign: f32) -> Vec<Output> {
    let output = |(weights, bias): (ArrayView1<f32>, &f32)| {
        let weight =
            |input: usize| sign * weights[input] * 65536.0 / (ONE * f32::from(gains[input]));
        (std::array::from_fn(weight), sign * bias)
    };
    layer
        .weights
        .columns()
        .into_iter()
        .zip(&layer.biases)
        .map(output)
        .collect()
}

/// The first layer as it applies to one word: its positive parts, then its negative ones.
fn first_outputs(layer: &Linear, unit: f32) -> Vec<Output> {
    let mut outputs = Vec::new();
    for side in 0..3 {
        for (weights, &bias) in layer.weights.columns().into_iter().zip(&layer.biases) {
            let weight = |input: usize| {
                weights[side * VECTOR + input % VECTOR] * if input < VECTOR { unit } else { -unit }
            };
            outputs.push((
                std::array::from_fn(weight),
                if side == 1 { bias } else { 0.0 },
            ));
        }
    }
    outputs
}

fn matrix(outputs: &[Output]) -> Result<Matrix> {
    let finest = 1.0 / (ONE * (1 << SCALE_BITS) as f32);
    let mut weights = Vec::new();
    let mut scales = Vec::new();
    for (row, _) in outputs {
        let scale = (largest(*row) / f32::from(Matrix::LARGEST) / finest).ceil();
        weights.push(row.map(|weight| (weight / (scale * finest)).round() as i8));
        scales.push(scale as i32);
    }
    Matrix::new(
        weights,
        scales,
        outputs
            .iter()
            .map(|output| (output.1 * ONE).round() as i32)
            .collect(),
    )
}

fn tag_rows(scores: &Array2<f32>) -> Vec<Row> {
    let mut rows = Vec::new();
    for scores in scores.rows() {
        for first in (0..scores.len()).step_by(ROW) {
            let cost = |lane| {
                scores
                    .get(first + lane)
                    .map_or(0, |score| (-score * ONE).round() as i16)
            };
            rows.push(Row(std::array::from_fn(cost)));
        }
    }
    rows
}
