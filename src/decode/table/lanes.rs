//! Costs as the lanes of a vector, in two widths.

use bytemuck::Pod;

use crate::decode::{ROW, ROW_LIMIT, ROW_STEP, Row};
use crate::vector::{Isa, Unsigned};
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

/// The costs of `row` in narrow lanes, with their bias.
#[inline(always)]
pub(super) fn label_costs<I: Isa>(isa: I, row: &Row) -> I::Line {
    // Saturation and the maximum together clamp the row to `ROW_LIMIT`.
    let biased = isa.plus_signed(isa.load(&row.0), isa.splat::<u16>(u16::LABEL_BIAS as u32));
    isa.max_signed(biased, isa.splat::<u16>(1))
}

/// The line of `cells` that starts at `at`.
#[inline(always)]
pub(super) fn line<I: Isa, T: Lane>(cells: &[T], at: usize) -> I::Line {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(&cells[at..at + T::LANES]))
}
