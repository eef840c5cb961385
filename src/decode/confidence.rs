//! The posterior probability of a chunk, by forward-backward in log space.
//!
//! A path's probability is proportional to e^(−cost / temperature). A chunk's confidence is the share
//! of the paths that hold exactly that chunk.

use std::ops::Range;

use super::moves::log_add;
use super::trellis::{Edge, Place, Trellis};
use crate::wfst::Label;

const NEVER: f64 = f64::NEG_INFINITY;

/// The summed probability of reaching each node of a trellis, and of going on from it to the end.
pub(crate) struct Posteriors<'t, 'g> {
    trellis: &'t Trellis<'g>,
    forward: Vec<f64>,
    backward: Vec<f64>,
}

impl Posteriors<'_, '_> {
    /// The confidence of the chunk that `bracket` opens over `tokens`.
    pub fn of(&self, tokens: Range<usize>, bracket: Label) -> f64 {
        let trellis = self.trellis;
        let at = |token: usize| trellis.offsets[token]..trellis.offsets[token + 1];
        let mut masses = self.forward[at(tokens.start)].to_vec();
        for token in tokens.clone() {
            let place = if token == tokens.start { Place::Begins(bracket) } else { Place::Continues };
            masses = trellis.spread(token, &masses, |edge| edge.place == place);
        }
        let mut end = tokens.end;
        if end < trellis.len() {
            masses = trellis.spread(end, &masses, |edge| edge.place != Place::Continues);
            end += 1;
        }
        let total = masses.iter().zip(&self.backward[at(end)]).map(|(a, b)| a + b).fold(NEVER, log_add);
        libm::exp(total - self.backward[0]).min(1.0)
    }
}

impl<'g> Trellis<'g> {
    pub fn posteriors(&self) -> Posteriors<'_, 'g> {
        Posteriors { trellis: self, forward: self.forward(), backward: self.backward() }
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

    fn forward(&self) -> Vec<f64> {
        let mut masses = vec![0.0];
        for token in 0..self.len() {
            masses.extend(self.spread(token, &masses[self.offsets[token]..], |_| true));
        }
        masses
    }

    fn backward(&self) -> Vec<f64> {
        let mut masses = vec![NEVER; self.offsets[self.len()]];
        masses.extend(self.endings.iter().map(|ending| ending.map_or(NEVER, |weight| weight.mass)));
        for token in (0..self.len()).rev() {
            for edge in self.edges(token) {
                let onward = self.mass(token, edge) + masses[self.offsets[token + 1] + edge.to as usize];
                let from = &mut masses[self.offsets[token] + edge.from as usize];
                *from = log_add(*from, onward);
            }
        }
        masses
    }
}
