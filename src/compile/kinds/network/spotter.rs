//! Fitting a [`Spotter`] to what a network's own branch for entities finds, by logistic regression.

use std::array::from_fn;

use super::branches::use_network;
use super::shape::Task;
use crate::decode::ROW;
use crate::error::{Error, Result};
use crate::lexicon::network::{Channels, HeadId, Network, Spotter, WIDTH};
use crate::model::{Contents, Model};
use crate::sentence::Sentence;

/// The share of the tokens of entities that is spotted. The margin takes in most of the others.
const RECALL: f64 = 0.97;
const MARGIN: u8 = 2;
const PASSES: usize = 8;
const RATE: f32 = 0.004;
/// With fewer tokens in entities, or outside them, the weights would be chance.
const FEWEST_TOKENS: usize = 1000;

/// A token's channels, and whether it lies in an entity.
type Example = (Channels, bool);

impl Model {
    /// This model, made faster at [entities](crate::Decoder::entities): it learns to spot the tokens that may lie in one,
    /// and then reads only those and their neighbours closely. The built-in model has this already.
    ///
    /// `sample` needs no labels, but must be like the text that the model is for, with at least a thousand tokens in
    /// entities. A few entities in a hundred change, as often for the better as for the worse.
    pub fn with_entity_spotter(self, sample: &[Sentence]) -> Result<Model> {
        let none = || Error::usage("a model whose network finds entities", "another");
        let mut network = Network::clone(self.network().ok_or_else(none)?);
        let head = network.head_named(Task::Entities.name()).ok_or_else(none)?;
        network.branches[head.branch].spotter = None;
        network.branches[head.branch].spotter = Some(fit(examples(&network, head, sample))?);
        let mut stages = self.contents.stages.clone();
        use_network(&mut stages, &network.into());
        let contents = Contents {
            stages,
            ..(*self.contents).clone()
        };
        Ok(Model::new(contents)?.with_heads(self.heads))
    }
}

fn examples(network: &Network, head: HeadId, sample: &[Sentence]) -> Vec<Example> {
    let (mut all, mut shared) = (Vec::new(), Default::default());
    for sentence in sample {
        network.each_token(head, sentence, &mut shared, |channels, costs| {
            // The first label is `O`.
            all.push((*channels, costs.iter().any(|&cost| cost < costs[0])));
        });
    }
    all
}

fn fit(mut examples: Vec<Example>) -> Result<Spotter> {
    let inside = examples.iter().filter(|example| example.1).count();
    let outside = examples.len() - inside;
    if inside.min(outside) < FEWEST_TOKENS {
        return Err(Error::input(
            format!("a sample with {FEWEST_TOKENS} tokens in entities, and as many outside"),
            format!("{inside} and {outside}"),
        ));
    }
    fastrand::Rng::with_seed(0).shuffle(&mut examples);
    let weights = regression(&examples);
    let largest = weights
        .iter()
        .fold(f32::MIN_POSITIVE, |a, b| a.max(b.abs()));
    let mut spotter = Spotter {
        weights: weights.map(|weight| (weight / largest * 127.0).round() as i8),
        threshold: 0,
        margin: MARGIN,
    };
    examples.retain(|example| example.1);
    let mut scores = Vec::from_iter(examples.iter().map(|example| spotter.score(&example.0)));
    scores.sort_unstable();
    spotter.threshold = scores[((1.0 - RECALL) * inside as f64) as usize];
    Ok(spotter)
}

/// The weight of each channel in the log odds of an entity. It descends on channels of mean 0 and variance 1.
fn regression(examples: &[Example]) -> [f32; WIDTH] {
    let channel = |example: &Example, at: usize| f32::from(example.0[at / ROW].0[at % ROW]);
    let mean_of = |value: &dyn Fn(&Example) -> f32| {
        let sum: f64 = examples.iter().map(|it| f64::from(value(it))).sum();
        (sum / examples.len() as f64) as f32
    };
    let means: [f32; WIDTH] = from_fn(|at| mean_of(&|it| channel(it, at)));
    let spreads: [f32; WIDTH] =
        from_fn(|at| 1.0 + mean_of(&|it| (channel(it, at) - means[at]).powi(2)).sqrt());

    let (mut weights, mut bias) = ([0.0; WIDTH], 0.0);
    let steps = PASSES * examples.len();
    for (step, example) in examples.iter().cycle().take(steps).enumerate() {
        let inputs: [f32; WIDTH] = from_fn(|at| (channel(example, at) - means[at]) / spreads[at]);
        let odds = bias + inputs.iter().zip(&weights).map(|(a, b)| a * b).sum::<f32>();
        let error = 1.0 / (1.0 + libm::expf(-odds)) - f32::from(example.1);
        let change = RATE * (1.0 - step as f32 / steps as f32) * error;
        bias -= change;
        for (weight, input) in weights.iter_mut().zip(inputs) {
            *weight -= change * input;
        }
    }
    from_fn(|at| weights[at] / spreads[at])
}
