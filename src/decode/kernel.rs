//! Viterbi over a [`Table`]: the hot loop.
//!
//! What makes it fast: a column of costs is one vector, the inner loop is a load, an add and a
//! minimum with no branch on the data, and no back-pointers are kept.
//!
//! Why it is exact in narrow lanes: sums saturate, so every value is a lower bound on the true cost.
//! The [backtrace](super::backtrace) looks for a path that costs exactly the lower bound of all paths. If there is
//! none, the caller searches frontiers.
//!
//! The same argument makes a beam exact. Only the few slots within the beam of a token's cheapest are
//! followed. The others are stood in for by one lower bound: the beam's edge, plus the cheapest move into
//! each slot. If the backtrace cannot vouch for the path, the search runs again with no beam.

use super::lanes::{Lane, line};
use super::lattice::Run;
use super::min_plus::{Block, enter, enter_from_near, enter_joint};
use super::{Lattice, Path, ROW, Row, Table};
use crate::vector::{Isa, with_isa};

/// One token's blocks.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub first: u32,
    pub end: u32,
    /// The block and lane of the cheapest slot, the likeliest step back.
    pub best: (u32, u32),
    /// Whether the token after this one is a joint.
    pub is_before_joint: bool,
}

/// The scratch space of the search.
#[derive(Default)]
pub(crate) struct Columns<T: Lane> {
    pub(super) blocks: Vec<Block<T>>,
    pub(super) columns: Vec<Column>,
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
        let found = base.and_then(|base| match &table.incoming {
            Some(incoming) => with_isa!(arch, |isa| {
                self.backward_merged(isa, table, incoming, base, path)
            }),
            None => self.backward(table, base, beam.is_some(), path),
        });
        found.is_some()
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
