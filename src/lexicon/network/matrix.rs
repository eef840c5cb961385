//! A layer's weights, and their product with one token's inputs.

use super::{WIDTH, require};
use crate::decode::ROW;
use crate::error::Result;
use crate::vector::{Isa, Weights};

/// A sum of products times its scale is divided by two to this power.
pub(crate) const SCALE_BITS: u32 = 12;

pub(crate) struct Matrix {
    /// A row for each output.
    pub weights: Vec<[i8; WIDTH]>,
    pub scales: Vec<i32>,
    pub biases: Vec<i32>,
    /// The same weights, as the processor's kernel takes them.
    blocks: Vec<Weights>,
}

impl Matrix {
    /// The largest weight. With it, the sum of four products fits in 16 bits.
    pub const LARGEST: i8 = 63;

    pub fn new(weights: Vec<[i8; WIDTH]>, scales: Vec<i32>, biases: Vec<i32>) -> Result<Matrix> {
        let (blocks, rest) = weights.as_chunks::<ROW>();
        let is_whole = rest.is_empty() && scales.len() == weights.len() && biases.len() == weights.len();
        require(is_whole, "a scale and a bias for each row of a matrix")?;
        let largest = weights.as_flattened().iter().map(|weight| weight.unsigned_abs()).max();
        require(largest <= Some(Matrix::LARGEST.unsigned_abs()), "weights within ±63")?;
        Ok(Matrix { blocks: blocks.iter().map(Weights::new).collect(), weights, scales, biases })
    }

    pub fn outputs(&self) -> usize {
        self.weights.len()
    }

    /// The outputs of one `block` of rows, in 256ths.
    #[inline(always)]
    pub(super) fn apply(&self, isa: impl Isa, block: usize, inputs: &[u8; WIDTH]) -> [i32; ROW] {
        let mut outputs = isa.products(&self.blocks[block], inputs);
        let scales = &self.scales.as_chunks::<ROW>().0[block];
        let biases = &self.biases.as_chunks::<ROW>().0[block];
        for lane in 0..ROW {
            outputs[lane] = (outputs[lane].wrapping_mul(scales[lane]) >> SCALE_BITS).wrapping_add(biases[lane]);
        }
        outputs
    }
}
