//! One step of the table's search: the cheapest ways into a line of slots.

use super::Table;
use super::lanes::{Lane, line};
use crate::vector::{Isa, Portable};

/// The costs of up to a line of consecutive slots at one token.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Block<T: Lane> {
    pub costs: T::Line,
    /// The cheapest way into each slot, before its label's cost.
    pub entries: T::Line,
    pub first: u32,
    pub count: u32,
}

/// The min-plus product: the cheapest way from any slot of `sources` into a line of slots. `cells`
/// starts at the first of those slots in row 0.
///
/// Rows go four at a time. Any past a block's end are harmless: their lanes hold `NONE`, and the table
/// has spare rows.
#[inline(always)]
pub(super) fn enter<I: Isa, T: Lane>(
    isa: I,
    sources: &[Block<T>],
    cells: &[T],
    stride: usize,
) -> I::Line {
    let mut best = isa.splat::<T>(T::NONE.into());
    // The compiler knows that multiples of a narrow stride cannot overflow, and checks bounds once for four rows.
    let stride = stride as u32 as usize;
    for source in sources {
        let mut start = source.first as usize * stride;
        let fours = source.costs.as_ref().as_chunks::<4>().0;
        for costs in fours.iter().take(source.count.div_ceil(4) as usize) {
            let rows = &cells[start..][..3 * stride + T::LANES];
            for (row, &cost) in costs.iter().enumerate() {
                let sums = isa.plus::<T>(
                    line::<I, T>(rows, row * stride),
                    isa.splat::<T>(cost.into()),
                );
                best = isa.min::<T>(best, sums);
            }
            start += 4 * stride;
        }
    }
    best
}

/// The same at a joint, into the line of slots from `first`: a slot that closes can only follow another.
/// Joints are few, so this stays out of the hot loop.
#[cold]
#[inline(never)]
pub(super) fn enter_joint<T: Lane>(
    table: &Table<T>,
    sources: &[Block<T>],
    first: usize,
) -> T::Line {
    let isa = Portable;
    let cells = &table.cells[table.origin + first..];
    let mut closing = isa.splat::<T>(T::NONE.into());
    for source in sources {
        let mask = line::<Portable, T>(&table.closing, source.first as usize);
        let costs = bytemuck::cast(isa.plus::<T>(isa.load(&source.costs), mask));
        closing = isa.min::<T>(
            closing,
            enter(isa, &[Block { costs, ..*source }], cells, table.stride),
        );
    }
    let continuing = enter(isa, sources, cells, table.stride);
    let either = isa.min::<T>(
        isa.plus::<T>(continuing, line::<Portable, T>(&table.continuing, first)),
        isa.plus::<T>(closing, line::<Portable, T>(&table.closing, first)),
    );
    bytemuck::cast(isa.min::<T>(either, isa.splat::<T>(T::NONE.into())))
}
