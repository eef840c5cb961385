//! A layer's weights. An output is a sum of products times its scale, plus its bias, and counts in 256ths.

use super::{WIDTH, require};
use crate::decode::ROW;
use crate::error::Result;
use crate::vector::Weights;

pub(crate) struct Matrix {
    /// A row for each output.
    pub weights: Vec<[i8; WIDTH]>,
    pub scales: Vec<i32>,
    pub biases: Vec<i32>,
    /// The same, 32 rows at a time, as the processor's kernel takes them.
    pub(super) blocks: Vec<Weights>,
}

impl Matrix {
    /// The largest weight. With it, the sum of four products fits in 16 bits.
    pub const LARGEST: i8 = 63;

    pub fn new(weights: Vec<[i8; WIDTH]>, scales: Vec<i32>, biases: Vec<i32>) -> Result<Matrix> {
        let (blocks, rest) = weights.as_chunks::<ROW>();
        let is_whole =
            rest.is_empty() && scales.len() == weights.len() && biases.len() == weights.len();
        require(is_whole, "a scale and a bias for each row of a matrix")?;
        let largest = weights
            .as_flattened()
            .iter()
            .map(|weight| weight.unsigned_abs())
            .max();
        require(
            largest <= Some(Matrix::LARGEST.unsigned_abs()),
            "weights within ±63",
        )?;
        let block = |(at, rows): (usize, _)| {
            Weights::new(rows, scales.as_chunks().0[at], biases.as_chunks().0[at])
        };
        let blocks = blocks.iter().enumerate().map(block).collect();
        Ok(Matrix {
            blocks,
            weights,
            scales,
            biases,
        })
    }

    pub fn outputs(&self) -> usize {
        self.weights.len()
    }
}
