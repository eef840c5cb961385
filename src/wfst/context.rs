//! Context-dependent rewrite rules.
//!
//! The result is that of Mohri and Sproat ("An Efficient Compiler for Weighted Rewrite Rules") for an obligatory rule that
//! applies from left to right. Their markers record where the contexts hold. Here each state remembers that itself, so one
//! walk makes the whole transducer.

use super::{Cost, Dfa, Label, Transducer};
use crate::error::Result;

/// The automata of one rule.
struct Rule {
    /// For any output that ends in the left context.
    left: Dfa<Label>,
    /// For the right context; and for what is rewritten, with the right context after it.
    right: Dfa<Label>,
    target: Dfa<Label>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Place {
    left: Option<u32>,
    /// The states of `right` after earlier changes, each of which must come to accept.
    owed: Vec<u32>,
    /// The states of `target` after places that were passed over, none of which may.
    barred: Vec<u32>,
    /// In the middle of a change, its state, and whether it has read anything.
    change: Option<(u32, bool)>,
    /// Whether a change that read nothing has just been made, and so must not be made again.
    has_inserted: bool,
}

impl Rule {
    /// `place` after reading `input` and writing `output`, unless that breaks the rule.
    fn after(&self, mut place: Place, input: Label, output: Label) -> Option<Place> {
        if output != Label::EPSILON {
            place.left = place.left.and_then(|state| self.left.step(state, output));
        }
        if input != Label::EPSILON {
            place.owed = place
                .owed
                .iter()
                .map(|&state| self.right.step(state, input))
                .collect::<Option<_>>()?;
            place.barred = place
                .barred
                .iter()
                .filter_map(|&state| self.target.step(state, input))
                .collect();
            place.has_inserted = false;
        }
        place.owed.retain(|&state| !self.right.accepts(state));
        for states in [&mut place.owed, &mut place.barred] {
            states.sort_unstable();
            states.dedup();
        }
        place
            .barred
            .iter()
            .all(|&state| !self.target.accepts(state))
            .then_some(place)
    }

    fn may_change(&self, place: &Place) -> bool {
        !place.has_inserted && place.left.is_some_and(|state| self.left.accepts(state))
    }

    /// `place` with no change made there, which is right only if none can be.
    fn passed_over(&self, place: &Place) -> Option<Place> {
        let mut passed = place.clone();
        passed.barred.extend(self.may_change(place).then_some(0));
        self.after(passed, Label::EPSILON, Label::EPSILON)
    }
}

impl Transducer {
    /// In the left context of a [rule](Transducer::in_context) this label stands for the start of the string, and in the
    /// right one for its end.
    pub const EDGE: Label = Label(u32::MAX);

    /// The transducer that copies any string over `alphabet`, but must apply `self` wherever it can between `left` and `right`.
    ///
    /// It works from left to right, so `left` is matched against what has been written, and `right` against what is still to be read.
    pub fn in_context(
        &self,
        left: &Transducer,
        right: &Transducer,
        alphabet: &[Label],
    ) -> Result<Transducer> {
        let anything =
            Transducer::one_of(alphabet.iter().copied().chain([Transducer::EDGE])).closure();
        let rule = Rule {
            left: anything.concatenate(left).input_language()?,
            right: right.input_language()?,
            target: self.concatenate(right).input_language()?,
        };
        let change = self.remove_epsilons()?;
        let start = Place {
            left: rule.left.step(0, Transducer::EDGE),
            ..Place::default()
        };
        Transducer::explore(start, |place, add| {
            let mut step = |from: Place, input: Label, output: Label, cost: Cost| {
                if let Some(next) = rule.after(from, input, output) {
                    add(input, output, cost, next);
                }
            };
            if let Some((state, has_read)) = place.change {
                let state = &change.states[state as usize];
                for edge in &state.edges {
                    let change = Some((edge.next, has_read || edge.input != Label::EPSILON));
                    step(
                        Place {
                            change,
                            ..place.clone()
                        },
                        edge.input,
                        edge.output,
                        edge.cost,
                    );
                }
                if let Some(cost) = state.ending {
                    let owed = [&place.owed[..], &[0]].concat();
                    step(
                        Place {
                            change: None,
                            owed,
                            has_inserted: !has_read,
                            ..place.clone()
                        },
                        Label::EPSILON,
                        Label::EPSILON,
                        cost,
                    );
                }
                return None;
            }
            if rule.may_change(place) {
                step(
                    Place {
                        change: Some((0, false)),
                        ..place.clone()
                    },
                    Label::EPSILON,
                    Label::EPSILON,
                    Cost::ZERO,
                );
            }
            let passed = rule.passed_over(place)?;
            alphabet
                .iter()
                .for_each(|&label| step(passed.clone(), label, label, Cost::ZERO));
            rule.after(passed, Transducer::EDGE, Label::EPSILON)?
                .owed
                .is_empty()
                .then_some(Cost::ZERO)
        })
    }
}
