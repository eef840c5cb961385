//! All the paths for one sentence, for the searches that need more than the best.
//!
//! A node is a graph state together with the open chunk, so every edge has a definite chunk tag, and
//! constraints simply leave edges out. Tokens with the same nodes before them, the same candidate
//! labels and the same demands share one layer of edges, which keeps long sentences small.

mod best;
mod confidence;
mod dot;
mod nbest;

use std::sync::Arc;

use hashbrown::HashMap;

use crate::decode::moves::{Move, Moves, Weight};
use crate::decode::path::no_path;
use crate::decode::{Demand, Lattice, Mark, Meaning};
use crate::error::Result;
use crate::numbering::Numbering;
use crate::wfst::{Cost, Graph, Label, StateId};

/// How many edges are kept from one sentence to the next.
const REMEMBERED: usize = 300_000;
/// The cost from a node that no path completes.
pub(super) const DEAD: Cost = Cost(i64::MAX);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node {
    pub state: StateId,
    /// The bracket of the open chunk, or ε.
    pub open: Label,
    /// The token where that chunk began, if a constraint watches it.
    began: Option<usize>,
}

/// A token's place in the chunking: outside, or inside the chunk that a bracket opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    Outside,
    Begins(Label),
    Continues,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub from: u32,
    pub to: u32,
    /// Which of the token's candidates the edge reads.
    pub candidate: u32,
    pub mark: Mark,
    pub place: Place,
    pub weight: Weight,
    /// e to the weight's mass; infinite if that is too large for sums to be trusted.
    pub probability: f64,
}

#[derive(Debug)]
struct Layer {
    /// Sorted by `from`.
    edges: Vec<Edge>,
    /// The number of the set of nodes that the edges lead to.
    nodes: u32,
}

#[derive(Debug)]
pub(crate) struct Trellis {
    pub(super) moves: Moves,
    node_sets: Numbering<Vec<Node>>,
    layers: Vec<Layer>,
    shared: HashMap<(u32, Vec<Label>, Vec<Demand>), u32>,
    edge_count: usize,
    /// For each token, its layer and where its candidates' costs start.
    tokens: Vec<(u32, usize)>,
    lexical: Vec<Cost>,
    /// The cost of ending at each node after the last token.
    pub(super) endings: Vec<Option<Weight>>,
    /// Where each position's nodes start in a vector with a value for every node.
    pub(super) offsets: Vec<usize>,
    /// The cheapest way from each node to the end.
    pub(super) remaining: Vec<Cost>,
}

impl Trellis {
    pub fn new(graph: Arc<Graph>, temperature: f64) -> Trellis {
        Trellis {
            node_sets: Numbering::from_iter([vec![Node {
                state: graph.start(),
                open: Label::EPSILON,
                began: None,
            }]]),
            moves: Moves::new(graph, temperature),
            layers: Vec::new(),
            shared: HashMap::new(),
            edge_count: 0,
            tokens: Vec::new(),
            lexical: Vec::new(),
            endings: Vec::new(),
            offsets: Vec::new(),
            remaining: Vec::new(),
        }
    }

    /// Lays out every path that reads `lattice` and meets `demands`. It is an error if there is none.
    pub fn fill(&mut self, lattice: &Lattice, mut demands: Vec<(usize, Demand)>) -> Result<()> {
        if self.edge_count > REMEMBERED {
            *self = Trellis::new(self.moves.graph.clone(), self.moves.temperature);
        }
        let which = if demands.is_empty() {
            "through the graph"
        } else {
            "that meets the constraints"
        };
        demands.sort_by_key(|demand| demand.0);
        let demands_at = |token: usize| {
            let rest = &demands[demands.partition_point(|demand| demand.0 < token)..];
            &rest[..rest.partition_point(|demand| demand.0 == token)]
        };
        self.tokens.clear();
        self.lexical.clear();
        self.offsets = vec![0, 1];
        let mut key = (0, Vec::new(), Vec::new());
        for token in 0..lattice.len() {
            key.1.clear();
            key.1
                .extend(lattice.candidates(token).map(|(label, _)| label));
            key.2.clear();
            key.2
                .extend(demands_at(token).iter().map(|demand| demand.1.clone()));
            let layer = self.shared.get(&key).copied().unwrap_or_else(|| {
                let layer = self.add_layer(key.0, &key.1, demands_at(token));
                // A watched layer has its own token's number in its nodes.
                if !key.2.contains(&Demand::Watch) {
                    self.shared.insert(key.clone(), layer);
                }
                layer
            });
            self.tokens.push((layer, self.lexical.len()));
            self.lexical
                .extend(lattice.candidates(token).map(|(_, cost)| cost));
            key.0 = self.layers[layer as usize].nodes;
            match self.node_sets.items[key.0 as usize].len() {
                0 => return Err(no_path(token, lattice.len(), which)),
                nodes => self.offsets.push(self.offsets[token + 1] + nodes),
            }
        }
        self.find_endings(key.0, demands_at(lattice.len()));
        self.find_remaining();
        if self.remaining[0] == DEAD {
            Err(no_path(lattice.len(), lattice.len(), which))
        } else {
            Ok(())
        }
    }

    /// The cost of ending at each of the `last` nodes, where `demands` allow it.
    fn find_endings(&mut self, last: u32, demands: &[(usize, Demand)]) {
        self.endings.clear();
        for &node in &self.node_sets.items[last as usize] {
            let allowed = allows(
                &self.moves.graph,
                demands,
                node,
                Place::Outside,
                Label::EPSILON,
            );
            self.endings
                .push(self.moves.ending(node.state).filter(|_| allowed));
        }
    }

    fn add_layer(&mut self, nodes: u32, labels: &[Label], demands: &[(usize, Demand)]) -> u32 {
        let graph = &self.moves.graph.clone();
        let watched = demands
            .iter()
            .find(|demand| demand.1 == Demand::Watch)
            .map(|demand| demand.0);
        let mut edges = Vec::new();
        let mut targets = Vec::new();
        for (from, &node) in (0..).zip(&self.node_sets.items[nodes as usize]) {
            for (candidate, &label) in (0..).zip(labels) {
                for step in self.moves.of(node.state, label) {
                    let (place, open, began) = match Meaning::of(graph, step.mark.bracket) {
                        Meaning::Open(_) => {
                            (Place::Begins(step.mark.bracket), step.mark.bracket, watched)
                        }
                        Meaning::Nothing if node.open != Label::EPSILON => {
                            (Place::Continues, node.open, node.began)
                        }
                        _ => (Place::Outside, Label::EPSILON, None),
                    };
                    if allows(graph, demands, node, place, step.mark.tag) {
                        let Move { mark, weight, .. } = *step;
                        let probability = if weight.mass < 200.0 {
                            libm::exp(weight.mass)
                        } else {
                            f64::INFINITY
                        };
                        edges.push(Edge {
                            from,
                            to: 0,
                            candidate,
                            mark,
                            place,
                            weight,
                            probability,
                        });
                        targets.push(Node {
                            state: step.next,
                            open,
                            began,
                        });
                    }
                }
            }
        }
        let mut set = targets.clone();
        set.sort_unstable();
        set.dedup();
        for (edge, target) in edges.iter_mut().zip(&targets) {
            edge.to = set.partition_point(|node| node < target) as u32;
        }
        self.edge_count += edges.len() + 1;
        self.layers.push(Layer {
            edges,
            nodes: self.node_sets.add(set),
        });
        self.layers.len() as u32 - 1
    }

    fn find_remaining(&mut self) {
        let mut remaining = std::mem::take(&mut self.remaining);
        remaining.clear();
        remaining.resize(self.offsets[self.len()], DEAD);
        remaining.extend(
            self.endings
                .iter()
                .map(|ending| ending.map_or(DEAD, |weight| weight.best)),
        );
        for token in (0..self.len()).rev() {
            let (here, next) = remaining[self.offsets[token]..]
                .split_at_mut(self.offsets[token + 1] - self.offsets[token]);
            for edge in self
                .edges(token)
                .iter()
                .filter(|edge| next[edge.to as usize] != DEAD)
            {
                let cost = self.cost(token, edge) + next[edge.to as usize];
                here[edge.from as usize] = here[edge.from as usize].min(cost);
            }
        }
        self.remaining = remaining;
    }

    pub(super) fn len(&self) -> usize {
        self.tokens.len()
    }

    pub(super) fn edges(&self, token: usize) -> &[Edge] {
        &self.layers[self.tokens[token].0 as usize].edges
    }

    pub(super) fn edges_from(&self, token: usize, node: u32) -> &[Edge] {
        let edges = self.edges(token);
        &edges[edges.partition_point(|edge| edge.from < node)
            ..edges.partition_point(|edge| edge.from <= node)]
    }

    /// The nodes after `token`.
    pub(super) fn nodes(&self, token: usize) -> &[Node] {
        &self.node_sets.items[self.layers[self.tokens[token].0 as usize].nodes as usize]
    }

    /// The costs of the candidates of `token`.
    pub(super) fn candidates(&self, token: usize) -> &[Cost] {
        &self.lexical[self.tokens[token].1
            ..self
                .tokens
                .get(token + 1)
                .map_or(self.lexical.len(), |next| next.1)]
    }

    pub(super) fn lexical(&self, token: usize, edge: &Edge) -> Cost {
        self.lexical[self.tokens[token].1 + edge.candidate as usize]
    }

    /// The cost of an edge, its label's included.
    pub(super) fn cost(&self, token: usize, edge: &Edge) -> Cost {
        edge.weight.best + self.lexical(token, edge)
    }

    /// The cheapest way to the end that starts with this edge.
    pub(super) fn onward(&self, token: usize, edge: &Edge) -> Option<Cost> {
        let rest = self.remaining[self.offsets[token + 1] + edge.to as usize];
        (rest != DEAD).then(|| self.cost(token, edge) + rest)
    }
}

/// Whether a token after `node` may take this place and tag.
fn allows(
    graph: &Graph,
    demands: &[(usize, Demand)],
    node: Node,
    place: Place,
    tag: Label,
) -> bool {
    let label = |bracket| Meaning::of(graph, bracket).opens();
    let inside = || match place {
        Place::Outside => None,
        Place::Begins(bracket) => label(bracket),
        Place::Continues => label(node.open),
    };
    demands.iter().all(|(_, demand)| match demand {
        Demand::Outside => place == Place::Outside,
        Demand::Begins(name) => place != Place::Continues && inside() == Some(name),
        Demand::Continues(name) => place == Place::Continues && inside() == Some(name),
        Demand::Breaks => place != Place::Continues,
        Demand::NotIn(name) => inside() != Some(name),
        Demand::Joined => {
            place == Place::Continues || (place == Place::Outside && node.open == Label::EPSILON)
        }
        Demand::Watch => true,
        Demand::NoEnd(start, name) => {
            place == Place::Continues
                || node.began != Some(*start)
                || label(node.open) != Some(name)
        }
        Demand::Tag(name) => tag == Label::EPSILON || Meaning::of(graph, tag) == Meaning::Tag(name),
    })
}
