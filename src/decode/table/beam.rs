//! The first try for a lattice that offers every label at every token: Viterbi over a [`Table`], within a beam.
//!
//! Only the few labels whose own cost is *near* a token's cheapest are followed. The lattice alone says which those
//! are, so finding them need not wait for the search. The others are stood in for by one lower bound: the cheapest
//! of them, plus the cheapest move into each slot.
//!
//! So every value is a lower bound on the true cost, as in the [kernel](super::kernel). The way back looks for a
//! path that costs exactly that. If there is none, or if [ties](super::ties) leave any doubt, the caller searches
//! with no beam.

use std::hint::select_unpredictable;

use super::Table;
use super::lanes::{Lane, label_costs, line};
use crate::decode::{Lattice, Mark, Path, ROW, Row};
use crate::vector::{Isa, with_isa};
use crate::wfst::Cost;

/// Two nats, and sixty-four.
const NARROWEST: u16 = 512;
const WIDEST: u16 = 16384;

const NONE: u32 = u16::NONE as u32;

/// The scratch space of the search.
#[derive(Default)]
pub(crate) struct Beam {
    /// One for each row of the lattice.
    blocks: Vec<BeamBlock>,
    /// One for each token.
    columns: Vec<BeamColumn>,
    /// The beam is this much wider than [`NARROWEST`]. It grows when it fails and shrinks when it holds, so that it
    /// suits the scale of any model.
    widening: u16,
}

/// A line of one token's slots, in unsigned lanes.
#[derive(Clone, Copy, Default)]
struct BeamBlock {
    /// At first those of the labels alone.
    costs: Row,
    /// The cheapest way into each slot.
    entries: Row,
    /// A bit for each slot that is near.
    near: u32,
}

#[derive(Clone, Copy, Default)]
struct BeamColumn {
    /// The highest cost of a near label.
    edge: u32,
    /// No more than the cost of any slot that is not near.
    far: u32,
    /// The first of the cheapest near slots, with its cost in the high half.
    cheapest: u32,
}

/// One sentence's search.
#[derive(Clone, Copy)]
struct Task<'t> {
    table: &'t Table<u16>,
    /// The table's cells, and how many lines each of its rows has.
    lines: &'t [[u16; ROW]],
    stride: usize,
    lattice: &'t Lattice,
    /// The blocks of one token.
    width: usize,
    joints: &'t [u32],
    beam: u16,
}

impl Beam {
    /// Fills `path` and returns true, unless the lattice is of another kind or the beam cannot vouch for a path.
    pub fn best(
        &mut self,
        arch: pulp::Arch,
        table: &Table<u16>,
        lattice: &Lattice,
        joints: &[u32],
        path: &mut Path,
    ) -> bool {
        let beam = NARROWEST + self.widening;
        let holds = self.search(arch, table, lattice, joints, beam, path);
        self.widening = if holds {
            self.widening.saturating_sub(beam / 256)
        } else {
            (self.widening + beam / 8).min(WIDEST - NARROWEST)
        };
        holds
    }

    /// The same with this `beam`, in units of a row.
    pub(in crate::decode) fn search(
        &mut self,
        arch: pulp::Arch,
        table: &Table<u16>,
        lattice: &Lattice,
        joints: &[u32],
        beam: u16,
        path: &mut Path,
    ) -> bool {
        let labels = lattice.offered_to_all as usize;
        if lattice.rows.is_empty() || !(1..=table.marks.len()).contains(&labels) {
            return false;
        }
        let task = Task {
            table,
            lines: table.cells[table.origin..].as_chunks().0,
            stride: table.stride / ROW,
            lattice,
            width: labels.div_ceil(ROW),
            joints,
            beam,
        };
        if self.blocks.len() < lattice.rows.len() {
            self.blocks.resize(lattice.rows.len(), BeamBlock::default());
        }
        self.columns.resize(lattice.len(), BeamColumn::default());
        // Where the compiler knows the width, it drops the loops over blocks.
        let found = match task.width {
            1 => with_isa!(arch, |isa| task.of_width(1).run(isa, self, path)),
            2 => with_isa!(arch, |isa| task.of_width(2).run(isa, self, path)),
            _ => with_isa!(arch, |isa| task.run(isa, self, path)),
        };
        found.is_some()
    }
}

impl<'t> Task<'t> {
    #[inline(always)]
    fn of_width(self, width: usize) -> Self {
        Task { width, ..self }
    }

    #[inline(always)]
    fn run(self, isa: impl Isa, beam: &mut Beam, path: &mut Path) -> Option<()> {
        let (blocks, columns) = (&mut beam.blocks[..], &mut beam.columns[..]);
        self.find_near(isa, blocks, columns);
        let base = self.forward(isa, blocks, columns);
        self.backward(blocks, columns, base, path)
    }

    /// The moves from `row` into one block's slots.
    #[inline(always)]
    fn moves(self, row: usize, part: usize) -> &'t [u16; ROW] {
        &self.lines[row * self.stride + part]
    }

    /// Gives `blocks` the costs of their labels, and marks those that are near.
    #[inline(always)]
    fn find_near<I: Isa>(self, isa: I, blocks: &mut [BeamBlock], columns: &mut [BeamColumn]) {
        let width = self.width;
        let unused = (self.lattice.offered_to_all as usize).wrapping_neg() % ROW;
        let past_labels = line::<I, u16>(u16::MASKS.as_flattened(), unused);
        for (token, column) in columns.iter_mut().enumerate() {
            let rows = &self.lattice.rows[token * width..][..width];
            let blocks = &mut blocks[token * width..][..width];
            let mut lowest = isa.splat::<u16>(NONE);
            for part in 0..width {
                let mut own = label_costs(isa, &rows[part]);
                if part + 1 == width {
                    own = isa.plus::<u16>(own, past_labels);
                }
                lowest = isa.min::<u16>(lowest, own);
                blocks[part].costs.0 = bytemuck::cast(own);
            }
            let edge = isa.least::<u16>(lowest) as u16 + self.beam;
            for block in blocks {
                block.near = isa.at_most(isa.load(&block.costs.0), edge);
            }
            column.edge = edge.into();
        }
    }

    /// Completes `blocks` and `columns`, and returns what the last token's costs are counted from.
    #[inline(always)]
    fn forward<I: Isa>(self, isa: I, blocks: &mut [BeamBlock], columns: &mut [BeamColumn]) -> i64 {
        let width = self.width;
        let mut joints = self.joints.iter().peekable();
        let mut before: &[BeamBlock] = &[];
        let (mut far, mut floor, mut base) = (0, 0, 0);
        for (token, blocks) in blocks
            .chunks_exact_mut(width)
            .take(columns.len())
            .enumerate()
        {
            let is_joint = joints.next_if_eq(&&(token as u32)).is_some();
            let past_edge = isa.splat::<u16>(columns[token].edge + 1);
            let mut far_costs = isa.splat::<u16>(NONE);
            for (part, block) in blocks.iter_mut().enumerate() {
                let mut entries = isa.load(self.moves(self.table.marks.len(), part));
                if token > 0 {
                    let cheapest;
                    (entries, cheapest) = self.enter(isa, &before[..width], far, is_joint, part);
                    columns[token - 1].cheapest = cheapest;
                    floor = far.min(cheapest >> 16);
                }
                let own = isa.load(&block.costs.0);
                let costs =
                    isa.plus::<u16>(isa.minus::<u16>(entries, isa.splat::<u16>(floor)), own);
                (block.costs.0, block.entries.0) = (bytemuck::cast(costs), bytemuck::cast(entries));
                // This is 0 past the edge, and up to it wraps around to a high cost.
                let if_near = isa.minus::<u16>(isa.min::<u16>(own, past_edge), past_edge);
                far_costs = isa.min::<u16>(far_costs, isa.plus::<u16>(costs, if_near));
            }
            base += i64::from(floor) - u16::MOVE_BIAS - u16::LABEL_BIAS;
            far = isa.least::<u16>(far_costs);
            columns[token].far = far;
            before = blocks;
        }
        base
    }

    /// The cheapest ways from the token `before` into one block's slots, and that token's [`BeamColumn::cheapest`].
    #[inline(always)]
    fn enter<I: Isa>(
        self,
        isa: I,
        before: &[BeamBlock],
        far: u32,
        is_joint: bool,
        part: usize,
    ) -> (I::Line, u32) {
        let cheapest_moves = line::<I, u16>(&self.table.cheapest, part * ROW);
        let mut best = isa.plus::<u16>(cheapest_moves, isa.splat::<u16>(far));
        if is_joint {
            best = isa.plus::<u16>(best, self.joining(isa, true, part));
        }
        let mut cheapest = u32::MAX;
        for_each_near(
            before,
            #[inline(always)]
            |row, cost| {
                let mut sums =
                    isa.plus::<u16>(isa.load(self.moves(row, part)), isa.splat::<u16>(cost));
                if is_joint {
                    let closes = self.table.closing[row] == 0;
                    sums = isa.plus::<u16>(sums, self.joining(isa, closes, part));
                }
                best = isa.min::<u16>(best, sums);
                cheapest = cheapest.min(cost << 16 | row as u32);
            },
        );
        (best, cheapest)
    }

    /// `NONE` for each slot of a block that cannot be at a joint, after a slot that `closes` or not.
    #[inline(always)]
    fn joining<I: Isa>(self, isa: I, closes: bool, part: usize) -> I::Line {
        let continuing = line::<I, u16>(&self.table.continuing, part * ROW);
        if closes {
            isa.min::<u16>(continuing, line::<I, u16>(&self.table.closing, part * ROW))
        } else {
            continuing
        }
    }

    /// Fills `path`, if it can vouch for one. A value below `NONE` is of real moves, and did not saturate.
    #[inline(always)]
    fn backward(
        self,
        blocks: &[BeamBlock],
        columns: &[BeamColumn],
        base: i64,
        path: &mut Path,
    ) -> Option<()> {
        let table = self.table;
        let blocks_of = |token: usize| &blocks[token * self.width..][..self.width];
        let last = columns.len() - 1;
        let bound = i64::from(columns[last].far) * u16::STEP + table.cheapest_ending.0;
        let ended = |row: usize, cost| Some(i64::from(cost) * u16::STEP + table.endings[row]?.0);
        let (mut slot, cost) = sole_cheapest(blocks_of(last), bound, ended)?;
        if lane(&blocks_of(last)[slot / ROW].costs, slot) == NONE {
            return None;
        }
        path.cost = Cost(base * u16::STEP + cost);
        path.marks.resize(columns.len(), Mark::default());
        let mut joints = self.joints.iter().rev().peekable();
        for (token, mark) in path.marks.iter_mut().enumerate().rev() {
            *mark = table.marks[slot];
            let entry = lane(&blocks_of(token)[slot / ROW].entries, slot);
            if entry == NONE {
                return None;
            } else if token == 0 {
                break;
            }
            let is_joint = joints.next_if_eq(&&(token as u32)).is_some();
            let total = |row: usize, cost: u32| {
                let sum = cost + u32::from(self.moves(row, slot / ROW)[slot % ROW]);
                (!is_joint || table.joins(slot, row)).then_some(i64::from(sum))
            };
            let BeamColumn { far, cheapest, .. } = columns[token - 1];
            let (row, cost) = (cheapest as u16 as usize, cheapest >> 16);
            slot = if cost < far && total(row, cost) == Some(entry.into()) {
                row
            } else {
                let bound = far + u32::from(table.cheapest[slot]);
                sole_cheapest(blocks_of(token - 1), bound.into(), total)?.0
            };
        }
        Some(())
    }
}

#[inline(always)]
fn lane(line: &Row, slot: usize) -> u32 {
    line.0[slot % ROW].cast_unsigned().into()
}

/// Gives `take` the number and the cost of each near slot. Two blocks share a loop, whose end is hard to predict.
#[inline(always)]
fn for_each_near(blocks: &[BeamBlock], mut take: impl FnMut(usize, u32)) {
    for (number, pair) in blocks.chunks(2).enumerate() {
        let second = pair.get(1).map_or(0, |block| block.near);
        let mut lanes = u64::from(pair[0].near) | u64::from(second) << ROW;
        while lanes != 0 {
            let slot = lanes.trailing_zeros() as usize;
            take(2 * number * ROW + slot, lane(&pair[slot / ROW].costs, slot));
            lanes &= lanes - 1;
        }
    }
}

/// The near slot whose `total` is least, and that total, if it is below `bound` and no other is as low.
#[inline(always)]
fn sole_cheapest(
    blocks: &[BeamBlock],
    bound: i64,
    total: impl Fn(usize, u32) -> Option<i64>,
) -> Option<(usize, i64)> {
    let (mut best, mut least, mut second) = (0, bound, bound);
    for_each_near(
        blocks,
        #[inline(always)]
        |slot, cost| {
            let total = total(slot, cost).unwrap_or(i64::MAX);
            best = select_unpredictable(total < least, slot, best);
            (least, second) = (least.min(total), second.min(least.max(total)));
        },
    );
    (least < second).then_some((best, least))
}
