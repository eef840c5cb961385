//! Viterbi over a [`Table`]: the hot loop.
//!
//! What makes it fast: a column of costs is one vector, the inner loop is a load, an add and a
//! minimum with no branch on the data, and no back-pointers are kept.
//!
//! Why it is exact in narrow lanes: sums saturate, so every value is a lower bound on the true cost.
//! The backtrace accepts a step only if its unsaturated sum equals the stored value. A path found that
//! way costs exactly the lower bound of all paths. If there is none, the caller searches frontiers.
//!
//! The same argument makes a beam exact. Only the few slots within the beam of a token's cheapest are
//! followed. The others are stood in for by one lower bound: the beam's edge, plus the cheapest move into
//! each slot. If the backtrace cannot vouch for the path, the search runs again with no beam.

use super::lanes::{Lane, line};
use super::lattice::Run;
use super::min_plus::{Block, enter, enter_from_near, enter_joint};
use super::{Lattice, Mark, Path, ROW, Row, Table, ties};
use crate::vector::{Isa, with_isa};
use crate::wfst::Cost;

/// One token's blocks.
#[derive(Clone, Copy)]
struct Column {
    first: u32,
    end: u32,
    /// The block and lane of the cheapest slot, the likeliest step back.
    best: (u32, u32),
    /// Whether the token after this one is a joint.
    is_before_joint: bool,
}

/// The scratch space of the search.
#[derive(Default)]
pub(crate) struct Columns<T: Lane> {
    blocks: Vec<Block<T>>,
    columns: Vec<Column>,
    /// Where the row of each slot within the beam starts, and the slot's cost.
    near: Vec<(u32, u32)>,
    /// The beam is this much wider than [`NARROWEST_BEAM`]. It grows when it fails and shrinks when it holds,
    /// so that it suits the scale of any model.
    widening: u16,
}

/// Four nats.
const NARROWEST_BEAM: u16 = 1024;

impl<T: Lane> Columns<T> {
    /// Fills `path` and returns true, unless there is no path or the lanes were too narrow for it.
    pub fn best(
        &mut self,
        arch: pulp::Arch,
        table: &Table<T>,
        lattice: &Lattice,
        joints: &[u32],
        path: &mut Path,
    ) -> bool {
        // With one line of slots at a token, a beam would cost as much as it saves.
        if !T::WIDE && lattice.rows.len() >= 2 * lattice.len() {
            let beam = NARROWEST_BEAM.saturating_add(self.widening);
            if self.search(arch, table, lattice, joints, Some(beam), path) {
                self.widening -= self.widening.min(beam / 256);
                return true;
            }
            self.widening = self.widening.saturating_add(beam / 8);
        }
        self.search(arch, table, lattice, joints, None, path)
    }

    /// One search, with this `beam` in units of a row. It also fails if the beam was too narrow.
    pub(super) fn search(
        &mut self,
        arch: pulp::Arch,
        table: &Table<T>,
        lattice: &Lattice,
        joints: &[u32],
        beam: Option<u16>,
        path: &mut Path,
    ) -> bool {
        let base = match joints.is_empty() && beam.is_none() && has_one_line_each(table, lattice) {
            true => with_isa!(arch, |isa| {
                self.forward::<_, true>(isa, table, lattice, &[], None)
            }),
            false => with_isa!(arch, |isa| {
                self.forward::<_, false>(isa, table, lattice, joints, beam)
            }),
        };
        base.and_then(|base| self.backward(table, base, beam.is_some(), path))
            .is_some()
    }

    /// Fills the columns, and returns what the last one's costs are counted from.
    ///
    /// `ONE_LINE` promises a single block at each token. The compiler then drops the inner loops, whose upkeep
    /// would cost more than the block itself.
    #[inline(always)]
    fn forward<I: Isa, const ONE_LINE: bool>(
        &mut self,
        isa: I,
        table: &Table<T>,
        lattice: &Lattice,
        joints: &[u32],
        beam: Option<u16>,
    ) -> Option<i64> {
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
            is_before_joint: false,
        };
        let mut joints = joints.iter().peekable();
        let mut floor = 0;
        let mut base = 0;
        for token in 0..lattice.len() {
            let mut least = u32::MAX;
            let mut best = (0, 0);
            let is_joint = joints.next_if(|&&joint| joint as usize == token).is_some();
            let edge = beam
                .filter(|_| !is_joint)
                .map(|beam| (floor as u16).saturating_add(beam));
            if let Some(edge) = edge {
                self.find_near(isa, before, edge, table.stride);
            }
            let (runs, sources) = match ONE_LINE {
                true => (token..token + 1, token..token + 1),
                false => (
                    lattice.runs_of(token),
                    before.first as usize..before.end as usize,
                ),
            };
            for index in runs {
                let (mut first, end, label_costs) =
                    slots(isa, table, lattice.runs[index], lattice.rows.get(index))?;
                while first < end {
                    let count = (end - first).min(T::LANES as u32);
                    let sources = &self.blocks[sources.clone()];
                    let cells = &cells[first as usize..];
                    let entries = match edge {
                        Some(edge) => {
                            let cheapest = line::<I, T>(&table.cheapest, first as usize);
                            let bound = isa.plus::<T>(cheapest, isa.splat::<T>(edge.into()));
                            enter_from_near(isa, &self.near, cells, bound)
                        }
                        None if is_joint => isa.load(&enter_joint(table, sources, first as usize)),
                        None => enter(isa, sources, cells, table.stride),
                    };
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
                    first = if ONE_LINE { end } else { first + count };
                }
            }
            if least >= T::NONE.into() {
                return None;
            }
            self.columns.push(Column {
                is_before_joint: is_joint,
                ..before
            });
            before = Column {
                is_before_joint: false,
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

    /// Lists the slots of `column` that cost at most `edge`. Lanes must be narrow.
    #[inline(always)]
    fn find_near(&mut self, isa: impl Isa, column: Column, edge: u16, stride: usize) {
        self.near.clear();
        for block in &self.blocks[column.first as usize..column.end as usize] {
            let used = u32::MAX >> (32 - block.count);
            let mut lanes = isa.at_most(isa.load(&block.costs), edge) & used;
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize;
                let row = block.first as usize + lane;
                self.near
                    .push(((row * stride) as u32, block.costs.as_ref()[lane].into()));
                lanes &= lanes - 1;
            }
        }
    }

    fn backward(&self, table: &Table<T>, base: i64, has_beam: bool, path: &mut Path) -> Option<()> {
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
            let mut leading = 0;
            // `entry` is below `NONE`, so a sum that equals it is of a real move and did not saturate.
            let leads_here = |(block, lane): (usize, usize)| {
                let source = &self.blocks[block];
                let row = source.first as usize + lane;
                let mut leads = source.costs.as_ref()[lane].into()
                    + cells[row * table.stride + slot].into()
                    == entry;
                if column.is_before_joint {
                    leads &= table.joins(slot, row);
                }
                leading += u32::from(leads);
                leads
            };
            let lanes = |block: usize| {
                (0..self.blocks[block].count as usize).map(move |lane| (block, lane))
            };
            let all = (column.first as usize..column.end as usize).flat_map(lanes);
            let cheapest = (column.best.0 as usize, column.best.1 as usize);
            (block, lane) = ties::choose(cheapest, all, leads_here)?;
            // With a beam, a slot that only seems the cheapest may hide the one that a tie should fall to.
            if has_beam && leading > 1 {
                return None;
            }
        }
        Some(())
    }
}

/// Whether every token has one run, whose slots fit in a line.
fn has_one_line_each<T: Lane>(table: &Table<T>, lattice: &Lattice) -> bool {
    let fits = |run: &Run| match table.labels.get(run.first as usize..) {
        Some([first, end, ..]) => (end - first) as usize <= T::LANES,
        _ => false,
    };
    lattice.has_one_run_each() && (!T::WIDE || lattice.runs.iter().all(fits))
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
