//! A [scan](crate::lexicon::network::scan) in floats, and its gradient.

use std::ops::Range;

use ndarray::Array1;

use crate::decode::ROW;
use crate::lexicon::network::WIDTH;
use crate::lexicon::network::scan::{DIRECTIONS, GATE_RANGE};

type Lanes = [f32; ROW];
/// By token and direction.
pub(super) type Handed = Vec<[Lanes; 2]>;

const RANGE: f32 = GATE_RANGE as f32;

/// Gates start rather shut, so that states last.
pub(super) fn first_biases() -> Array1<f32> {
    Array1::from_shape_fn(WIDTH, |output| {
        f32::from(DIRECTIONS.iter().any(|blocks| blocks.gates == output / ROW))
    })
}

/// The share that `gate` lets in, and its slope there.
#[inline]
fn intake(gate: f32) -> (f32, f32) {
    let nearness = (1.0 - gate.abs() / RANGE).max(0.0);
    let lesser = nearness * nearness / 2.0;
    (
        if gate > 0.0 { lesser } else { 1.0 - lesser },
        -nearness / RANGE,
    )
}

/// Each token in turn from one end, and whether it is the first of its sentence to come.
fn walk(sentences: &[Range<usize>], from_left: bool) -> impl Iterator<Item = (usize, bool)> {
    (0..sentences.len()).map(move |step| match (from_left, sentences.len() - 1 - step) {
        (true, _) => (step, sentences[step].start == step),
        (false, token) => (token, sentences[token].end == token + 1),
    })
}

fn block(numbers: &[f32; WIDTH], index: usize) -> Lanes {
    numbers.as_chunks().0[index]
}

/// Adds the states to `channels`. `sentences` has the tokens of each token's sentence.
pub(super) fn forward(
    sentences: &[Range<usize>],
    outputs: &[[f32; WIDTH]],
    channels: &mut [[f32; WIDTH]],
) -> Handed {
    let mut handed = vec![[[0.0; ROW]; 2]; outputs.len()];
    for (direction, blocks) in DIRECTIONS.into_iter().enumerate() {
        let mut state = [0.0; ROW];
        for (token, is_first) in walk(sentences, direction == 0) {
            let before = if is_first { [0.0; ROW] } else { state };
            let [gates, values] =
                [blocks.gates, blocks.values].map(|at| block(&outputs[token], at));
            for lane in 0..ROW {
                let moved =
                    before[lane] + intake(gates[lane]).0 * (values[lane].max(0.0) - before[lane]);
                // Tiny numbers would be slow to multiply.
                state[lane] = if moved < 1e-6 { 0.0 } else { moved };
            }
            for (at, states) in [(blocks.state, state), (blocks.handed, before)] {
                let own = &mut channels[token].as_chunks_mut::<ROW>().0[at];
                *own = std::array::from_fn(|lane| own[lane] + states[lane]);
            }
            handed[token][direction] = before;
        }
    }
    handed
}

/// The gradient of the outputs, from that of the `channels`.
pub(super) fn backward(
    sentences: &[Range<usize>],
    outputs: &[[f32; WIDTH]],
    handed: &Handed,
    channels: &[[f32; WIDTH]],
) -> Vec<[f32; WIDTH]> {
    let mut gradient = vec![[0.0; WIDTH]; outputs.len()];
    for (direction, blocks) in DIRECTIONS.into_iter().enumerate() {
        // The gradient of the state that a token hands on.
        let mut later = [0.0; ROW];
        for (token, is_last) in walk(sentences, direction != 0) {
            if is_last {
                later = [0.0; ROW];
            }
            let [gates, values] =
                [blocks.gates, blocks.values].map(|at| block(&outputs[token], at));
            let [of_state, of_handed] =
                [blocks.state, blocks.handed].map(|at| block(&channels[token], at));
            let [mut of_gates, mut of_values] = [[0.0; ROW]; 2];
            for lane in 0..ROW {
                let (share, slope) = intake(gates[lane]);
                let of_state = of_state[lane] + later[lane];
                of_gates[lane] =
                    of_state * slope * (values[lane].max(0.0) - handed[token][direction][lane]);
                of_values[lane] = if values[lane] > 0.0 {
                    of_state * share
                } else {
                    0.0
                };
                later[lane] = of_handed[lane] + of_state * (1.0 - share);
            }
            let own = gradient[token].as_chunks_mut().0;
            (own[blocks.gates], own[blocks.values]) = (of_gates, of_values);
        }
    }
    gradient
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_is_the_slope_of_the_outputs() {
        let mut chance = fastrand::Rng::with_seed(1);
        let mut random = || {
            Vec::from_iter((0..5).map(|_| {
                std::array::from_fn(|_| {
                    (chance.f32() + 0.1) * if chance.bool() { 3.0 } else { -3.0 }
                })
            }))
        };
        let (outputs, weights): (Vec<[f32; WIDTH]>, _) = (random(), random());
        let sentences = [0..3, 0..3, 0..3, 3..5, 3..5];
        let run = |outputs: &[[f32; WIDTH]]| {
            let mut channels = vec![[0.0; WIDTH]; 5];
            let handed = forward(&sentences, outputs, &mut channels);
            let products = channels.as_flattened().iter().zip(weights.as_flattened());
            (products.map(|(a, b)| f64::from(a * b)).sum::<f64>(), handed)
        };
        let (sum, handed) = run(&outputs);
        let gradient = backward(&sentences, &outputs, &handed, &weights);
        for (at, &expected) in gradient.as_flattened().iter().enumerate() {
            let mut moved = outputs.clone();
            moved.as_flattened_mut()[at] += 0.01;
            assert!(
                ((run(&moved).0 - sum) / 0.01 - f64::from(expected)).abs() < 0.02,
                "{at}"
            );
        }
    }
}
