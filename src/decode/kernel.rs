//! Viterbi over a [`Table`]: the hot loop.
//!
//! What makes it fast: a column of costs is one vector, the inner loop is a load, an add and a
//! minimum with no branch, and no back-pointers are kept. The compiler vectorises the same code for
//! each instruction set, and one is chosen at run time, so all give the same result.
//!
//! Why it is exact in narrow lanes: sums saturate, so every value is a lower bound on the true cost.
//! The backtrace accepts a step only if its unsaturated sum equals the stored value. A path found that
//! way costs exactly the lower bound of all paths. If there is none, the caller searches frontiers.

use std::array::from_fn;

use super::lattice::Run;
use super::{Lattice, Mark, Path, ROW, ROW_LIMIT, ROW_STEP, Row, Table};
use crate::wfst::Cost;

/// An unsigned cost in a vector lane.
pub(crate) trait Lane: Copy + Ord + Default + Into<u32> {
    /// No move, or a cost too high to tell.
    const NONE: Self;
    /// Whether this type serves lattices with rows. Each label must then have exactly one slot.
    const BY_ROW: bool;
    /// The cost of one unit.
    const STEP: i64;
    /// What is added to a move's cost, and to a label's, to make it non-negative.
    const MOVE_BIAS: i64;
    const LABEL_BIAS: i64;

    fn new(units: u32) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;

    /// A move's cost as a table cell, if it fits exactly.
    fn cell(cost: Cost) -> Option<Self> {
        let fits = cost.0 % Self::STEP == 0 && (cost.0 / Self::STEP).abs() <= Self::MOVE_BIAS;
        fits.then(|| Self::new((cost.0 / Self::STEP + Self::MOVE_BIAS) as u32))
    }
}

impl Lane for u16 {
    const NONE: u16 = u16::MAX;
    const BY_ROW: bool = true;
    const STEP: i64 = ROW_STEP;
    const MOVE_BIAS: i64 = 8191;
    const LABEL_BIAS: i64 = ROW_LIMIT as i64;

    #[inline(always)]
    fn new(units: u32) -> u16 {
        units as u16
    }

    #[inline(always)]
    fn plus(self, other: u16) -> u16 {
        self.saturating_add(other)
    }

    #[inline(always)]
    fn minus(self, other: u16) -> u16 {
        self.wrapping_sub(other)
    }
}

/// Values stay below 2²⁷, so that a sum of three cannot overflow and five bits are left for a lane.
impl Lane for u32 {
    const NONE: u32 = (1 << 27) - 1;
    const BY_ROW: bool = false;
    const STEP: i64 = 1;
    const MOVE_BIAS: i64 = 128 * Cost::NAT;
    const LABEL_BIAS: i64 = 128 * Cost::NAT;

    #[inline(always)]
    fn new(units: u32) -> u32 {
        units
    }

    #[inline(always)]
    fn plus(self, other: u32) -> u32 {
        self.wrapping_add(other)
    }

    #[inline(always)]
    fn minus(self, other: u32) -> u32 {
        self.wrapping_sub(other)
    }
}

/// The costs of up to `N` consecutive slots at one token.
#[derive(Clone, Copy, Debug)]
struct Block<T, const N: usize> {
    costs: [T; N],
    /// The cheapest way into each slot, before its label's cost.
    entries: [T; N],
    first: u32,
    count: u32,
}

/// One token's blocks.
#[derive(Clone, Copy, Debug)]
struct Column {
    first: u32,
    end: u32,
    /// The block and lane of the cheapest slot, the likeliest step back.
    best: (u32, u32),
}

/// The scratch space of the search: `N` lanes of type `T` fill a cache line.
#[derive(Debug, Default)]
pub(crate) struct Columns<T, const N: usize> {
    blocks: Vec<Block<T, N>>,
    columns: Vec<Column>,
}

impl<T: Lane, const N: usize> Columns<T, N> {
    /// Fills `path` and returns true, unless there is no path or the lanes were too narrow for it.
    pub fn best(&mut self, arch: pulp::Arch, table: &Table<T>, lattice: &Lattice, path: &mut Path) -> bool {
        crate::vector::run(
            arch,
            #[inline(always)]
            || self.forward(table, lattice).and_then(|base| self.backward(table, base, path)).is_some(),
        )
    }

    /// Fills the columns, and returns what the last one's costs are counted from.
    #[inline(always)]
    fn forward(&mut self, table: &Table<T>, lattice: &Lattice) -> Option<i64> {
        let cells = &table.cells[table.origin..];
        let zeros = [T::default(); N];
        self.blocks.clear();
        self.columns.clear();
        self.blocks.push(Block { costs: zeros, entries: zeros, first: table.marks.len() as u32, count: 1 });
        let mut before = Column { first: 0, end: 1, best: (0, 0) };
        let (mut floor, mut base) = (T::default(), 0);
        for token in 0..lattice.len() {
            let (mut least, mut best) = (u32::MAX, (0, 0));
            for index in lattice.runs_of(token) {
                let (mut first, end, label_costs) =
                    Self::slots(table, lattice.runs[index], lattice.rows.get(index))?;
                while first < end {
                    let count = (end - first).min(N as u32);
                    let sources = &self.blocks[before.first as usize..before.end as usize];
                    let entries = enter(sources, &cells[first as usize..], table.stride);
                    // The floor comes off only now, which keeps its reduction out of the dependency chain.
                    let costs: [T; N] = from_fn(|lane| {
                        let cost = entries[lane].minus(floor).plus(label_costs[lane]).min(T::NONE);
                        if T::new(lane as u32) < T::new(count) { cost } else { T::NONE }
                    });
                    let key =
                        (0..N).fold(u32::MAX, |key, lane| key.min(costs[lane].into() << 5 | lane as u32));
                    if key >> 5 < least {
                        (least, best) = (key >> 5, (self.blocks.len() as u32, key & 31));
                    }
                    self.blocks.push(Block { costs, entries, first, count });
                    first += count;
                }
            }
            if least >= T::NONE.into() {
                return None;
            }
            self.columns.push(before);
            before = Column { first: before.end, end: self.blocks.len() as u32, best };
            base += i64::from(floor.into()) - T::MOVE_BIAS - T::LABEL_BIAS;
            floor = T::new(least);
        }
        self.columns.push(before);
        Some(base)
    }

    /// The slots of a run, and their labels' biased costs.
    #[inline(always)]
    fn slots(table: &Table<T>, run: Run, row: Option<&Row>) -> Option<(u32, u32, [T; N])> {
        if T::BY_ROW {
            let (row, end) = (&row?.0, run.first + run.count);
            let biased = |lane: usize| (row[lane % ROW].clamp(-ROW_LIMIT, ROW_LIMIT) + ROW_LIMIT) as u16;
            (end as usize <= table.marks.len())
                .then(|| (run.first, end, from_fn(|lane| T::new(biased(lane).into()))))
        } else {
            let &[first, end] = table.labels.get(run.first as usize..run.first as usize + 2)? else {
                return None;
            };
            let biased = u32::try_from(i64::from(run.cost) + T::LABEL_BIAS).ok()?;
            Some((first, end, [T::new(biased); N]))
        }
    }

    #[inline(always)]
    fn backward(&self, table: &Table<T>, base: i64, path: &mut Path) -> Option<()> {
        let cells = &table.cells[table.origin..];
        let (last, columns) = self.columns.split_last()?;
        let (mut block, mut lane, mut least) = (0, 0, i64::MAX);
        for index in last.first as usize..last.end as usize {
            let Block { costs, first, count, .. } = &self.blocks[index];
            for (at, ending) in table.endings[*first as usize..][..*count as usize].iter().enumerate() {
                let cost = ending.map_or(i64::MAX, |end| i64::from(costs[at % N].into()) * T::STEP + end.0);
                if cost < least {
                    (block, lane, least) = (index, at, cost);
                }
            }
        }
        path.cost = Cost((least < i64::MAX).then(|| base * T::STEP + least)?);
        path.marks.resize(columns.len(), Mark::default());
        for (mark, column) in path.marks.iter_mut().zip(columns).rev() {
            let here = &self.blocks[block];
            let (slot, entry) = (here.first as usize + lane, here.entries[lane % N]);
            if here.costs[lane % N] == T::NONE || entry >= T::NONE {
                return None;
            }
            *mark = table.marks[slot];
            // `entry` is below NONE, so a sum that equals it is of a real move and did not saturate.
            let leads_here = |block: usize, lane: usize| {
                let source = &self.blocks[block];
                source.costs[lane % N].plus(cells[(source.first as usize + lane) * table.stride + slot])
                    == entry
            };
            (block, lane) = (column.best.0 as usize, column.best.1 as usize);
            if !leads_here(block, lane) {
                (block, lane) = (column.first as usize..column.end as usize).find_map(|block| {
                    let lane =
                        (0..self.blocks[block].count as usize).find(|&lane| leads_here(block, lane))?;
                    Some((block, lane))
                })?;
            }
        }
        Some(())
    }
}

/// The min-plus product: the cheapest way from any slot of `sources` into `N` slots. `cells` starts at
/// the first of those slots in row 0.
#[inline(always)]
fn enter<T: Lane, const N: usize>(sources: &[Block<T, N>], cells: &[T], stride: usize) -> [T; N] {
    let mut best = [T::NONE; N];
    for source in sources {
        let mut at = source.first as usize * stride;
        for &cost in &source.costs[..(source.count as usize).min(N)] {
            let Some(row) = cells.get(at..).and_then(<[T]>::first_chunk::<N>) else { break };
            best = from_fn(|lane| best[lane].min(row[lane].plus(cost)));
            at += stride;
        }
    }
    best
}
