//! The layout for small weighted graphs: every move's cost in one dense table.
//!
//! A *slot* is an effect that a move can have: a label, its outputs and the state reached. Slots are
//! ordered by label, so one vector load fetches the costs from one slot to all the slots of a label,
//! or of a run of labels. Costs are stored with a bias that makes them all non-negative.

mod backtrace;
mod beam;
mod kernel;
mod lanes;
mod min_plus;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::decode::moves::Moves;
use crate::decode::{Lattice, Mark, Path, ROW};
use crate::numbering::Numbering;
use crate::wfst::{Cost, Graph, Label, StateId};
pub(super) use beam::Beam;
pub(super) use kernel::Columns;
pub(super) use lanes::Lane;

/// The most cells in a table. A larger one would lose more in the cache than it gains.
const CELLS: usize = 8 << 20;

#[derive(Debug)]
pub(crate) struct Table<T> {
    /// One row for each slot, then one for the start. Row `r` begins at `origin + r * stride`.
    cells: Vec<T>,
    origin: usize,
    stride: usize,
    /// For each slot, no more than the cheapest move into it.
    cheapest: Vec<T>,
    /// For each slot, 0 if its mark [continues](Mark::continues), and else `NONE`. The same for marks that close.
    continuing: Vec<T>,
    closing: Vec<T>,
    /// Label `l` has the slots `labels[l]..labels[l + 1]`.
    labels: Vec<u32>,
    marks: Vec<Mark>,
    /// The cost of ending after each row.
    endings: Vec<Option<Cost>>,
    /// No more than the least of those.
    cheapest_ending: Cost,
}

/// The scratch space for searching a table of 16-bit costs.
#[derive(Default)]
pub(crate) struct NarrowSearch {
    beam: Beam,
    columns: Columns<u16>,
}

impl NarrowSearch {
    /// Fills `path` and returns true, unless there is none or the lanes were too narrow for it. The beam is quicker,
    /// but cannot always vouch for its path.
    pub fn best(
        &mut self,
        arch: pulp::Arch,
        table: &Table<u16>,
        lattice: &Lattice,
        joints: &[u32],
        path: &mut Path,
    ) -> bool {
        self.beam.best(arch, table, lattice, joints, path)
            || self.columns.best(arch, table, lattice, joints, path)
    }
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
        let mut numbers = Numbering::default();
        let found = Self::all_moves(&mut moves, &mut numbers)?;
        let mut slots = numbers.items.clone();
        slots.sort_unstable();
        let places = Vec::from_iter(
            numbers
                .items
                .iter()
                .map(|slot| slots.partition_point(|other| other < slot)),
        );
        let one_each = slots.iter().map(|slot| slot.0.input.index()).eq(0..labels);
        let stride = slots.len().next_multiple_of(ROW);
        let size = (slots.len() + 1) * stride;
        if (!T::WIDE && !one_each) || size > CELLS {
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
        let mask = |passes: &dyn Fn(Mark) -> bool| {
            let lanes = slots
                .iter()
                .map(|slot| if passes(slot.0) { T::new(0) } else { T::NONE });
            lanes.chain([T::NONE; ROW]).collect()
        };
        let ending = |&state: &StateId| moves.ending(state).map(|weight| weight.best);
        let endings = Vec::from_iter(states.iter().map(ending));
        let mut table = Table {
            continuing: mask(&Mark::continues),
            closing: mask(&|mark| mark.closes(graph)),
            cells,
            origin,
            stride,
            cheapest: vec![T::NONE; stride + ROW],
            labels: (0..=labels)
                .map(|l| slots.partition_point(|s| s.0.input < Label::at(l)) as u32)
                .collect(),
            marks: slots.iter().map(|slot| slot.0).collect(),
            cheapest_ending: endings.iter().flatten().copied().min().unwrap_or_default(),
            endings,
        };
        for (row, state) in states.iter().enumerate() {
            for &(number, cell) in &found[state] {
                let slot = places[number as usize];
                table.set(
                    row,
                    slot,
                    cell.min(table.cells[origin + row * stride + slot]),
                );
            }
        }
        Some(table)
    }

    /// [`Mark::joins`], for two slots.
    fn joins(&self, slot: usize, before: usize) -> bool {
        let closes = |slot: usize| self.closing[slot] != T::NONE;
        self.continuing[slot] != T::NONE || (closes(slot) && closes(before))
    }

    fn set(&mut self, row: usize, slot: usize, cell: T) {
        self.cells[self.origin + row * self.stride + slot] = cell;
        self.cheapest[slot] = self.cheapest[slot].min(cell);
    }

    /// The number among `slots`, and the cell, of every move from every state that a move can reach.
    fn all_moves(
        moves: &mut Moves,
        slots: &mut Numbering<(Mark, StateId)>,
    ) -> Option<BTreeMap<StateId, Vec<(u32, T)>>> {
        let graph = moves.graph.clone();
        let mut found = BTreeMap::new();
        let mut count = 0;
        let mut seen = vec![false; graph.state_count()];
        let mut waiting = vec![graph.start()];
        seen[0] = true;
        while let Some(state) = waiting.pop() {
            let mut row = Vec::new();
            for step in moves.leaving(state) {
                row.push((
                    slots.add((step.mark, step.next)),
                    T::cell(step.weight.best)?,
                ));
                if !std::mem::replace(&mut seen[step.next.index()], true) {
                    waiting.push(step.next);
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
        if to < self.marks.len() {
            self.set(from, to, T::cell(cost).unwrap_or(T::NONE))
        } else {
            self.endings[from] = Some(cost);
            self.cheapest_ending = self.cheapest_ending.min(cost);
        }
    }
}
