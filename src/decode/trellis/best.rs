//! The cheapest path through a trellis, with ties broken as in the other searches.

use super::{DEAD, Edge, Trellis};
use crate::decode::Path;
use crate::decode::ties::{self, Slot};
use crate::wfst::Cost;

impl Trellis {
    pub fn best(&self) -> Path {
        Path {
            cost: self.remaining[0],
            marks: self.best_edges().iter().map(|edge| edge.mark).collect(),
        }
    }

    /// Several nodes can share a state, so the way back keeps every edge of the slot that it chooses.
    /// A walk forward then picks edges that join up.
    pub(super) fn best_edges(&self) -> Vec<&Edge> {
        let reached = self.reached();
        let mut chosen: Vec<Vec<&Edge>> = Vec::new();
        for token in (0..self.len()).rev() {
            let edges = self.edges(token);
            let arrival = |edge: &Edge| {
                reached[self.offsets[token] + edge.from as usize] + self.cost(token, edge)
            };
            let slot = |edge: &Edge| Slot {
                candidate: edge.candidate,
                mark: edge.mark,
                state: self.nodes(token)[edge.to as usize].state,
            };
            let after = chosen.last();
            let leads_on = |edge: &&Edge| {
                let rest = self.remaining[self.offsets[token + 1] + edge.to as usize];
                let is_best = rest != DEAD && arrival(edge) + rest == self.remaining[0];
                is_best && after.is_none_or(|after| after.iter().any(|next| next.from == edge.to))
            };
            let mut tied: Vec<&Edge> = edges.iter().filter(leads_on).collect();
            tied.sort_by_key(|edge| slot(edge));
            let mut taken = tied.first().map(|edge| slot(edge));
            let cheapest = edges.iter().map(|edge| (arrival(edge), slot(edge))).min();
            if let (Some(_), Some((_, cheapest))) = (after, cheapest) {
                let slots = || tied.iter().map(|edge| slot(edge));
                taken = ties::choose(cheapest, slots(), |wanted| {
                    slots().any(|slot| slot == wanted)
                });
            }
            tied.retain(|edge| Some(slot(edge)) == taken);
            chosen.push(tied);
        }
        let mut path: Vec<&Edge> = Vec::new();
        for edges in chosen.iter().rev() {
            let node = path.last().map_or(0, |edge| edge.to);
            path.extend(edges.iter().find(|edge| edge.from == node));
        }
        path
    }

    /// The cheapest way from the start to each node.
    pub(super) fn reached(&self) -> Vec<Cost> {
        let mut costs = vec![DEAD; self.remaining.len()];
        costs[0] = Cost::ZERO;
        for token in 0..self.len() {
            for edge in self.edges(token) {
                let cost = costs[self.offsets[token] + edge.from as usize] + self.cost(token, edge);
                let to = &mut costs[self.offsets[token + 1] + edge.to as usize];
                *to = cost.min(*to);
            }
        }
        costs
    }
}
