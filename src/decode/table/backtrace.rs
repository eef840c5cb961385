//! The way back through the columns of the table's search, which also vouches for the path.
//!
//! A step is accepted only if its unsaturated sum equals the stored value. Stored values are lower bounds, so a
//! path of such steps is a cheapest one.

use std::hint::select_unpredictable;

use super::kernel::Columns;
use super::lanes::Lane;

use super::Table;
use crate::decode::{Mark, Path, ties};
use crate::wfst::Cost;

/// A block, and a lane of it.
type Place = (usize, usize);

impl<T: Lane> Columns<T> {
    /// Fills `path` by the rule for [`ties`]. The last column's costs are counted from `base`.
    pub(super) fn backward(&self, table: &Table<T>, base: i64, path: &mut Path) -> Option<()> {
        let cells = &table.cells[table.origin..];
        let mut place = self.end(table, base, path)?;
        for (mark, column) in path.marks.iter_mut().zip(&self.columns).rev() {
            let (slot, entry) = self.slot_and_entry(place)?;
            *mark = table.marks[slot];
            let leads_here = |(block, lane): Place| {
                let source = &self.blocks[block];
                let row = source.first as usize + lane;
                let mut leads = source.costs.as_ref()[lane].into()
                    + cells[row * table.stride + slot].into()
                    == entry;
                if column.is_before_joint {
                    leads &= table.joins(slot, row);
                }
                leads
            };
            let lanes = |block: usize| {
                (0..self.blocks[block].count as usize).map(move |lane| (block, lane))
            };
            let all = (column.first as usize..column.end as usize).flat_map(lanes);
            let cheapest = (column.best.0 as usize, column.best.1 as usize);
            place = ties::choose(cheapest, all, leads_here)?;
        }
        Some(())
    }

    /// Gives `path` its cost and its length. Returns the first place at which a cheapest path ends.
    #[inline(always)]
    fn end(&self, table: &Table<T>, base: i64, path: &mut Path) -> Option<Place> {
        let (last, columns) = self.columns.split_last()?;
        let (mut place, mut least) = ((0, 0), i64::MAX);
        for index in last.first as usize..last.end as usize {
            let block = &self.blocks[index];
            let endings = &table.endings[block.first as usize..][..block.count as usize];
            for (lane, (ending, &cost)) in endings.iter().zip(block.costs.as_ref()).enumerate() {
                let cost = ending.map_or(i64::MAX, |end| i64::from(cost.into()) * T::STEP + end.0);
                (place, least) =
                    select_unpredictable(cost < least, ((index, lane), cost), (place, least));
            }
        }
        path.cost = Cost((least < i64::MAX).then(|| base * T::STEP + least)?);
        path.marks.resize(columns.len(), Mark::default());
        Some(place)
    }

    /// The slot at a place, and the cheapest way into it, unless its cost was too high to tell. That way is below
    /// `NONE`, so a sum that equals it is of a real move and did not saturate.
    #[inline(always)]
    fn slot_and_entry(&self, (block, lane): Place) -> Option<(usize, u32)> {
        let here = &self.blocks[block];
        let entry = here.entries.as_ref()[lane];
        let is_exact = here.costs.as_ref()[lane] < T::NONE && entry < T::NONE;
        is_exact.then_some((here.first as usize + lane, entry.into()))
    }
}
