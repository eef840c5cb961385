//! ε-removal: doing without the arcs that neither read nor write.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::transducer::{Edge, Node, too_large};
use super::{Cost, Transducer};
use crate::error::{Error, Result};
use crate::limits;

impl Transducer {
    /// The same transducer with no arc that has ε on both sides. It is an error if a cycle of those has a negative cost.
    pub fn remove_epsilons(&self) -> Result<Transducer> {
        let mut states = vec![Node::default(); self.states.len()];
        let mut is_found = vec![false; self.states.len()];
        is_found[0] = true;
        let (mut waiting, mut work) = (vec![0], 0);
        while let Some(state) = waiting.pop() {
            let mut own = self.states[state as usize].clone();
            if own.edges.iter().any(Edge::is_silent) {
                own = self.merged(state, &mut work)?;
            }
            let nexts = own.edges.iter().map(|edge| edge.next);
            waiting.extend(
                nexts.filter(|&next| !std::mem::replace(&mut is_found[next as usize], true)),
            );
            states[state as usize] = own;
        }
        Ok(Transducer { states }.trim())
    }

    /// One state with the arcs of all those that silent arcs lead to from `start`.
    fn merged(&self, start: u32, work: &mut usize) -> Result<Node> {
        let mut merged = Node::default();
        for (state, (cost, _)) in self.silently_reached(start, work)? {
            let state = &self.states[state as usize];
            if let Some(ending) = state.ending {
                merged.end_at_most(cost + ending);
            }
            merged.edges.extend(
                state
                    .edges
                    .iter()
                    .filter(|edge| !edge.is_silent())
                    .map(|edge| Edge {
                        cost: cost + edge.cost,
                        ..*edge
                    }),
            );
        }
        merged.edges.sort_unstable();
        merged
            .edges
            .dedup_by_key(|edge| (edge.input, edge.output, edge.next));
        Ok(merged)
    }

    /// The least cost of each state that silent arcs lead to, with the number of arcs on the way (Bellman and Ford).
    fn silently_reached(
        &self,
        start: u32,
        work: &mut usize,
    ) -> Result<HashMap<u32, (Cost, usize)>> {
        let mut reached = HashMap::from([(start, (Cost::ZERO, 0))]);
        let mut queue = VecDeque::from([start]);
        while let Some(state) = queue.pop_front() {
            let ((cost, length), edges) = (reached[&state], &self.states[state as usize].edges);
            *work += edges.len();
            if length > reached.len() {
                return Err(Error::input(
                    "a cheapest path",
                    "a cycle that reads nothing and has a negative cost",
                ));
            }
            if *work > limits::RULE_ARCS {
                return Err(too_large());
            }
            for edge in edges.iter().filter(|edge| edge.is_silent()) {
                if reached
                    .get(&edge.next)
                    .is_none_or(|old| cost + edge.cost < old.0)
                {
                    reached.insert(edge.next, (cost + edge.cost, length + 1));
                    queue.push_back(edge.next);
                }
            }
        }
        Ok(reached)
    }
}
