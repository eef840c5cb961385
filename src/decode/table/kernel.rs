//! Viterbi over a [`Table`]: the hot loop.
//!
//! What makes it fast: a column of costs is one vector, the inner loop is a load, an add and a
//! minimum with no branch on the data, and no back-pointers are kept.
//!
//! Why it is exact in narrow lanes: sums saturate, so every value is a lower bound on the true cost.
//! The [backtrace](super::backtrace) looks for a path that costs exactly the lower bound of all paths. If there is
//! none, the caller searches frontiers.

use super::Table;
use super::lanes::{Lane, label_costs, line};
use super::min_plus::{Block, enter, enter_joint};
use crate::decode::lattice::Run;
use crate::decode::{Lattice, Path, ROW, Row};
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
}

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
        let base = with_isa!(arch, |isa| self.forward(isa, table, lattice, joints));
        base.and_then(|base| self.backward(table, base, path))
            .is_some()
    }

    /// Fills the columns, and returns what the last one's costs are counted from.
    #[inline(always)]
    fn forward<I: Isa>(
        &mut self,
        isa: I,
        table: &Table<T>,
        lattice: &Lattice,
        joints: &[u32],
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
            let sources = before.first as usize..before.end as usize;
            for index in lattice.runs_of(token) {
                let (mut first, end, label_costs) =
                    slots(isa, table, lattice.runs[index], lattice.rows.get(index))?;
                while first < end {
                    let count = (end - first).min(T::LANES as u32);
                    let sources = &self.blocks[sources.clone()];
                    let entries = if is_joint {
                        isa.load(&enter_joint(table, sources, first as usize))
                    } else {
                        enter(isa, sources, &cells[first as usize..], table.stride)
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
                    first += count;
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
        let end = run.first + run.count;
        (end as usize <= table.marks.len()).then_some((run.first, end, label_costs(isa, row?)))
    }
}
