//! Drawing a graph for Graphviz.
//!
//! A real model has far more arcs than a picture can hold. The drawing grows from the start state,
//! always by the arc that a random walk takes most often, so what it shows is likely and connected.

use std::collections::{BTreeMap, BinaryHeap};
use std::fmt;

use petgraph::dot::Config;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Arc, Cost, Graph, Label, StateId};
use crate::numbering::Numbering;

/// A drawing of a graph; its `Display` form is DOT text. Made by [`Graph::dot`].
///
/// Ordinary arcs are black, ε arcs blue and dashed, backoff (φ) arcs red and dotted.
#[derive(Clone, Debug)]
pub struct Dot<'a> {
    graph: &'a Graph,
    top: usize,
    title: String,
    costs: bool,
}

impl Graph {
    /// A drawing of this graph's 50 likeliest arcs.
    pub fn dot(&self) -> Dot<'_> {
        Dot {
            graph: self,
            top: 50,
            title: String::new(),
            costs: false,
        }
    }
}

/// Arcs that differ only in what they read, drawn as one.
type Bundle = (StateId, Vec<Arc>);

impl Dot<'_> {
    /// Draws this many arcs; 0 draws all. Arcs that differ only in what they read count as one.
    pub fn top(mut self, arcs: usize) -> Self {
        self.top = if arcs == 0 { usize::MAX } else { arcs };
        self
    }

    /// Sets the first line of the caption.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Labels arcs with costs instead of probabilities.
    pub fn costs(mut self, costs: bool) -> Self {
        self.costs = costs;
        self
    }

    /// The chance of each arc of `state` in a random walk, which may also end there.
    fn shares(&self, state: StateId) -> Vec<f64> {
        let arcs = self.graph.arcs(state);
        let end = self.graph.final_cost(state);
        let costs = arcs
            .iter()
            .filter(|arc| arc.input != Label::PHI)
            .map(|arc| arc.cost);
        let least = costs.chain(end).min().unwrap_or_default().0;
        let weight = |arc: &Arc| match arc.input {
            // A backoff weight is no probability. This share lets the busiest states show theirs.
            Label::PHI => 0.1,
            _ => Cost(arc.cost.0 - least).probability(),
        };
        let total: f64 = arcs
            .iter()
            .map(weight)
            .chain(end.map(|end| Cost(end.0 - least).probability()))
            .sum();
        arcs.iter().map(|arc| weight(arc) / total).collect()
    }

    /// How often a walk of 20 arcs visits each state.
    fn visits(&self) -> Vec<f64> {
        let graph = self.graph;
        let shares: Vec<Vec<f64>> = graph.states().map(|state| self.shares(state)).collect();
        let mut visits = vec![0.0; graph.state_count()];
        for _ in 0..20 {
            let mut next = vec![0.0; visits.len()];
            next[0] = 1.0;
            for state in graph.states() {
                for (arc, share) in graph.arcs(state).iter().zip(&shares[state.index()]) {
                    next[arc.next.index()] += visits[state.index()] * share;
                }
            }
            visits = next;
        }
        visits
    }

    fn choose(&self) -> (Numbering<StateId>, Vec<Bundle>) {
        let visits = self.visits();
        let mut states = Numbering::from_iter([self.graph.start()]);
        let mut offered = Vec::new();
        let mut heap = BinaryHeap::new();
        let mut chosen = Vec::new();
        let mut opened = 0;
        while chosen.len() < self.top {
            while let Some(&state) = states.items.get(opened) {
                let mut bundles = BTreeMap::<_, (f64, Vec<Arc>)>::new();
                for (arc, share) in self.graph.arcs(state).iter().zip(self.shares(state)) {
                    let bundle =
                        bundles.entry((arc.input.min(Label::RHO), arc.output, arc.cost, arc.next));
                    let (flow, arcs) = bundle.or_default();
                    *flow += visits[state.index()] * share;
                    arcs.push(*arc);
                }
                for (flow, arcs) in bundles.into_values() {
                    // The bits of non-negative floats sort as the floats do.
                    heap.push((flow.to_bits(), std::cmp::Reverse(offered.len())));
                    offered.push((state, arcs));
                }
                opened += 1;
            }
            let Some((_, std::cmp::Reverse(index))) = heap.pop() else {
                break;
            };
            states.add(offered[index].1[0].next);
            chosen.push(offered[index].clone());
        }
        (states, chosen)
    }

    fn weight(&self, cost: Cost) -> Option<String> {
        (cost != Cost::ZERO).then(|| match cost.probability() {
            _ if self.costs => format!("{:.2}", cost.nats()),
            p if (0.01..1000.0).contains(&p) => format!("{p:.2}"),
            p => format!("{p:.1e}"),
        })
    }

    fn state_attributes(&self, state: StateId) -> String {
        let name = self
            .graph
            .state_name(state)
            .rsplit('\t')
            .next()
            .unwrap_or("");
        let mut label = if name.is_empty() {
            state.0.to_string()
        } else {
            name.to_owned()
        };
        let end = self.graph.final_cost(state);
        label.extend(
            end.and_then(|cost| self.weight(cost))
                .map(|weight| format!("\nend {weight}")),
        );
        let fill = if state == self.graph.start() {
            "#ffe9a8"
        } else {
            "white"
        };
        format!(
            "label=\"{}\" fillcolor=\"{fill}\" peripheries={}",
            escape(&label),
            1 + end.iter().count()
        )
    }

    fn arc_attributes(&self, arcs: &[Arc]) -> String {
        let arc = arcs[0];
        let names: Vec<&str> = arcs
            .iter()
            .take(4)
            .map(|arc| self.graph.inputs.show(arc.input))
            .collect();
        let mut label = names.join(" ");
        if arcs.len() > names.len() {
            label += &format!(" +{}", arcs.len() - names.len());
        }
        if let Some(output) = self
            .graph
            .outputs
            .name(arc.output)
            .filter(|&output| output != label)
        {
            label += &format!(" : {output}");
        }
        label.extend(self.weight(arc.cost).map(|weight| format!(" / {weight}")));
        let style = match arc.input {
            Label::EPSILON => " style=dashed color=\"#1f63b5\" fontcolor=\"#1f63b5\"",
            Label::PHI => " style=dotted color=\"#c0392b\" fontcolor=\"#c0392b\"",
            _ => "",
        };
        format!("label=\"{}\"{style}", escape(&label))
    }

    fn caption(&self, states: usize, arcs: usize) -> String {
        let all_states = self.graph.state_count();
        let all_arcs = self.graph.arc_count();
        let shown = match (all_arcs - arcs, all_states - states) {
            (0, 0) => format!("All {arcs} arcs and {states} states."),
            (left, unseen) => format!(
                "The likeliest {arcs} of {all_arcs} arcs; {left} arcs and {unseen} of {all_states} states are left out."
            ),
        };
        let weight = if self.costs { "cost" } else { "probability" };
        let key = format!(
            "Arcs: input : output / {weight}. Blue dashed: ε. Red dotted: backoff (φ). Yellow: start."
        );
        escape(format!("{}\n{shown}\n{key}", self.title).trim_start())
    }
}

impl fmt::Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (states, bundles) = self.choose();
        let mut picture = DiGraph::<String, String>::new();
        let mut clusters = BTreeMap::<&str, Vec<String>>::new();
        for &state in &states.items {
            let node = picture.add_node(self.state_attributes(state));
            if let Some((cluster, _)) = self.graph.state_name(state).split_once('\t') {
                clusters
                    .entry(cluster)
                    .or_default()
                    .push(node.index().to_string());
            }
        }
        let node = |state: &StateId| NodeIndex::new(states.get(state).unwrap_or(0) as usize);
        for (from, arcs) in &bundles {
            picture.add_edge(node(from), node(&arcs[0].next), self.arc_attributes(arcs));
        }
        let caption = self.caption(
            states.len(),
            bundles.iter().map(|(_, arcs)| arcs.len()).sum(),
        );
        writeln!(
            f,
            "digraph {{\n    graph [rankdir=LR fontname=Helvetica label=\"{caption}\" ranksep=0.3]"
        )?;
        writeln!(
            f,
            "    node [fontname=Helvetica style=filled]\n    edge [fontname=Helvetica fontsize=11]"
        )?;
        for (number, (name, nodes)) in clusters.iter().enumerate() {
            let style = "style=\"rounded,filled\" fillcolor=\"#eef3f8\" color=\"#9fb3c8\"";
            let name = escape(name);
            let nodes = nodes.join("; ");
            writeln!(
                f,
                "    subgraph cluster_{number} {{ graph [label=\"{name}\" {style}]; {nodes} }}"
            )?;
        }
        let body = petgraph::dot::Dot::with_attr_getters(
            &picture,
            &[
                Config::GraphContentOnly,
                Config::NodeNoLabel,
                Config::EdgeNoLabel,
            ],
            &|_, edge| edge.weight().clone(),
            &|_, (_, attributes)| attributes.clone(),
        );
        writeln!(f, "{body}}}")
    }
}

/// `text` as the inside of a quoted DOT string. Very long lines are cut: Graphviz refuses them.
pub(crate) fn escape(text: &str) -> String {
    let line = |line: &str| {
        let shown = line
            .chars()
            .take(200)
            .map(|c| if c.is_control() { '\u{fffd}' } else { c });
        shown
            .collect::<String>()
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    };
    text.split('\n').map(line).collect::<Vec<_>>().join("\\n")
}
