//! A graph in format 2. It is read through [`Builder`], which checks all of it.

use crate::error::{Error, Result};
use crate::model::file::fields::{In, Out, runs};
use crate::wfst::{Builder, Cost, Graph, Label, StateId, Symbols};

/// Stands for the final cost of a state that is not final.
const NOT_FINAL: i32 = i32::MAX;

pub(super) fn write(graph: &Graph, out: &mut Out) {
    let mut finals = Vec::new();
    let mut ends = Vec::new();
    let mut arcs = Vec::new();
    for state in graph.states() {
        finals.push(
            graph
                .final_cost(state)
                .map_or(NOT_FINAL, |cost| cost.0 as i32),
        );
        for arc in graph.arcs(state) {
            arcs.push([arc.input.0, arc.output.0, arc.cost.0 as u32, arc.next.0]);
        }
        ends.push(arcs.len() as u32);
    }
    out.strings(graph.inputs().iter().map(|symbol| symbol.1));
    out.strings(graph.outputs().iter().map(|symbol| symbol.1));
    out.strings(graph.states().map(|state| graph.state_name(state)));
    out.array(&finals);
    out.array(&ends);
    out.array(&arcs);
}

pub(super) fn read(fields: &mut In) -> Result<Graph> {
    let inputs = Symbols::distinct(fields.strings()?)?;
    let outputs = Symbols::distinct(fields.strings()?)?;
    let names = fields.strings()?;
    let finals: Vec<i32> = fields.array()?;
    let ends: Vec<u32> = fields.array()?;
    let arcs: Vec<[u32; 4]> = fields.array()?;
    let mut builder = Builder::with_symbols(inputs, outputs);
    builder.reserve(arcs.len());
    for ((name, final_cost), run) in names.into_iter().zip(finals).zip(runs(&ends)) {
        let state = builder.add_state(name);
        if final_cost != NOT_FINAL {
            builder.set_final(state, Cost(final_cost.into()));
        }
        let own = arcs
            .get(run)
            .ok_or_else(|| Error::input("arcs for each state", "too few"))?;
        for &[input, output, cost, next] in own {
            builder.add_arc(
                state,
                Label(input),
                Label(output),
                Cost(cost.cast_signed().into()),
                StateId(next),
            );
        }
    }
    builder.build()
}
