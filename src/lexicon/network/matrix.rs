//! A layer's weights. An output is a scaled sum of products, and counts in 256ths.

use super::{WIDTH, require};
use crate::decode::ROW;
use crate::error::Result;
use crate::vector::{Scaling, Weights};

pub(crate) struct Matrix {
    /// A row for each output.
    pub weights: Vec<[i8; WIDTH]>,
    pub scalings: Vec<Scaling>,
    /// The same, 32 rows at a time, as the processor's kernel takes them.
    pub(super) blocks: Vec<Weights>,
}

impl Matrix {
    pub fn new(weights: Vec<[i8; WIDTH]>, scalings: Vec<Scaling>) -> Result<Matrix> {
        let is_whole = weights.len().is_multiple_of(ROW) && scalings.len() == weights.len();
        require(is_whole, "a scale and a bias for each row of a matrix")?;
        require(
            scalings.iter().all(|scaling| scaling.scale >= 0),
            "scales that are not negative",
        )?;
        let blocks = weights.as_chunks().0.iter().zip(scalings.as_chunks().0);
        Ok(Matrix {
            blocks: blocks
                .map(|(rows, scalings)| Weights::new(rows, scalings))
                .collect(),
            weights,
            scalings,
        })
    }

    pub fn outputs(&self) -> usize {
        self.weights.len()
    }
}
