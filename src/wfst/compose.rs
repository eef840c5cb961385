//! Composition: feeding one graph's output to another.

use super::{Builder, Cost, Graph, Label, StateId, Transducer};
use crate::error::Result;
use crate::numbering::Numbering;

/// A state of the result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Pair {
    /// A state of each graph. `left_waits` is set once the right graph has taken an ε arc: the left
    /// graph's silent arcs must come first, so that each pair of paths appears once.
    At {
        left: StateId,
        right: StateId,
        left_waits: bool,
    },
    /// Where an arc leads when it must stay only to keep a φ or ρ arc from firing.
    Dead,
}

impl Graph {
    /// The graph that reads what `self` reads and writes what `right` makes of `self`'s output.
    ///
    /// Symbols are matched by name. The φ and ρ arcs of `self` stay as they are; those of `right` are
    /// resolved. The result is trimmed.
    pub fn compose(&self, right: &Graph) -> Result<Graph> {
        let mut builder = Builder::with_symbols(self.inputs.clone(), right.outputs.clone());
        // A symbol that `right` does not know can still match its ρ arcs.
        let bridge: Vec<Label> = self
            .outputs
            .iter()
            .map(|(_, name)| right.inputs.label(name).unwrap_or(Label::RHO))
            .collect();
        let mut pairs = Numbering::default();
        pairs.add(Pair::At {
            left: self.start(),
            right: right.start(),
            left_waits: false,
        });
        let mut done = 0;
        while let Some(&pair) = pairs.items.get(done) {
            done += 1;
            builder.check_size()?;
            let Pair::At {
                left: l,
                right: r,
                left_waits,
            } = pair
            else {
                builder.add_state("dead");
                continue;
            };
            let from =
                builder.add_state(format!("{} {}", self.state_name(l), right.state_name(r)).trim());
            if let (Some(a), Some(b)) = (self.final_cost(l), right.ending(r)) {
                builder.set_final(from, a + b);
            }
            let mut add = |input, output, cost, next| {
                builder.add_arc(from, input, output, cost, StateId(pairs.add(next)));
            };
            let at = |left, right| Pair::At {
                left,
                right,
                left_waits: false,
            };
            for arc in self.arcs(l) {
                let mut matched = false;
                if arc.output != Label::EPSILON {
                    for other in right.matches(r, bridge[arc.output.index()]) {
                        add(
                            arc.input,
                            other.output,
                            arc.cost + other.cost,
                            at(arc.next, other.next),
                        );
                        matched = true;
                    }
                } else if arc.input == Label::PHI || !left_waits {
                    let next = Pair::At {
                        left: arc.next,
                        right: r,
                        left_waits,
                    };
                    add(arc.input, Label::EPSILON, arc.cost, next);
                    matched = true;
                }
                if !matched && arc.input != Label::EPSILON && self.has_fallback(l) {
                    add(arc.input, Label::EPSILON, Cost::ZERO, Pair::Dead);
                }
            }
            for other in right.labelled(r, Label::EPSILON) {
                let next = Pair::At {
                    left: l,
                    right: other.next,
                    left_waits: true,
                };
                add(Label::EPSILON, other.output, other.cost, next);
            }
        }
        builder.build()?.trim()
    }
}

impl Transducer {
    /// The transducer that reads what `self` reads, and writes what `right` makes of its output.
    pub fn compose(&self, right: &Transducer) -> Result<Transducer> {
        let mut right = right.clone();
        right
            .states
            .iter_mut()
            .for_each(|state| state.edges.sort_unstable());
        Transducer::explore(
            (0, 0, false),
            |&(own, other, left_waits): &(u32, u32, bool), add| {
                let (left_state, right_state) =
                    (&self.states[own as usize], &right.states[other as usize]);
                let reading = |label: Label| {
                    let later = &right_state.edges
                        [right_state.edges.partition_point(|edge| edge.input < label)..];
                    later.iter().take_while(move |edge| edge.input == label)
                };
                for edge in &left_state.edges {
                    if edge.output != Label::EPSILON {
                        reading(edge.output).for_each(|other| {
                            add(
                                edge.input,
                                other.output,
                                edge.cost + other.cost,
                                (edge.next, other.next, false),
                            )
                        });
                    } else if !left_waits {
                        add(
                            edge.input,
                            Label::EPSILON,
                            edge.cost,
                            (edge.next, other, false),
                        );
                    }
                }
                let must_wait = left_state
                    .edges
                    .iter()
                    .any(|edge| edge.output == Label::EPSILON);
                reading(Label::EPSILON).for_each(|edge| {
                    add(
                        Label::EPSILON,
                        edge.output,
                        edge.cost,
                        (own, edge.next, must_wait),
                    )
                });
                Some(left_state.ending? + right_state.ending?)
            },
        )
    }
}
