//! The posterior probability of a chunk, by forward-backward in log space.
//!
//! A path's probability is proportional to e^(−cost / temperature). A chunk's confidence is the share
//! of the paths that hold exactly that chunk.

use std::ops::Range;

use super::{Edge, Place, Trellis};
use crate::decode::moves::log_add;
use crate::wfst::{Cost, Label};

const NEVER: f64 = f64::NEG_INFINITY;

/// The summed probability of reaching each node of a trellis, and of going on from it to the end.
pub(crate) struct Posteriors<'t> {
    trellis: &'t Trellis,
    forward: Vec<f64>,
    backward: Vec<f64>,
}

impl Posteriors<'_> {
    /// The probability of one path of this `cost`.
    pub fn of_path(&self, cost: Cost) -> Option<f64> {
        probability(-cost.nats() / self.trellis.moves.temperature - self.backward[0])
    }

    /// For each token, the probability that it lies in a chunk whose bracket `is_wanted`.
    pub fn by_token(&self, is_wanted: impl Fn(Label) -> bool) -> Vec<f64> {
        let of_token = |token: usize| {
            let nodes = self
                .trellis
                .nodes(token)
                .iter()
                .zip(self.trellis.offsets[token + 1]..);
            let inside =
                nodes.filter(|(node, _)| node.open != Label::EPSILON && is_wanted(node.open));
            let mass = inside
                .map(|(_, at)| self.forward[at] + self.backward[at])
                .fold(NEVER, log_add);
            // Where the sums have failed, nothing is ruled out.
            probability(mass - self.backward[0]).unwrap_or(1.0)
        };
        (0..self.trellis.len()).map(of_token).collect()
    }

    /// The confidence of the chunk that `bracket` opens over `tokens`, unless the sums have failed.
    pub fn of(&self, tokens: Range<usize>, bracket: Label) -> Option<f64> {
        let trellis = self.trellis;
        let at = |token: usize| trellis.offsets[token]..trellis.offsets[token + 1];
        let mut masses = self.forward[at(tokens.start)].to_vec();
        for token in tokens.clone() {
            let place = if token == tokens.start {
                Place::Begins(bracket)
            } else {
                Place::Continues
            };
            masses = trellis.spread(token, &masses, |edge| edge.place == place);
        }
        let mut end = tokens.end;
        if end < trellis.len() {
            masses = trellis.spread(end, &masses, |edge| edge.place != Place::Continues);
            end += 1;
        }
        let total = masses
            .iter()
            .zip(&self.backward[at(end)])
            .map(|(a, b)| a + b)
            .fold(NEVER, log_add);
        probability(total - self.backward[0])
    }
}

impl Trellis {
    pub fn posteriors(&self) -> Posteriors<'_> {
        Posteriors {
            trellis: self,
            forward: self.forward(),
            backward: self.backward(),
        }
    }

    fn mass(&self, token: usize, edge: &Edge) -> f64 {
        edge.weight.mass - self.lexical(token, edge).nats() / self.moves.temperature
    }

    /// Carries the masses of the nodes before `token` over the chosen edges.
    fn spread(&self, token: usize, masses: &[f64], chosen: impl Fn(&Edge) -> bool) -> Vec<f64> {
        let mut next = vec![NEVER; self.nodes(token).len()];
        for edge in self.edges(token).iter().filter(|edge| chosen(edge)) {
            let to = &mut next[edge.to as usize];
            *to = log_add(*to, masses[edge.from as usize] + self.mass(token, edge));
        }
        next
    }

    /// Carries masses over all the edges of `token`. `ends` gives an edge's source and target in the
    /// direction of travel.
    ///
    /// The sums are of plain probabilities, scaled by the largest, which takes one exponential for each
    /// node and not each edge. A sum so small that terms may have vanished is redone in log space.
    fn carry(
        &self,
        token: usize,
        sources: &[f64],
        targets: &mut [f64],
        ends: impl Fn(&Edge) -> (u32, u32),
    ) {
        if let [only] = self.edges(token) {
            targets.fill(NEVER);
            let (from, to) = ends(only);
            targets[to as usize] = sources[from as usize] + self.mass(token, only);
            return;
        }
        let (nodes, node_scale) = scaled(sources.to_vec());
        let masses = self
            .candidates(token)
            .iter()
            .map(|cost| -cost.nats() / self.moves.temperature);
        let (labels, label_scale) = scaled(masses.collect());
        let mut sums = vec![0.0; targets.len()];
        for edge in self.edges(token) {
            let (from, to) = ends(edge);
            sums[to as usize] +=
                nodes[from as usize] * labels[edge.candidate as usize] * edge.probability;
        }
        let trusted = |sum: f64| (1e-150..1e150).contains(&sum);
        for (target, &sum) in targets.iter_mut().zip(&sums) {
            *target = if trusted(sum) {
                libm::log(sum) + node_scale + label_scale
            } else {
                NEVER
            };
        }
        for edge in self
            .edges(token)
            .iter()
            .filter(|edge| !trusted(sums[ends(edge).1 as usize]))
        {
            let (from, to) = ends(edge);
            targets[to as usize] = log_add(
                targets[to as usize],
                sources[from as usize] + self.mass(token, edge),
            );
        }
    }

    fn forward(&self) -> Vec<f64> {
        let mut masses = vec![0.0; self.offsets[self.len() + 1]];
        for token in 0..self.len() {
            let (before, after) =
                masses[..self.offsets[token + 2]].split_at_mut(self.offsets[token + 1]);
            self.carry(token, &before[self.offsets[token]..], after, |edge| {
                (edge.from, edge.to)
            });
        }
        masses
    }

    fn backward(&self) -> Vec<f64> {
        let mut masses = vec![NEVER; self.offsets[self.len()]];
        masses.extend(
            self.endings
                .iter()
                .map(|ending| ending.map_or(NEVER, |weight| weight.mass)),
        );
        for token in (0..self.len()).rev() {
            let (before, after) =
                masses[..self.offsets[token + 2]].split_at_mut(self.offsets[token + 1]);
            self.carry(token, after, &mut before[self.offsets[token]..], |edge| {
                (edge.to, edge.from)
            });
        }
        masses
    }
}

/// `masses` as plain probabilities beside the largest, and that largest mass.
fn scaled(mut masses: Vec<f64>) -> (Vec<f64>, f64) {
    let most = masses.iter().copied().fold(f64::MIN, f64::max);
    for mass in &mut masses {
        *mass = libm::exp(*mass - most);
    }
    (masses, most)
}

/// Rounding may take a probability just past 1, but a fault must not look like certainty.
fn probability(logarithm: f64) -> Option<f64> {
    (logarithm < 1e-3).then(|| libm::exp(logarithm).min(1.0))
}

#[test]
fn a_sum_that_has_failed_gives_no_confidence() {
    assert_eq!(
        [f64::NAN, 2.0, 1e-9, NEVER].map(probability),
        [None, None, Some(1.0), Some(0.0)]
    );
}
