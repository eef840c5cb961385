//! Viterbi over a [`Table`]: the hot loop.
//!
//! What makes it fast: a column of costs is one vector, the inner loop is a load, an add and a
//! minimum with no branch on the data, and no back-pointers are kept.
//!
//! Why it is exact in narrow lanes: sums saturate, so every value is a lower bound on the true cost.
//! The backtrace accepts a step only if its unsaturated sum equals the stored value. A path found that
//! way costs exactly the lower bound of all paths. If there is none, the caller searches frontiers.

use bytemuck::Pod;

use super::lattice::Run;
use super::{Lattice, Mark, Path, ROW, ROW_LIMIT, ROW_STEP, Row, Table, ties};
use crate::vector::{Isa, Unsigned, with_isa};
use crate::wfst::Cost;

/// An unsigned cost in a vector lane.
pub(crate) trait Lane: Unsigned {
    /// A cache line of lanes.
    type Line: Pod + AsRef<[Self]>;
    const LANES: usize = 64 / size_of::<Self>();
    /// No move, or a cost too high to tell.
    const NONE: Self;
    /// A line of zeros and a line of `NONE`, for masking the lanes past a block's end.
    const MASKS: &[[Self; ROW]; 2];
    /// The cost of one unit.
    const STEP: i64;
    /// What is added to a move's cost, and to a label's, to make it non-negative.
    const MOVE_BIAS: i64;
    const LABEL_BIAS: i64;

    fn new(units: u32) -> Self;

    /// A move's cost as a table cell, if it fits exactly.
    fn cell(cost: Cost) -> Option<Self> {
        let fits = cost.0 % Self::STEP == 0 && (cost.0 / Self::STEP).abs() <= Self::MOVE_BIAS;
        fits.then(|| Self::new((cost.0 / Self::STEP + Self::MOVE_BIAS) as u32))
    }
}

/// Narrow lanes serve lattices with rows. Each label must then have exactly one slot.
impl Lane for u16 {
    type Line = [u16; 32];
    const NONE: u16 = u16::MAX;
    const MASKS: &[[u16; ROW]; 2] = &[[0; ROW], [Self::NONE; ROW]];
    const STEP: i64 = ROW_STEP;
    const MOVE_BIAS: i64 = 8191;
    const LABEL_BIAS: i64 = ROW_LIMIT as i64 + 1;

    fn new(units: u32) -> u16 {
        units as u16
    }
}

/// Wide lanes serve the other lattices. Values are cut off at 2²⁹, so a sum of four cannot wrap.
impl Lane for u32 {
    type Line = [u32; 16];
    const NONE: u32 = 1 << 29;
    const MASKS: &[[u32; ROW]; 2] = &[[0; ROW], [Self::NONE; ROW]];
    const STEP: i64 = 1;
    const MOVE_BIAS: i64 = 128 * Cost::NAT;
    const LABEL_BIAS: i64 = 128 * Cost::NAT;

    fn new(units: u32) -> u32 {
        units
    }
}

/// The costs of up to a line of consecutive slots at one token.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Block<T: Lane> {
    costs: T::Line,
    /// The cheapest way into each slot, before its label's cost.
    entries: T::Line,
    first: u32,
    count: u32,
}

/// One token's blocks.
#[derive(Clone, Copy)]
struct Column {
    first: u32,
    end: u32,
    /// The block and lane of the cheapest slot, the likeliest step back.
    best: (u32, u32),
}

/// The scratch space of the search.
#[derive(Default)]
pub(crate) struct Columns<T: Lane> {
    blocks: Vec<Block<T>>,
    columns: Vec<Column>,
}

/// The line of `cells` that starts at `at`.
#[inline(always)]
fn line<I: Isa, T: Lane>(cells: &[T], at: usize) -> I::Line {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(&cells[at..at + T::LANES]))
}

impl<T: Lane> Columns<T> {
    /// Fills `path` and returns true, unless there is no path or the lanes were too narrow for it.
    pub fn best(
        &mut self,
        arch: pulp::Arch,
        table: &Table<T>,
        lattice: &Lattice,
        path: &mut Path,
    ) -> bool {
        let base = with_isa!(arch, |isa| self.forward(isa, table, lattice));
        base.and_then(|base| self.backward(table, base, path))
            .is_some()
    }

    /// Fills the columns, and returns what the last one's costs are counted from.
    #[inline(always)]
    fn forward<I: Isa>(&mut self, isa: I, table: &Table<T>, lattice: &Lattice) -> Option<i64> {
        let cells = &table.cells[table.origin..];
        let none = isa.splat::<T>(T::NONE.into());
        let zeros = bytemuck::Zeroable::zeroed();
        self.blocks.clear();
        self.columns.clear();
        self.blocks.push(Block {
            costs: zeros,
            entries: zeros,
            first: table.marks.len() as u32,
            count: 1,
        });
        let mut before = Column {
            first: 0,
            end: 1,
            best: (0, 0),
        };
        let mut floor = 0;
        let mut base = 0;
        for token in 0..lattice.len() {
            let mut least = u32::MAX;
            let mut best = (0, 0);
            for index in lattice.runs_of(token) {
                let (mut first, end, label_costs) =
                    slots(isa, table, lattice.runs[index], lattice.rows.get(index))?;
                while first < end {
                    let count = (end - first).min(T::LANES as u32);
                    let sources = &self.blocks[before.first as usize..before.end as usize];
                    let entries = enter(isa, sources, &cells[first as usize..], table.stride);
                    let added = isa.plus::<T>(
                        label_costs,
                        line::<I, T>(T::MASKS.as_flattened(), ROW - count as usize),
                    );
                    // The floor comes off only now, which keeps its reduction out of the dependency chain.
                    let costs = isa.min::<T>(
                        isa.plus::<T>(isa.minus::<T>(entries, isa.splat::<T>(floor)), added),
                        none,
                    );
                    let lowest = isa.least::<T>(costs);
                    let here = (self.blocks.len() as u32, isa.position::<T>(costs, lowest));
                    (least, best) = std::hint::select_unpredictable(
                        lowest < least,
                        (lowest, here),
                        (least, best),
                    );
                    self.blocks.push(Block {
                        costs: bytemuck::cast(costs),
                        entries: bytemuck::cast(entries),
                        first,
                        count,
                    });
                    first += count;
                }
            }
            if least >= T::NONE.into() {
                return None;
            }
            self.columns.push(before);
            before = Column {
                first: before.end,
                end: self.blocks.len() as u32,
                best,
            };
            base += i64::from(floor) - T::MOVE_BIAS - T::LABEL_BIAS;
            floor = least;
        }
        self.columns.push(before);
        Some(base)
    }

    fn backward(&self, table: &Table<T>, base: i64, path: &mut Path) -> Option<()> {
        let cells = &table.cells[table.origin..];
        let none = T::NONE.into();
        let (last, columns) = self.columns.split_last()?;
        let mut block = 0;
        let mut lane = 0;
        let mut least = i64::MAX;
        for index in last.first as usize..last.end as usize {
            let Block {
                costs,
                first,
                count,
                ..
            } = &self.blocks[index];
            let endings = &table.endings[*first as usize..][..*count as usize];
            for (at, (ending, &cost)) in endings.iter().zip(costs.as_ref()).enumerate() {
                let cost = ending.map_or(i64::MAX, |end| i64::from(cost.into()) * T::STEP + end.0);
                (block, lane, least) = std::hint::select_unpredictable(
                    cost < least,
                    (index, at, cost),
                    (block, lane, least),
                );
            }
        }
        path.cost = Cost((least < i64::MAX).then(|| base * T::STEP + least)?);
        path.marks.resize(columns.len(), Mark::default());
        for (mark, column) in path.marks.iter_mut().zip(columns).rev() {
            let here = &self.blocks[block];
            let slot = here.first as usize + lane;
            let entry = here.entries.as_ref()[lane].into();
            if here.costs.as_ref()[lane].into() >= none || entry >= none {
                return None;
            }
            *mark = table.marks[slot];
            // `entry` is below `NONE`, so a sum that equals it is of a real move and did not saturate.
            let leads_here = |block: usize, lane: usize| {
                let source = &self.blocks[block];
                source.costs.as_ref()[lane].into()
                    + cells[(source.first as usize + lane) * table.stride + slot].into()
                    == entry
            };
            let lanes = |block: usize| {
                (0..self.blocks[block].count as usize).map(move |lane| (block, lane))
            };
            let all = (column.first as usize..column.end as usize).flat_map(lanes);
            let cheapest = (column.best.0 as usize, column.best.1 as usize);
            (block, lane) =
                ties::preference(cheapest, all).find(|&(block, lane)| leads_here(block, lane))?;
        }
        Some(())
    }
}

/// The slots of a run, and their labels' biased costs.
#[inline(always)]
fn slots<I: Isa, T: Lane>(
    isa: I,
    table: &Table<T>,
    run: Run,
    row: Option<&Row>,
) -> Option<(u32, u32, I::Line)> {
    if T::WIDE {
        let &[first, end] = table
            .labels
            .get(run.first as usize..run.first as usize + 2)?
        else {
            return None;
        };
        let biased = u32::try_from(i64::from(run.cost) + T::LABEL_BIAS).ok()?;
        Some((first, end, isa.splat::<T>(biased)))
    } else {
        // Saturation and the maximum together clamp the row to `ROW_LIMIT`.
        let biased = isa.plus_signed(isa.load(&row?.0), isa.splat::<u16>(T::LABEL_BIAS as u32));
        let end = run.first + run.count;
        let biased = isa.max_signed(biased, isa.splat::<u16>(1));
        (end as usize <= table.marks.len()).then_some((run.first, end, biased))
    }
}

/// The min-plus product: the cheapest way from any slot of `sources` into a line of slots. `cells`
/// starts at the first of those slots in row 0.
///
/// Rows go four at a time, to keep four minimums in flight. Any past a block's end are harmless: their
/// lanes hold `NONE`, and the table has spare rows.
#[inline(always)]
fn enter<I: Isa, T: Lane>(isa: I, sources: &[Block<T>], cells: &[T], stride: usize) -> I::Line {
    let mut best = [isa.splat::<T>(T::NONE.into()); 4];
    for source in sources {
        let mut rows = &cells[source.first as usize * stride..];
        for costs in source
            .costs
            .as_ref()
            .as_chunks::<4>()
            .0
            .iter()
            .take(source.count.div_ceil(4) as usize)
        {
            let four = &rows[..3 * stride + T::LANES];
            for (row, best) in best.iter_mut().enumerate() {
                *best = isa.min::<T>(
                    *best,
                    isa.plus::<T>(
                        line::<I, T>(four, row * stride),
                        isa.splat::<T>(costs[row].into()),
                    ),
                );
            }
            rows = &rows[4 * stride..];
        }
    }
    isa.min::<T>(
        isa.min::<T>(best[0], best[1]),
        isa.min::<T>(best[2], best[3]),
    )
}
