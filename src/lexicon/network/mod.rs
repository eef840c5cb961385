//! A small network, in integers, whose outputs are the costs of labels.
//!
//! A word is the sum of a few rows. In the *trunk*, the first layer reads three words, and each later layer adds to
//! what the one before found. A [`Branch`] goes on with layers of its own and turns that into costs. It runs only when
//! a stage asks for them. Every sum is exact, so every processor gets the same costs.

mod branch;
mod features;
mod matrix;
mod run;
pub(crate) mod scan;
mod spotter;
mod words;

pub(crate) use branch::{Branch, Head, HeadId};
pub(crate) use features::{FEATURES, plain_spelling, rows_of};
pub(crate) use matrix::Matrix;
pub(crate) use run::Shared;
pub(crate) use spotter::Spotter;

use std::borrow::Cow;

use super::{WordMap, require};
use crate::decode::{ROW, Row};
use crate::error::Result;

/// The numbers in a word's vector.
pub(crate) const VECTOR: usize = 64;
/// The channels of a token, between layers.
pub(crate) const WIDTH: usize = 128;
/// A layer reads these channels from the token before, from the token itself, and from the one after.
pub(crate) const THIRDS: [std::ops::Range<usize>; 3] = [0..40, 40..88, 88..WIDTH];
/// The farthest that a layer may look.
pub(crate) const REACH: usize = 8;
/// A sum of rows is divided by two to this power to make a vector.
pub(crate) const VECTOR_BITS: u32 = 6;
/// The largest input of a matrix.
pub(crate) const LARGEST_INPUT: i32 = 127;

/// A token's channels, in 256ths.
pub(crate) type Channels = [Row; WIDTH / ROW];

#[derive(Clone)]
pub(crate) struct Network {
    /// The row of each known word, in lower case. Row 0 is for the others.
    pub words: WordMap,
    /// The last rows, which prefixes, suffixes and shapes are hashed into.
    pub hashed: usize,
    /// They are most of a model, so those of a built-in one are not copied out of the program.
    pub rows: Cow<'static, [[i8; VECTOR]]>,
    /// What each row is multiplied by.
    pub steps: Vec<u8>,
    /// From a vector's positive and negative parts to its share in the next token, its own, and the one before.
    pub first: Matrix,
    pub layers: Vec<Layer>,
    pub branches: Vec<Branch>,
}

#[derive(Clone)]
pub(crate) struct Layer {
    /// How far to either side it reads.
    pub distance: usize,
    /// Whether its outputs are the gates and values of a [`scan`] of the whole sentence.
    pub scans: bool,
    /// What each channel is multiplied by, in 65536ths, to make it an input.
    pub gains: [u16; WIDTH],
    pub matrix: Matrix,
}

impl Network {
    pub fn head(&self, id: HeadId) -> &Head {
        &self.branches[id.branch].heads[id.head]
    }

    /// The first head that is called `name`.
    pub fn head_named(&self, name: &str) -> Option<HeadId> {
        self.branches.iter().enumerate().find_map(|(branch, it)| {
            let head = it.heads.iter().position(|head| head.name == name)?;
            Some(HeadId { branch, head })
        })
    }

    pub fn knows(&self, word: &str) -> bool {
        let mut plain = String::new();
        plain_spelling(word, &mut plain);
        self.words.get(plain).is_some()
    }

    /// Checks everything that `fill` relies on, for a graph of `labels` inputs and `tags` tag numbers.
    pub fn check(&self, head: HeadId, labels: usize, tags: usize) -> Result<()> {
        let is_layer = |layer: &Layer| layer.distance <= REACH && layer.matrix.outputs() == WIDTH;
        require(
            (1..self.rows.len()).contains(&self.hashed),
            "a network with hashed rows",
        )?;
        require(self.steps.len() == self.rows.len(), "a step for each row")?;
        require(
            self.first.outputs() == 3 * WIDTH,
            "a first layer over three words",
        )?;
        let mut layers = self.layers.iter().chain(&self.branches[head.branch].layers);
        require(layers.all(is_layer), "layers of one width")?;
        self.branches[head.branch].check(head.head, labels, tags)
    }
}
