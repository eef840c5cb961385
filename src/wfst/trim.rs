//! Removing states that lie on no complete path.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed};

use super::{Builder, Graph, Label, StateId};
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
        let mut links = DiGraph::<(), ()>::with_capacity(self.state_count() + 1, self.arc_count());
        let nodes: Vec<NodeIndex> = self.states().map(|_| links.add_node(())).collect();
        let end = links.add_node(());
        for state in self.states() {
            let nexts = self.arcs(state).iter().map(|arc| nodes[arc.next.index()]);
            for next in nexts.chain(self.final_cost(state).map(|_| end)) {
                links.add_edge(nodes[state.index()], next, ());
            }
        }
        let mut forward = Dfs::new(&links, nodes[0]);
        let mut backward = Dfs::new(Reversed(&links), end);
        while forward.next(&links).is_some() {}
        while backward.next(Reversed(&links)).is_some() {}
        (0..nodes.len())
            .map(|node| forward.discovered[node] && backward.discovered[node])
            .collect()
    }
}
