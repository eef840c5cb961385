//! What a model knows of whom pronouns mean: a linear model over hashed features, and the sex of first names.

use super::{WordMap, spread};

/// The weight that stands for one nat.
pub(crate) const WEIGHT_UNIT: f32 = 1024.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Sex {
    #[default]
    Unknown,
    Female,
    Male,
}

pub(crate) struct Pronouns {
    pub weights: Vec<i16>,
    /// First names, with 1 for a woman's and 2 for a man's.
    pub first_names: WordMap,
}

impl Pronouns {
    pub fn score(&self, features: &[u32]) -> f32 {
        let weight = |&feature: &u32| {
            self.weights
                .get(spread(feature, self.weights.len()))
                .map_or(0, |&weight| i32::from(weight))
        };
        features.iter().map(weight).sum::<i32>() as f32 / WEIGHT_UNIT
    }

    pub fn sex_of(&self, first_name: &str) -> Sex {
        match self.first_names.get(first_name) {
            Some(1) => Sex::Female,
            Some(2) => Sex::Male,
            _ => Sex::Unknown,
        }
    }
}
