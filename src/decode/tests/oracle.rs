//! Random graphs and lattices, and every path through them, enumerated straight from the definitions.

use std::ops::Range;

use fastrand::Rng;

use crate::decode::{Lattice, ROW, ROW_STEP, Row};
use crate::wfst::{Builder, Cost, Graph, Label, StateId};

const LABELS: usize = 3;

fn cost(random: &mut Rng) -> Cost {
    Cost::new(f64::from(random.i8(-8..24)) / 4.0)
}

/// A graph with ε, φ and ρ arcs and negative costs. Silent arcs only lead to later states.
pub fn graph(random: &mut Rng) -> Graph {
    let mut builder = Builder::new();
    let states: Vec<StateId> = (0..random.usize(1..6))
        .map(|_| builder.add_state(""))
        .collect();
    let inputs: Vec<Label> = (0..LABELS)
        .map(|label| builder.input(&label.to_string()))
        .collect();
    let outputs = ["[A", "[B", "]", "x", "y"].map(|name| builder.output(name));
    let output = |random: &mut Rng, count: usize| {
        *outputs[..count]
            .get(random.usize(..count + 2))
            .unwrap_or(&Label::EPSILON)
    };
    let weighted = random.u8(..8) > 0;
    let cost = |random: &mut Rng| if weighted { cost(random) } else { Cost::ZERO };
    for (at, &state) in states.iter().enumerate() {
        for _ in 0..random.usize(1..6) {
            let input = *inputs.get(random.usize(..=LABELS)).unwrap_or(&Label::RHO);
            builder.add_arc(
                state,
                input,
                output(random, 5),
                cost(random),
                states[random.usize(..states.len())],
            );
        }
        for input in [Label::EPSILON, Label::EPSILON, Label::PHI] {
            if at + 1 < states.len() && random.u8(..5) < 2 {
                let output = if input == Label::PHI {
                    Label::EPSILON
                } else {
                    output(random, 3)
                };
                builder.add_arc(
                    state,
                    input,
                    output,
                    cost(random),
                    states[random.usize(at + 1..states.len())],
                );
            }
        }
        if random.bool() {
            builder.set_final(state, cost(random));
        }
    }
    builder.build().unwrap()
}

/// `graph` with every cost 0 or 1, so that many paths tie.
pub fn coarse(graph: &Graph) -> Graph {
    let mut builder = Builder::with_symbols(graph.inputs().clone(), graph.outputs().clone());
    let coarse = |cost: Cost| Cost::new(f64::from(cost.nats() > 4.0));
    for state in graph.states() {
        builder.add_state("");
        if let Some(cost) = graph.final_cost(state) {
            builder.set_final(state, coarse(cost));
        }
        for arc in graph.arcs(state) {
            builder.add_arc(state, arc.input, arc.output, coarse(arc.cost), arc.next);
        }
    }
    builder.build().unwrap()
}

pub fn lattice(random: &mut Rng) -> Lattice {
    let mut lattice = Lattice::new();
    for _ in 0..random.usize(..5) {
        let chosen = random.u8(1..1 << LABELS);
        let labels = (0..LABELS).filter(|label| chosen >> label & 1 == 1);
        lattice
            .push(labels.map(|label| (Label::at(label), cost(random))))
            .unwrap();
    }
    lattice
}

/// A graph with a state for each label and a backoff state, and a lattice of rows: the shape that
/// takes the narrow vector path. `spread` is the size of the costs, in row units.
pub fn dense(random: &mut Rng, labels: usize, tokens: usize, spread: i16) -> (Graph, Lattice) {
    let mut builder = Builder::new();
    let backoff = builder.add_state("");
    let arcs: Vec<_> = (0..labels)
        .map(|label| (builder.input(&label.to_string()), builder.add_state("")))
        .collect();
    let outputs = [Label::EPSILON, builder.output("[A"), builder.output("]")];
    let cost = |random: &mut Rng| Cost(i64::from(random.i16(-spread..=spread) / 4) * ROW_STEP);
    for from in arcs.iter().map(|arc| arc.1).chain([backoff]) {
        for &(input, next) in &arcs {
            if from == backoff || random.bool() {
                builder.add_arc(from, input, outputs[input.index() % 3], cost(random), next);
            }
        }
        if from != backoff && random.bool() {
            builder.add_backoff(from, cost(random), backoff);
        }
        builder.set_final(from, cost(random));
    }
    let mut lattice = Lattice::new();
    for _ in 0..tokens {
        let first = if random.bool() {
            0
        } else {
            random.usize(..labels)
        };
        lattice.offer_range(first as u32, (labels - first) as u32);
        lattice.end_token();
        for _ in 0..(labels - first).div_ceil(ROW) {
            lattice
                .rows
                .push(Row(std::array::from_fn(|_| random.i16(-spread..=spread))));
        }
    }
    (builder.build().unwrap(), lattice)
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Walk<'g> {
    pub cost: Cost,
    pub inputs: Vec<Label>,
    /// Each output, with the number of tokens read before it.
    outputs: Vec<(usize, &'g str)>,
}

impl<'g> Walk<'g> {
    pub fn tags(&self) -> Vec<Option<&'g str>> {
        let tag = |token| {
            self.outputs
                .iter()
                .find(|out| out.0 == token && !out.1.starts_with(['[', ']']))
        };
        (0..self.inputs.len())
            .map(|token| tag(token).map(|out| out.1))
            .collect()
    }

    pub fn chunks(&self) -> Vec<(Range<usize>, &'g str)> {
        let brackets: Vec<_> = self
            .outputs
            .iter()
            .filter(|out| out.1.starts_with(['[', ']']))
            .collect();
        let ends = brackets
            .iter()
            .skip(1)
            .map(|next| next.0)
            .chain([self.inputs.len()]);
        let chunks = brackets
            .iter()
            .zip(ends)
            .filter_map(|(open, end)| Some((open.0..end, open.1.strip_prefix('[')?)));
        chunks.filter(|chunk| !chunk.0.is_empty()).collect()
    }

    /// Whether no bracket comes just before `token`, or else it and the one before are both marked as outside.
    pub fn is_joined_at(&self, token: usize) -> bool {
        let bracket = |token: usize| {
            let mut outputs = self.outputs.iter();
            outputs
                .rfind(|out| out.0 == token && out.1.starts_with(['[', ']']))
                .map(|out| out.1)
        };
        bracket(token).is_none() || [bracket(token - 1), bracket(token)] == [Some("]"); 2]
    }

    pub fn written(&self) -> Vec<&'g str> {
        self.outputs.iter().map(|out| out.1).collect()
    }
}

/// Every complete path.
pub fn walks<'g>(graph: &'g Graph, lattice: &Lattice) -> Vec<Walk<'g>> {
    let mut done = Vec::new();
    let mut waiting = vec![(graph.start(), Walk::default())];
    let reading = |state, input| {
        graph
            .arcs(state)
            .iter()
            .filter(move |arc| arc.input() == input)
    };
    while let Some((state, walk)) = waiting.pop() {
        let token = walk.inputs.len();
        let mut take = |arc: &crate::wfst::Arc, extra: Cost, input: Option<Label>| {
            let mut walk = walk.clone();
            walk.cost = walk.cost + extra + arc.cost();
            walk.inputs.extend(input);
            walk.outputs
                .extend(graph.outputs().name(arc.output()).map(|name| (token, name)));
            waiting.push((arc.next(), walk));
        };
        for arc in reading(state, Label::EPSILON) {
            take(arc, Cost::ZERO, None);
        }
        let backoffs = || {
            std::iter::successors(Some((state, Cost::ZERO)), |&(state, cost)| {
                reading(state, Label::PHI)
                    .next()
                    .map(|arc| (arc.next(), cost + arc.cost()))
            })
        };
        if token == lattice.len() {
            let ending = backoffs().find_map(|(state, cost)| Some(cost + graph.final_cost(state)?));
            done.extend(ending.map(|ending| Walk {
                cost: walk.cost + ending,
                ..walk.clone()
            }));
            continue;
        }
        for (label, lexical) in lattice.candidates(token) {
            let mut tries = backoffs()
                .flat_map(|(state, cost)| [(state, label, cost), (state, Label::RHO, cost)]);
            if let Some((state, input, cost)) =
                tries.find(|&(state, input, _)| reading(state, input).count() > 0)
            {
                for arc in reading(state, input) {
                    take(arc, lexical + cost, Some(label));
                }
            }
        }
    }
    done
}
