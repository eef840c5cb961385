//! The N cheapest distinct chunkings.
//!
//! Many paths can spell one chunking, so the search runs over prefixes of chunkings, each with all the
//! nodes that it can reach (Mohri and Riley, "An Efficient Algorithm for the N-Best-Strings Problem").
//! The cost to the end is known exactly, so each result takes one walk, and only the N best places to
//! branch off are kept.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Edge, Place, Trellis};
use crate::decode::chunk_spans;
use crate::wfst::{Cost, Label};

/// A place to leave an earlier result.
struct Branch {
    /// Which result to follow, and for how many tokens.
    result: usize,
    token: usize,
    /// The nodes reached by then, with their costs.
    nodes: Vec<(u32, Cost)>,
    /// What to do there instead; the first result has no such duty.
    place: Option<Place>,
}

/// A chunking's cost, and the token range and opening bracket of each chunk.
pub(crate) type Chunking = (Cost, Vec<(Range<usize>, Label)>);

impl Trellis {
    /// Up to `n` chunkings, cheapest first. Chunks whose bracket fails `keep` count as no chunks.
    pub fn n_best(&self, n: usize, keep: &dyn Fn(Label) -> bool) -> Vec<Chunking> {
        let start = Branch {
            result: 0,
            token: 0,
            nodes: vec![(0, Cost::ZERO)],
            place: None,
        };
        let mut branches = BTreeMap::from([((self.remaining[0], 0), start)]);
        let mut results = Vec::<(Cost, Vec<Place>)>::new();
        let mut serial = 0_u64;
        while let Some(((cost, _), branch)) = branches.pop_first().filter(|_| results.len() < n) {
            let Branch {
                result,
                token,
                mut nodes,
                mut place,
            } = branch;
            let mut places = results
                .get(result)
                .map_or(Vec::new(), |(_, places)| places[..token].to_vec());
            for token in token..self.len() {
                let chosen = place.take().unwrap_or_else(|| {
                    let choices = self.choices(token, &nodes, keep);
                    for &(cost, place) in &choices[1..] {
                        let full = branches.len() + results.len() + 1 >= n;
                        if full
                            && branches
                                .last_key_value()
                                .is_none_or(|(worst, _)| worst.0 <= cost)
                        {
                            break;
                        }
                        serial += 1;
                        let branch = Branch {
                            result: results.len(),
                            token,
                            nodes: nodes.clone(),
                            place: Some(place),
                        };
                        branches.insert((cost, serial), branch);
                        if full {
                            branches.pop_last();
                        }
                    }
                    choices[0].1
                });
                nodes = self.advance(token, &nodes, chosen, keep);
                places.push(chosen);
            }
            results.push((cost, places));
        }
        results
            .into_iter()
            .map(|(cost, places)| (cost, chunks(&places)))
            .collect()
    }

    fn place(&self, token: usize, edge: &Edge, keep: &dyn Fn(Label) -> bool) -> Place {
        if edge.place == Place::Outside || keep(self.nodes(token)[edge.to as usize].open) {
            edge.place
        } else {
            Place::Outside
        }
    }

    /// The places that `token` can take after `nodes`, each with its best total, cheapest first.
    fn choices(
        &self,
        token: usize,
        nodes: &[(u32, Cost)],
        keep: &dyn Fn(Label) -> bool,
    ) -> Vec<(Cost, Place)> {
        let mut choices = Vec::new();
        for &(node, cost) in nodes {
            let edges = self.edges_from(token, node).iter();
            choices.extend(edges.filter_map(|edge| {
                Some((
                    cost + self.onward(token, edge)?,
                    self.place(token, edge, keep),
                ))
            }));
        }
        choices.sort_unstable_by_key(|&(cost, place)| (place, cost));
        choices.dedup_by_key(|choice| choice.1);
        choices.sort_unstable();
        choices
    }

    fn advance(
        &self,
        token: usize,
        nodes: &[(u32, Cost)],
        place: Place,
        keep: &dyn Fn(Label) -> bool,
    ) -> Vec<(u32, Cost)> {
        let mut next = Vec::new();
        for &(node, cost) in nodes {
            let edges = self
                .edges_from(token, node)
                .iter()
                .filter(|edge| self.place(token, edge, keep) == place);
            next.extend(edges.map(|edge| (edge.to, cost + self.cost(token, edge))));
        }
        next.sort_unstable();
        next.dedup_by_key(|node| node.0);
        next
    }
}

fn chunks(places: &[Place]) -> Vec<(Range<usize>, Label)> {
    // ρ is never an output, so it can stand for "outside" here.
    let brackets = places.iter().map(|place| match *place {
        Place::Outside => Label::RHO,
        Place::Begins(bracket) => bracket,
        Place::Continues => Label::EPSILON,
    });
    chunk_spans(brackets)
        .filter(|(_, bracket)| *bracket != Label::RHO)
        .collect()
}
