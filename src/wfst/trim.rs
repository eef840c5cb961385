//! Removing states that lie on no complete path.

use petgraph::graph::DiGraph;
use petgraph::visit::{Dfs, Reversed};

use super::{Builder, Graph, Label, StateId, Transducer};
use crate::error::Result;

impl Graph {
    /// The same graph without the states that no complete path passes through.
    ///
    /// A useless arc that keeps a φ or ρ arc from firing still matters, so it stays, and leads to one
    /// shared dead state.
    pub fn trim(&self) -> Result<Graph> {
        let useful = self.useful_states();
        let mut builder = Builder::with_symbols(self.inputs.clone(), self.outputs.clone());
        let kept: Vec<Option<StateId>> = (self.states().zip(&useful))
            .map(|(state, &useful)| {
                (useful || state.0 == 0).then(|| builder.add_state(self.state_name(state)))
            })
            .collect();
        let mut dead = None;
        for (state, from) in self
            .states()
            .filter_map(|state| Some((state, kept[state.index()]?)))
        {
            if let Some(cost) = self.final_cost(state) {
                builder.set_final(from, cost);
            }
            let shadows = self.has_fallback(state) && useful[state.index()];
            for arc in self.arcs(state) {
                let next = match kept[arc.next.index()] {
                    Some(next) => next,
                    None if shadows && arc.input > Label::PHI => {
                        *dead.get_or_insert_with(|| builder.add_state("dead"))
                    }
                    None => continue,
                };
                builder.add_arc(from, arc.input, arc.output, arc.cost, next);
            }
        }
        builder.build()
    }

    /// For each state, whether arcs lead to it from the start and from it to a final state.
    pub(super) fn useful_states(&self) -> Vec<bool> {
        let arcs = self.states().flat_map(|state| {
            self.arcs(state)
                .iter()
                .map(move |arc| (state.0, arc.next.0))
        });
        let finals = self
            .states()
            .filter(|&state| self.final_cost(state).is_some());
        useful(self.state_count(), arcs, finals.map(|state| state.0))
    }
}

impl Transducer {
    /// The same transducer without the states that no complete path passes through.
    pub fn trim(mut self) -> Transducer {
        let numbered = || (0..).zip(&self.states);
        let arcs = numbered()
            .flat_map(|(from, state)| state.edges.iter().map(move |edge| (from, edge.next)));
        let finals = numbered().filter(|state| state.1.ending.is_some());
        let useful = useful(self.states.len(), arcs, finals.map(|state| state.0));
        if !useful[0] {
            return Transducer::nothing();
        }
        let numbers = Vec::from_iter(useful.iter().scan(0, |count, &is_useful| {
            Some(std::mem::replace(count, *count + u32::from(is_useful)))
        }));
        let mut keeps = useful.iter();
        self.states.retain(|_| keeps.next() == Some(&true));
        for state in &mut self.states {
            state.edges.retain(|edge| useful[edge.next as usize]);
            state
                .edges
                .iter_mut()
                .for_each(|edge| edge.next = numbers[edge.next as usize]);
        }
        self
    }
}

/// For each of `count` states, whether `arcs` lead to it from state 0, and from it to one of `finals`.
fn useful(
    count: usize,
    arcs: impl Iterator<Item = (u32, u32)>,
    finals: impl Iterator<Item = u32>,
) -> Vec<bool> {
    let mut links = DiGraph::<(), ()>::with_capacity(count + 1, 0);
    let nodes = Vec::from_iter((0..=count).map(|_| links.add_node(())));
    links.extend_with_edges(arcs.chain(finals.map(|state| (state, count as u32))));
    let mut forward = Dfs::new(&links, nodes[0]);
    let mut backward = Dfs::new(Reversed(&links), nodes[count]);
    while forward.next(&links).is_some() {}
    while backward.next(Reversed(&links)).is_some() {}
    (0..count)
        .map(|node| forward.discovered[node] && backward.discovered[node])
        .collect()
}
