//! A layer's weights. An output is a scaled sum of products, and counts in 256ths.

use std::sync::OnceLock;

use super::{WIDTH, require};
use crate::decode::ROW;
use crate::error::Result;
use crate::vector::{Scaling, Weights};

pub(crate) struct Matrix {
    /// A row for each output.
    pub weights: Vec<[i8; WIDTH]>,
    pub scalings: Vec<Scaling>,
    skipped: Vec<usize>,
    blocks: OnceLock<Vec<Weights>>,
}

impl Clone for Matrix {
    fn clone(&self) -> Matrix {
        Matrix {
            weights: self.weights.clone(),
            scalings: self.scalings.clone(),
            skipped: self.skipped.clone(),
            blocks: OnceLock::new(),
        }
    }
}

impl Matrix {
    pub fn new(weights: Vec<[i8; WIDTH]>, scalings: Vec<Scaling>) -> Result<Matrix> {
        let is_whole = weights.len().is_multiple_of(ROW) && scalings.len() == weights.len();
        require(is_whole, "a scale and a bias for each row of a matrix")?;
        require(
            scalings.iter().all(|scaling| scaling.scale >= 0),
            "scales that are not negative",
        )?;
        Ok(Matrix {
            skipped: Vec::new(),
            blocks: OnceLock::new(),
            weights,
            scalings,
        })
    }

    /// Leaves `rows` out of its [blocks](Matrix::blocks).
    pub(super) fn skipping(self, rows: Vec<usize>) -> Matrix {
        Matrix {
            skipped: rows,
            blocks: OnceLock::new(),
            ..self
        }
    }

    /// Its rows, 32 at a time, as the processor's kernel takes them.
    #[inline]
    pub(super) fn blocks(&self) -> &[Weights] {
        self.blocks.get_or_init(|| {
            let used =
                Vec::from_iter((0..self.outputs()).filter(|row| !self.skipped.contains(row)));
            let block = |used: &[usize]| {
                let rows: [usize; ROW] = std::array::from_fn(|lane| used[lane % used.len()]);
                Weights::new(
                    &rows.map(|row| self.weights[row]),
                    &rows.map(|row| self.scalings[row]),
                )
            };
            used.chunks(ROW).map(block).collect()
        })
    }

    pub fn outputs(&self) -> usize {
        self.weights.len()
    }
}
