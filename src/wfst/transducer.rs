//! The form of a transducer that the operations work on.

use super::{Builder, Cost, Graph, Label, StateId, Symbols};
use crate::error::{Error, Result};
use crate::limits;
use crate::numbering::Numbering;

/// A weighted relation between strings of labels, to be combined with others and then frozen into a [`Graph`].
///
/// Unlike a graph, it may have cycles of ε arcs, and has no φ or ρ arcs. All the transducers of one operation must take
/// their labels from one table of [`Symbols`].
///
/// ```
/// use chunkfst::wfst::{Symbols, Transducer};
///
/// let mut symbols = Symbols::default();
/// let [a, b] = ["a", "b"].map(|name| Transducer::string([symbols.add(name)]));
/// // Of all the strings of `a` and `b`, those that have only `a`.
/// let only_a = a.union(&b).closure().compose(&a.closure())?;
/// let graph = only_a.minimize()?.to_graph(&symbols)?;
/// assert_eq!((graph.state_count(), graph.arc_count()), (1, 1));
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Transducer {
    /// State 0 is the start.
    pub(crate) states: Vec<Node>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub edges: Vec<Edge>,
    /// The cost of ending here, if a path may.
    pub ending: Option<Cost>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub input: Label,
    pub output: Label,
    pub next: u32,
    pub cost: Cost,
}

impl Edge {
    /// An arc that reads and writes nothing.
    pub fn silent(cost: Cost, next: u32) -> Edge {
        Edge {
            input: Label::EPSILON,
            output: Label::EPSILON,
            cost,
            next,
        }
    }

    pub fn is_silent(&self) -> bool {
        self.input == Label::EPSILON && self.output == Label::EPSILON
    }
}

impl Node {
    /// Lets a path end here at this `cost`, unless it can for less.
    pub fn end_at_most(&mut self, cost: Cost) {
        self.ending = Some(self.ending.map_or(cost, |old| old.min(cost)));
    }
}

pub(crate) fn too_large() -> Error {
    Error::mismatch(
        crate::ErrorKind::Limit,
        "a rule within the limit on states",
        "one that needs too many",
    )
    .hint("shorten its counted repeats, above all those beside a wildcard")
}

impl Transducer {
    /// The transducer with no path.
    pub fn nothing() -> Transducer {
        Transducer {
            states: vec![Node::default()],
        }
    }

    /// The transducer that copies just this string.
    pub fn string(labels: impl IntoIterator<Item = Label>) -> Transducer {
        let step = |(label, next)| Node {
            edges: vec![Edge {
                input: label,
                output: label,
                cost: Cost::ZERO,
                next,
            }],
            ending: None,
        };
        let end = Node {
            edges: Vec::new(),
            ending: Some(Cost::ZERO),
        };
        Transducer {
            states: labels.into_iter().zip(1..).map(step).chain([end]).collect(),
        }
    }

    /// The transducer that copies any one of these labels.
    pub fn one_of(labels: impl IntoIterator<Item = Label>) -> Transducer {
        let edges = labels.into_iter().map(|label| Edge {
            input: label,
            output: label,
            cost: Cost::ZERO,
            next: 1,
        });
        Transducer {
            states: vec![
                Node {
                    edges: edges.collect(),
                    ending: None,
                },
                Node {
                    edges: Vec::new(),
                    ending: Some(Cost::ZERO),
                },
            ],
        }
    }

    /// This transducer with `cost` added to each path.
    pub fn weighted(mut self, cost: Cost) -> Transducer {
        for state in &mut self.states {
            state.ending = state.ending.map(|ending| ending + cost);
        }
        self
    }

    /// The number of its states.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.states.iter().flat_map(|state| &state.edges)
    }

    /// Whether each arc writes what it reads.
    pub fn is_acceptor(&self) -> bool {
        self.edges().all(|edge| edge.input == edge.output)
    }

    /// This transducer with `change` made to each arc.
    pub(super) fn map(&self, change: impl Fn(&mut Edge)) -> Transducer {
        let mut changed = self.clone();
        changed
            .states
            .iter_mut()
            .flat_map(|state| &mut state.edges)
            .for_each(change);
        changed
    }

    /// Adds the states of `other`, and returns the number that its start gets.
    pub(super) fn append(&mut self, other: &Transducer) -> u32 {
        let first = self.states.len() as u32;
        self.states
            .extend(other.map(|edge| edge.next += first).states);
        first
    }

    /// The transducer whose states are those that can be reached from `start`. `expand` gives the arcs of one to its
    /// second argument, and returns its cost of ending.
    pub(super) fn explore<S: Clone + Eq + std::hash::Hash>(
        start: S,
        mut expand: impl FnMut(&S, &mut dyn FnMut(Label, Label, Cost, S)) -> Option<Cost>,
    ) -> Result<Transducer> {
        let mut found = Numbering::from_iter([start]);
        let (mut states, mut arcs) = (Vec::new(), 0);
        while let Some(state) = found.items.get(states.len()).cloned() {
            let mut edges = Vec::new();
            let ending = expand(&state, &mut |input, output, cost, next| {
                edges.push(Edge {
                    input,
                    output,
                    cost,
                    next: found.add(next),
                })
            });
            arcs += edges.len();
            if found.len() > limits::RULE_STATES || arcs > limits::RULE_ARCS {
                return Err(too_large());
            }
            states.push(Node { edges, ending });
        }
        Ok(Transducer { states }.trim())
    }

    /// Freezes it into a graph whose labels have these names. It is an error if it can write without end while it reads nothing.
    pub fn to_graph(&self, symbols: &Symbols) -> Result<Graph> {
        let mut builder = Builder::with_symbols(symbols.clone(), symbols.clone());
        for state in &self.remove_epsilons()?.states {
            let from = builder.add_state("");
            if let Some(cost) = state.ending {
                builder.set_final(from, cost);
            }
            for edge in &state.edges {
                builder.add_arc(from, edge.input, edge.output, edge.cost, StateId(edge.next));
            }
        }
        builder.build()
    }
}
