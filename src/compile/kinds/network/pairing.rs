//! Ordering a network's channels so that neighbours tend to be zero together.
//!
//! The kernel for AVX2 skips a pair of inputs that are both zero. The order changes no cost.

use ndarray::Array2;

use super::floats::{Forward, product};
use crate::error::Result;
use crate::lexicon::network::{Matrix, Network, THIRDS, WIDTH};

/// For each new place, the channel that moves there.
type Order = [usize; WIDTH];

/// Reorders the channels of `network`, as suits the inputs of its layers in `sample`.
pub(super) fn pair_channels(network: &mut Network, sample: &[Forward]) -> Result<()> {
    let mut together = Array2::zeros((WIDTH, WIDTH));
    for inputs in sample.iter().flat_map(|forward| &forward.inputs[1..]) {
        let zeros = inputs.mapv(|input| f32::from(input == 0.0));
        together += &product(zeros.t(), zeros.view());
    }
    let order = best_order(&together);
    let same = std::array::from_fn(|channel| channel);
    network.first = reordered(&network.first, &same, &order)?;
    for layer in &mut network.layers {
        layer.matrix = reordered(&layer.matrix, &order, &order)?;
    }
    network.last.matrix = reordered(&network.last.matrix, &order, &same)?;
    for layer in network.layers.iter_mut().chain([&mut network.last]) {
        layer.gains = order.map(|channel| layer.gains[channel]);
    }
    Ok(())
}

/// Pairs first the channels that are most often zero `together`. Each stays in its third.
fn best_order(together: &Array2<f32>) -> Order {
    let mut order = Vec::new();
    for third in THIRDS {
        let with_earlier = |second| (third.start..second).map(move |first| [first, second]);
        let mut pairs = Vec::from_iter(third.clone().flat_map(with_earlier));
        pairs.sort_by(|&one, &other| together[other].total_cmp(&together[one]));
        for pair in pairs {
            if !pair.iter().any(|channel| order.contains(channel)) {
                order.extend(pair);
            }
        }
    }
    std::array::from_fn(|place| order[place])
}

/// `matrix` with its inputs in one order, and each [`WIDTH`] of its outputs in another.
fn reordered(matrix: &Matrix, inputs: &Order, outputs: &Order) -> Result<Matrix> {
    let rows = (0..matrix.outputs()).map(|row| row / WIDTH * WIDTH + outputs[row % WIDTH]);
    let moved = |row: usize| {
        (
            inputs.map(|input| matrix.weights[row][input]),
            matrix.scalings[row],
        )
    };
    let (weights, scalings) = rows.map(moved).unzip();
    Matrix::new(weights, scalings)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn channels_that_are_zero_together_become_a_pair_unless_their_thirds_differ() {
        let mut together = Array2::zeros((WIDTH, WIDTH));
        for (pair, count) in [
            ([3, 100], 9.0),
            ([3, 17], 5.0),
            ([3, 20], 4.0),
            ([41, 87], 1.0),
        ] {
            together[pair] = count;
        }
        let order = best_order(&together);
        let pairs = order.as_chunks::<2>().0;
        assert!(pairs.contains(&[3, 17]) && pairs.contains(&[41, 87]));
        for third in THIRDS {
            let mut channels = order[third.clone()].to_vec();
            channels.sort_unstable();
            assert_eq!(channels, Vec::from_iter(third));
        }
    }
}
