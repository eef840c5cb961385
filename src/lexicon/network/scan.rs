//! A layer that sees the whole sentence (Bradbury and others, "Quasi-Recurrent Neural Networks").
//!
//! Its matrix gives each token gates and values. A state runs along the sentence in each direction, and at each
//! token moves toward the value by as much as the gate lets in. The token adds to its channels that state, and the
//! one that it was handed. Model files depend on all of this, so it must never change.

use super::Channels;
use crate::decode::{ROW, Row};

/// For left to right and for right to left, where its 32 lanes are among a token's four blocks.
pub(crate) const DIRECTIONS: [Blocks; 2] = [
    Blocks {
        gates: 0,
        values: 1,
        state: 0,
        handed: 1,
    },
    Blocks {
        gates: 2,
        values: 3,
        state: 3,
        handed: 2,
    },
];
/// A gate this far from zero is wholly shut, or wholly open.
pub(crate) const GATE_RANGE: i16 = 4;

#[derive(Clone, Copy)]
pub(crate) struct Blocks {
    /// Of the outputs.
    pub gates: usize,
    pub values: usize,
    /// Of the channels.
    pub state: usize,
    pub handed: usize,
}

#[inline(always)]
pub(super) fn add(outputs: &[Channels], channels: &mut [Channels]) {
    let [mut forward, mut backward] = [Row::default(); 2];
    for (outputs, channels) in outputs.iter().zip(&mut *channels) {
        step(DIRECTIONS[0], &mut forward, outputs, channels);
    }
    for (outputs, channels) in outputs.iter().zip(channels).rev() {
        step(DIRECTIONS[1], &mut backward, outputs, channels);
    }
}

#[inline(always)]
fn step(blocks: Blocks, state: &mut Row, outputs: &Channels, channels: &mut Channels) {
    for lane in 0..ROW {
        let handed = state.0[lane];
        let gap = outputs[blocks.values].0[lane].max(0) - handed;
        state.0[lane] += share(gap, intake(outputs[blocks.gates].0[lane]));
        for (block, more) in [(blocks.state, state.0[lane]), (blocks.handed, handed)] {
            channels[block].0[lane] = channels[block].0[lane].saturating_add(more);
        }
    }
}

/// The share that `gate` lets in, in 32768ths. It falls as a sigmoid does, but is two parabolas, which need no table.
#[inline(always)]
fn intake(gate: i16) -> i16 {
    let nearness = (256 * GATE_RANGE - gate.saturating_abs()).max(0);
    let lesser = share(16 * nearness, 31 * nearness + nearness.min(1023));
    if gate > 0 { lesser } else { i16::MAX - lesser }
}

#[inline(always)]
fn share(number: i16, in_32768ths: i16) -> i16 {
    ((i32::from(number) * i32::from(in_32768ths) + (1 << 14)) >> 15) as i16
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_gate_lets_in_all_then_half_then_nothing() {
        let gates = [i16::MIN, -1024, -512, 0, 512, 1024, i16::MAX];
        assert_eq!(
            gates.map(super::intake),
            [32767, 32767, 28671, 16383, 4096, 0, 0]
        );
    }
}
