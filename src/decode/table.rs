//! The layout for small weighted graphs: every move's cost in one dense table.
//!
//! A *slot* is an effect that a move can have: a label, its outputs and the state reached. Slots are
//! ordered by label, so one vector load fetches the costs from one slot to all the slots of a label,
//! or of a run of labels. Costs are stored with a bias that makes them all non-negative.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::kernel::Lane;
use super::moves::Moves;
use super::{Mark, ROW};
use crate::wfst::{Cost, Graph, Label, StateId};

/// The most cells in a table. A larger one would lose more in the cache than it gains.
const CELLS: usize = 8 << 20;

#[derive(Debug)]
pub(crate) struct Table<T> {
    /// One row for each slot, then one for the start. Row `r` begins at `origin + r * stride`.
    pub(super) cells: Vec<T>,
    pub(super) origin: usize,
    pub(super) stride: usize,
    /// Label `l` has the slots `labels[l]..labels[l + 1]`.
    pub(super) labels: Vec<u32>,
    pub(super) marks: Vec<Mark>,
    /// The cost of ending after each row.
    pub(super) endings: Vec<Option<Cost>>,
}

impl<T: Lane> Table<T> {
    /// The table of `graph`, if its size and costs allow one with lanes of type `T`.
    pub fn new(graph: &Arc<Graph>) -> Option<Table<T>> {
        let labels = graph.inputs().len();
        if graph.state_count().saturating_mul(labels) > CELLS / 32 && T::WIDE {
            return None;
        }
        if graph.state_count().saturating_mul(labels) > CELLS {
            return None;
        }
        let mut moves = Moves::new(graph.clone(), 1.0);
        let found = Self::all_moves(&mut moves)?;
        let mut slots: Vec<(Mark, StateId)> =
            found.values().flatten().map(|&(slot, _)| slot).collect();
        slots.sort_unstable();
        slots.dedup();
        let one_each = slots.iter().map(|slot| slot.0.input.index()).eq(0..labels);
        let stride = slots.len().next_multiple_of(ROW);
        if (!T::WIDE && !one_each) || (slots.len() + 1) * stride > CELLS {
            return None;
        }
        // The kernel reads up to four rows past the last, and rows start on a cache line.
        let cells = vec![T::NONE; (slots.len() + 6) * stride + 2 * ROW];
        let origin = cells.as_ptr().align_offset(64).min(ROW);
        let states: Vec<StateId> = slots
            .iter()
            .map(|slot| slot.1)
            .chain([graph.start()])
            .collect();
        let mut table = Table {
            cells,
            origin,
            stride,
            labels: (0..=labels)
                .map(|l| slots.partition_point(|s| s.0.input < Label::at(l)) as u32)
                .collect(),
            marks: slots.iter().map(|slot| slot.0).collect(),
            endings: states
                .iter()
                .map(|&state| moves.ending(state).map(|weight| weight.best))
                .collect(),
        };
        for (row, state) in states.iter().enumerate() {
            for (slot, cost) in &found[state] {
                table.cells[origin + row * stride + slots.binary_search(slot).ok()?] = *cost;
            }
        }
        Some(table)
    }

    /// The slot and cell of every move from every state that a move can reach.
    #[allow(clippy::type_complexity)]
    fn all_moves(moves: &mut Moves) -> Option<BTreeMap<StateId, Vec<((Mark, StateId), T)>>> {
        let graph = moves.graph.clone();
        let mut found = BTreeMap::new();
        let mut count = 0;
        let mut seen = vec![false; graph.state_count()];
        let mut waiting = vec![graph.start()];
        seen[0] = true;
        while let Some(state) = waiting.pop() {
            let mut row = Vec::new();
            for (label, _) in graph.inputs().iter() {
                for step in moves.of(state, label) {
                    row.push(((step.mark, step.next), T::cell(step.weight.best)?));
                    if !std::mem::replace(&mut seen[step.next.index()], true) {
                        waiting.push(step.next);
                    }
                }
            }
            count += row.len();
            if count > CELLS / 2 {
                return None;
            }
            found.insert(state, row);
        }
        Some(found)
    }

    /// Changes the cost of reading label `to` after label `from`, for a graph under training that has
    /// that move. The index past the last label is the edge of the sentence.
    pub fn reweigh(&mut self, from: usize, to: usize, cost: Cost) {
        match to < self.marks.len() {
            true => {
                self.cells[self.origin + from * self.stride + to] = T::cell(cost).unwrap_or(T::NONE)
            }
            false => self.endings[from] = Some(cost),
        }
    }
}
