//! Drawing a trellis: a column of states for each word, with the best path marked.

use crate::wfst::Cost;
use std::collections::BTreeMap;
use std::fmt::Write;

use super::{DEAD, Edge, Place, Trellis};
use crate::wfst::dot_escape;

impl Trellis {
    /// DOT text that shows, for each of `words`, the `top` states with the cheapest complete paths.
    pub fn dot(&self, words: &[String], top: usize) -> String {
        let reached = self.reached();
        let best: Vec<&Edge> = self.best_edges();
        let mut body = String::from("    n0 [label=\"start\" fillcolor=\"#ffe9a8\"]\n");
        let mut before = vec![0];
        let mut hidden = 0;
        for (token, word) in words.iter().enumerate().take(self.len()) {
            let from = self.offsets[token];
            let to = self.offsets[token + 1];
            let mut shown: Vec<u32> = (0..self.nodes(token).len() as u32).collect();
            shown.retain(|&node| self.remaining[to + node as usize] != DEAD);
            let total =
                |node: u32| reached[to + node as usize] + self.remaining[to + node as usize];
            shown.sort_by_key(|&node| (node != best[token].to, total(node)));
            hidden += shown.len().saturating_sub(top);
            shown.truncate(top);
            let word = dot_escape(word);
            let _ = writeln!(
                body,
                "    subgraph cluster_{token} {{\n        label=\"{word}\" color=\"#d5dde5\" fontsize=18"
            );
            for &node in &shown {
                let state = self.nodes(token)[node as usize].state;
                let id = to + node as usize;
                let name = dot_escape(&self.moves.graph.state_name(state).replace('\t', ": "));
                let fill = if node == best[token].to {
                    "#ffe9a8"
                } else {
                    "white"
                };
                let _ = writeln!(
                    body,
                    "        n{id} [label=\"{name}\\n{:.1}\" fillcolor=\"{fill}\"]",
                    reached[id].nats()
                );
            }
            body += "    }\n";
            self.draw_ways_in(token, [&before, &shown], best[token], &reached, &mut body);
            // An unseen arc keeps a state in its column when its way in is not drawn.
            for node in &shown {
                let _ = writeln!(
                    body,
                    "    n{} -> n{} [style=invis weight=0]",
                    from + before[0] as usize,
                    to + *node as usize
                );
            }
            before = shown;
        }
        let caption = format!(
            "The best path (red) costs {:.2}. A state shows the cost to reach it; an arc, its bracket and cost.\\n\
             {hidden} costlier states are left out.",
            self.remaining[0].nats()
        );
        format!(
            "digraph {{\n    graph [rankdir=LR fontname=Helvetica ranksep=0.25 labelloc=t label=\"{caption}\"]\n    \
             node [fontname=Helvetica shape=box style=\"rounded,filled\"]\n    \
             edge [fontname=Helvetica fontsize=11]\n{body}}}\n"
        )
    }

    /// Each of the states `shown` gets only its cheapest way in from those drawn `before`, as Viterbi keeps it.
    fn draw_ways_in(
        &self,
        token: usize,
        [before, shown]: [&[u32]; 2],
        best: &Edge,
        reached: &[Cost],
        body: &mut String,
    ) {
        let (from, to) = (self.offsets[token], self.offsets[token + 1]);

        let mut ways = BTreeMap::new();
        for edge in self
            .edges(token)
            .iter()
            .filter(|edge| before.contains(&edge.from) && shown.contains(&edge.to))
        {
            let way = (
                !std::ptr::eq(edge, best),
                reached[from + edge.from as usize] + self.cost(token, edge),
            );
            let old = ways.entry(edge.to).or_insert((way, edge));
            *old = if way < old.0 { (way, edge) } else { *old };
        }
        for ((other, _), edge) in ways.into_values() {
            let from = from + edge.from as usize;
            let to = to + edge.to as usize;
            let style = if other {
                "color=\"#8a949e\" fontcolor=\"#5f6b76\""
            } else {
                "color=\"#c0392b\" penwidth=2.5 weight=9"
            };
            let _ = writeln!(
                body,
                "    n{from} -> n{to} [label=\"{}\" {style}]",
                self.edge_label(token, edge)
            );
        }
    }

    fn edge_label(&self, token: usize, edge: &Edge) -> String {
        let bracket = match edge.place {
            Place::Begins(bracket) => self.moves.graph.outputs().show(bracket),
            _ => "",
        };
        dot_escape(format!("{bracket} {:.1}", self.cost(token, edge).nats()).trim_start())
    }
}
