//! Adding up rows of costs.

use crate::decode::{ROW, Row};
use crate::vector::{Isa, prefetch};

/// What to add to each token's rows: those of `rows` that start at its place times `scale`.
#[derive(Clone, Copy)]
pub(super) struct Terms<'t> {
    pub rows: &'t [Row],
    pub places: &'t [u32],
    pub scale: usize,
}

/// Adds `all` to `sums`, which has `width` rows for each token. Two at once share the load and the store of a sum.
#[inline(always)]
pub(super) fn add_all<'t>(
    isa: impl Isa,
    sums: &mut [Row],
    width: usize,
    mut all: impl Iterator<Item = Terms<'t>>,
) {
    while let Some(one) = all.next() {
        // Where the compiler knows the width, it drops the loop over it.
        match (all.next(), width) {
            (Some(other), 1) => add(isa, sums, 1, [one, other]),
            (Some(other), _) => add(isa, sums, width, [one, other]),
            (None, 1) => add(isa, sums, 1, [one]),
            (None, _) => add(isa, sums, width, [one]),
        }
    }
}

#[inline(always)]
fn add<const N: usize>(isa: impl Isa, sums: &mut [Row], width: usize, mut all: [Terms; N]) {
    let tokens = sums.len() / width;
    for terms in &mut all {
        terms.places = &terms.places[..tokens];
    }
    for part in 0..width {
        for token in 0..tokens {
            let sum = &mut sums[token * width + part].0;
            let mut total = isa.load(sum);
            for terms in &all {
                let row = &terms.rows[terms.places[token] as usize * terms.scale + part];
                total = isa.plus_signed(total, isa.load(&row.0));
            }
            *sum = bytemuck::cast(total);
        }
    }
}

/// Asks for the `count` rows that start at each of `places` times `scale`.
#[inline(always)]
pub(super) fn prefetch_rows(count: usize, rows: &[Row], places: &[u32], scale: usize) {
    for part in 0..count {
        for &place in places {
            prefetch(&rows[place as usize * scale + part]);
        }
    }
}

#[inline(always)]
pub(super) fn add_row(isa: impl Isa, sum: &mut Row, row: &Row) {
    sum.0 = bytemuck::cast(isa.plus_signed(isa.load(&sum.0), isa.load(&row.0)));
}

/// Adds sparse `costs` to `rows`, whose first label is `first`.
pub(super) fn add_costs(costs: &[[u16; 2]], first: u16, rows: &mut [Row]) {
    for &[label, cost] in costs {
        add_cost(rows, usize::from(label - first), cost.cast_signed());
    }
}

#[inline(always)]
pub(super) fn add_cost(rows: &mut [Row], lane: usize, cost: i16) {
    let cell = &mut rows[lane / ROW].0[lane % ROW];
    *cell = cell.saturating_add(cost);
}
