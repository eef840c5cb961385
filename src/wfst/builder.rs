//! The mutable form of a graph, and the checks that every graph passes.

use petgraph::graph::{DiGraph, NodeIndex};

use super::{Arc, Cost, Graph, Label, StateId, Symbols};
use crate::error::{Error, Result, quote};
use crate::limits;

/// Collects states and arcs for a [`Graph`]. The first state added is the start.
///
/// Mistakes are reported by [`build`](Builder::build), not by the call that makes them.
#[derive(Clone, Debug, Default)]
pub struct Builder {
    pub(crate) inputs: Symbols,
    pub(crate) outputs: Symbols,
    names: Vec<String>,
    finals: Vec<(StateId, Cost)>,
    arcs: Vec<(StateId, Arc)>,
}

impl Builder {
    /// A builder with no states and no symbols.
    pub fn new() -> Builder {
        Builder::default()
    }

    pub(crate) fn with_symbols(inputs: Symbols, outputs: Symbols) -> Builder {
        Builder {
            inputs,
            outputs,
            ..Builder::default()
        }
    }

    pub(crate) fn reserve(&mut self, arcs: usize) {
        self.arcs.reserve(arcs);
    }

    /// The input label called `name`, which is added if it is new.
    pub fn input(&mut self, name: &str) -> Label {
        self.inputs.add(name)
    }

    /// The output label called `name`, which is added if it is new.
    pub fn output(&mut self, name: &str) -> Label {
        self.outputs.add(name)
    }

    /// Adds a state. Its name is only for drawings, and need not be unique.
    pub fn add_state(&mut self, name: impl Into<String>) -> StateId {
        self.names.push(name.into());
        StateId(self.names.len() as u32 - 1)
    }

    /// Adds an arc. A state has at most one φ arc, and that writes nothing.
    pub fn add_arc(
        &mut self,
        from: StateId,
        input: Label,
        output: Label,
        cost: Cost,
        next: StateId,
    ) {
        // One past the limit is enough for `build` to refuse.
        if self.arcs.len() <= limits::ARCS {
            self.arcs.push((
                from,
                Arc {
                    input,
                    output,
                    cost,
                    next,
                },
            ));
        }
    }

    pub(crate) fn add_backoff(&mut self, from: StateId, cost: Cost, next: StateId) {
        self.add_arc(from, Label::PHI, Label::EPSILON, cost, next);
    }

    /// Lets paths end at `state`, at this cost.
    pub fn set_final(&mut self, state: StateId, cost: Cost) {
        self.finals.push((state, cost));
    }

    pub(crate) fn check_size(&self) -> Result<()> {
        if self.names.len() > limits::STATES {
            return Err(Error::limit(limits::STATES, "states in a graph"));
        }
        if self.arcs.len() > limits::ARCS {
            return Err(Error::limit(limits::ARCS, "arcs in a graph"));
        }
        Ok(())
    }

    /// Checks and freezes the graph.
    pub fn build(mut self) -> Result<Graph> {
        self.check_size()?;
        self.check_state(StateId(0))?;
        let mut finals = vec![None; self.names.len()];
        for &(state, cost) in &self.finals {
            self.check_state(state)?;
            cost.check()?;
            finals[state.index()] = Some(cost);
        }
        self.arcs.sort_by_key(|(from, arc)| (*from, arc.input));
        let mut first = vec![0; self.names.len() + 1];
        let mut previous = None;
        for &(from, arc) in &self.arcs {
            self.check_arc(from, arc)?;
            if previous.replace((from, arc.input)) == Some((from, Label::PHI))
                && arc.input == Label::PHI
            {
                return Err(Error::input(
                    "one φ arc",
                    format!("two at state {}", from.0),
                ));
            }
            first[from.index() + 1] += 1;
        }
        for state in 1..first.len() {
            first[state] += first[state - 1];
        }
        let ranks = self.ranks()?;
        let arcs = self.arcs.into_iter().map(|(_, arc)| arc).collect();
        Ok(Graph {
            inputs: self.inputs,
            outputs: self.outputs,
            names: self.names,
            finals,
            first,
            arcs,
            ranks,
        })
    }

    fn check_state(&self, state: StateId) -> Result<()> {
        if state.index() < self.names.len() {
            Ok(())
        } else {
            Err(Error::input(
                format!("a state {}", state.0),
                format!("{} states", self.names.len()),
            ))
        }
    }

    fn check_arc(&self, from: StateId, arc: Arc) -> Result<()> {
        self.check_state(from)?;
        self.check_state(arc.next)?;
        if arc.input.is_ordinary() && arc.input.index() >= self.inputs.len() {
            return Err(Error::input(
                "an input label of this graph",
                format!("label {}", arc.input.0),
            ));
        }
        if arc.output != Label::EPSILON && arc.output.index() >= self.outputs.len() {
            return Err(Error::input(
                "ε or an output label of this graph",
                format!("label {}", arc.output.0),
            ));
        }
        if arc.input == Label::PHI && arc.output != Label::EPSILON {
            return Err(Error::input(
                "a φ arc that writes nothing",
                quote(self.outputs.show(arc.output)),
            ));
        }
        arc.cost.check()
    }

    /// A topological order of the ε and φ arcs. Their costs can be negative, so a cycle is refused.
    fn ranks(&self) -> Result<Vec<u32>> {
        let mut silent = DiGraph::<(), ()>::with_capacity(self.names.len(), 0);
        for _ in &self.names {
            silent.add_node(());
        }
        for (from, arc) in self.arcs.iter().filter(|(_, arc)| arc.input <= Label::PHI) {
            silent.add_edge(
                NodeIndex::new(from.index()),
                NodeIndex::new(arc.next.index()),
                (),
            );
        }
        let order = petgraph::algo::toposort(&silent, None).map_err(|cycle| {
            Error::input(
                "no cycle of ε and φ arcs",
                format!("one through state {}", cycle.node_id().index()),
            )
            .hint("remove it first, for example with OpenFst's `fstrmepsilon`")
        })?;
        let mut ranks = vec![0; order.len()];
        for (rank, node) in order.into_iter().enumerate() {
            ranks[node.index()] = rank as u32;
        }
        Ok(ranks)
    }
}
