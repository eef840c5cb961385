//! The frozen graph, and how its arcs match a label.

use super::{Cost, Label, Symbols};

/// A state of one graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub(crate) u32);

impl StateId {
    /// This state's number, from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A transition out of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arc {
    pub(crate) input: Label,
    pub(crate) output: Label,
    pub(crate) cost: Cost,
    pub(crate) next: StateId,
}

impl Arc {
    /// What the arc reads.
    pub fn input(&self) -> Label {
        self.input
    }

    /// What the arc writes.
    pub fn output(&self) -> Label {
        self.output
    }

    /// What taking the arc costs.
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// Where the arc leads.
    pub fn next(&self) -> StateId {
        self.next
    }
}

/// An immutable weighted transducer with no cycle of ε and φ arcs. State 0 is the start.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(super) inputs: Symbols,
    pub(super) outputs: Symbols,
    pub(super) names: Vec<String>,
    pub(super) finals: Vec<Option<Cost>>,
    /// State `s` owns `arcs[first[s]..first[s + 1]]`, sorted by input: ε, φ, ρ, then the rest.
    pub(super) first: Vec<u32>,
    pub(super) arcs: Vec<Arc>,
    /// Every ε or φ arc leads to a state of higher rank.
    pub(super) ranks: Vec<u32>,
}

impl Graph {
    /// The state where every path begins.
    pub fn start(&self) -> StateId {
        StateId(0)
    }

    /// Every state, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.names.len() as u32).map(StateId)
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.names.len()
    }

    /// The number of arcs.
    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    /// The arcs out of `state`.
    pub fn arcs(&self, state: StateId) -> &[Arc] {
        match self.first.get(state.index()..state.index() + 2) {
            Some(&[first, end]) => &self.arcs[first as usize..end as usize],
            _ => &[],
        }
    }

    /// The name of `state`, for people. Text before a tab names the cluster that DOT draws it in.
    pub fn state_name(&self, state: StateId) -> &str {
        self.names.get(state.index()).map_or("", String::as_str)
    }

    /// The cost of ending at `state`, if it is itself final.
    pub fn final_cost(&self, state: StateId) -> Option<Cost> {
        self.finals.get(state.index()).copied().flatten()
    }

    /// The names of the labels that arcs read.
    pub fn inputs(&self) -> &Symbols {
        &self.inputs
    }

    /// The names of the labels that arcs write.
    pub fn outputs(&self) -> &Symbols {
        &self.outputs
    }

    /// This graph with only these input symbols, which must be its first and hold all that it reads.
    pub(crate) fn with_inputs(self, inputs: Symbols) -> Graph {
        Graph { inputs, ..self }
    }

    pub(crate) fn rank(&self, state: StateId) -> u32 {
        self.ranks[state.index()]
    }

    /// The arcs out of `state` whose input is exactly `label`.
    pub(crate) fn labelled(&self, state: StateId, label: Label) -> &[Arc] {
        let arcs = self.arcs(state);
        let arcs = &arcs[arcs.partition_point(|arc| arc.input < label)..];
        &arcs[..arcs.iter().take_while(|arc| arc.input == label).count()]
    }

    /// `state` and the states that its φ arcs lead to in turn, each with the backoff cost so far.
    fn backoffs(&self, state: StateId) -> impl Iterator<Item = (StateId, Cost)> {
        std::iter::successors(Some((state, Cost::ZERO)), |&(state, cost)| {
            self.labelled(state, Label::PHI)
                .first()
                .map(|arc| (arc.next, cost + arc.cost))
        })
    }

    /// The arcs that read `label` at `state`, with φ and ρ resolved and backoff costs added in.
    pub(crate) fn matches(&self, state: StateId, label: Label) -> impl Iterator<Item = Arc> {
        let found = self.backoffs(state).find_map(|(state, backoff)| {
            let mut arcs = [label, Label::RHO]
                .into_iter()
                .map(|label| self.labelled(state, label));
            arcs.find(|arcs| !arcs.is_empty())
                .map(|arcs| (arcs, backoff))
        });
        let (arcs, backoff) = found.unwrap_or_default();
        resolved(arcs, label, backoff)
    }

    /// The [matches](Graph::matches) of every label in turn, from one walk along the φ arcs.
    pub(crate) fn all_matches(&self, state: StateId) -> impl Iterator<Item = Arc> {
        let mut found = vec![None; self.inputs.len()];
        for (state, backoff) in self.backoffs(state) {
            for arcs in self.arcs(state).chunk_by(|a, b| a.input == b.input) {
                if arcs[0].input.is_ordinary() {
                    found[arcs[0].input.index()].get_or_insert((arcs, backoff));
                }
            }
            let others = self.labelled(state, Label::RHO);
            if !others.is_empty() {
                for label in &mut found {
                    label.get_or_insert((others, backoff));
                }
            }
        }
        found.into_iter().enumerate().flat_map(|(index, found)| {
            let (arcs, backoff) = found.unwrap_or_default();
            resolved(arcs, Label::at(index), backoff)
        })
    }

    /// The cost of ending at `state`, with φ resolved.
    pub(crate) fn ending(&self, state: StateId) -> Option<Cost> {
        self.backoffs(state)
            .find_map(|(state, backoff)| self.final_cost(state).map(|cost| cost + backoff))
    }

    /// Whether removing an arc of `state` could let a φ or ρ arc fire in its place.
    pub(super) fn has_fallback(&self, state: StateId) -> bool {
        [Label::PHI, Label::RHO]
            .iter()
            .any(|&label| !self.labelled(state, label).is_empty())
    }
}

/// `arcs` as they read `label`, after a `backoff` that cost so much.
fn resolved(arcs: &[Arc], label: Label, backoff: Cost) -> impl Iterator<Item = Arc> {
    arcs.iter().map(move |arc| Arc {
        input: label,
        cost: arc.cost + backoff,
        ..*arc
    })
}
