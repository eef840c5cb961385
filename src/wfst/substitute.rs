//! Substitution: replacing the arcs that read a label with a whole graph.

use hashbrown::HashMap;

use super::{Builder, Graph, Label, StateId, Symbols};
use crate::error::Result;

impl Graph {
    /// Replaces each arc that reads one of the named labels with the graph given for that name.
    ///
    /// An ε arc enters the part and writes what the replaced arc wrote; an ε arc leaves it and writes
    /// `exit`, if that is given. A φ arc cannot see behind an ε arc, so the backoff of every entry and
    /// exit is resolved first, and a path costs exactly what its pieces did. Arcs with the same label
    /// and target share one copy of the part, whose states form a cluster named after the label.
    pub fn substitute(&self, parts: &[(&str, &Graph)], exit: Option<&str>) -> Result<Graph> {
        let parts: Vec<(Label, &str, &Graph)> = parts
            .iter()
            .filter_map(|&(name, part)| Some((self.inputs.label(name)?, name, part)))
            .collect();
        let replaced = |label: Label| parts.iter().any(|part| part.0 == label);
        let mut builder = Builder::with_symbols(Symbols::default(), self.outputs.clone());
        let inputs: HashMap<Label, Label> =
            (self.inputs.iter().filter(|&(label, _)| !replaced(label)))
                .map(|(label, name)| (label, builder.input(name)))
                .collect();
        let exit = exit.map_or(Label::EPSILON, |name| builder.output(name));
        for state in self.states() {
            builder.add_state(self.state_name(state));
        }
        let mut copies = HashMap::new();
        for state in self.states() {
            if let Some(cost) = self.final_cost(state) {
                builder.set_final(state, cost);
            }
            for arc in self.arcs(state) {
                let kept = if arc.input.is_ordinary() {
                    inputs.get(&arc.input)
                } else {
                    Some(&arc.input)
                };
                if let Some(&input) = kept {
                    builder.add_arc(state, input, arc.output, arc.cost, arc.next);
                }
            }
            for &(label, name, part) in &parts {
                for arc in self.matches(state, label) {
                    builder.check_size()?;
                    let copy = copies.entry((label, arc.next));
                    let entry =
                        *copy.or_insert_with(|| part.copy_into(&mut builder, name, exit, arc.next));
                    builder.add_arc(state, Label::EPSILON, arc.output, arc.cost, entry);
                }
            }
        }
        builder.build()
    }

    /// Copies this graph, with exits to `back`, and returns the copy's start.
    fn copy_into(
        &self,
        builder: &mut Builder,
        cluster: &str,
        exit: Label,
        back: StateId,
    ) -> StateId {
        let states: Vec<StateId> = self
            .states()
            .map(|state| builder.add_state(format!("{cluster}\t{}", self.state_name(state))))
            .collect();
        for (state, &from) in self.states().zip(&states) {
            for arc in self.arcs(state) {
                let input = builder.inputs.adopt(&self.inputs, arc.input);
                let output = builder.outputs.adopt(&self.outputs, arc.output);
                builder.add_arc(from, input, output, arc.cost, states[arc.next.index()]);
            }
            if let Some(cost) = self.ending(state) {
                builder.add_arc(from, Label::EPSILON, exit, cost, back);
            }
        }
        states[0]
    }
}
