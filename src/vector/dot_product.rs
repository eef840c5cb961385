//! The network's kernel for 64-bit ARM with `sdot`, which multiplies sixteen pairs of bytes and adds them in fours.
//!
//! Stable Rust has no intrinsic for that instruction, so it is written in assembly. `docs/speed.md` gives the gain.

#![allow(
    unsafe_code,
    reason = "only a run-time check can allow the instruction"
)]

use std::arch::aarch64::{int8x16_t, int32x4_t, vreinterpretq_s16_s32, vuzp1q_s16};
use std::sync::LazyLock;

use bytemuck::cast;
use wide::i16x8;

use super::{INPUTS, OUTPUTS, Weights};

/// Four sums are in a vector.
type Sums = [int32x4_t; OUTPUTS / 4];

/// Proof that the processor has the instruction.
#[derive(Clone, Copy)]
pub(super) struct DotProduct(());

impl DotProduct {
    /// None too if `CHUNKFST_PORTABLE` is set.
    #[inline(always)]
    pub fn new() -> Option<DotProduct> {
        static IS_USED: LazyLock<bool> = LazyLock::new(|| {
            let is_allowed =
                std::env::var_os("CHUNKFST_PORTABLE").is_none_or(|value| value.is_empty());
            is_allowed && std::arch::is_aarch64_feature_detected!("dotprod")
        });
        IS_USED.then_some(DotProduct(()))
    }

    /// For each of `tokens`, the wrapping sums of its products with `weights`.
    #[inline(always)]
    pub fn sums<const N: usize>(
        self,
        weights: &Weights,
        tokens: &[[u8; INPUTS]; N],
    ) -> [[i16x8; 4]; N] {
        // SAFETY: the function only needs its target feature, and `new`, the one way to get a `DotProduct`, has found that.
        unsafe { sums(weights, tokens) }
    }
}

#[target_feature(enable = "dotprod")]
fn sums<const N: usize>(weights: &Weights, tokens: &[[u8; INPUTS]; N]) -> [[i16x8; 4]; N] {
    let mut sums: [Sums; N] = [cast([0_i32; OUTPUTS]); N];
    for (at, steps) in weights.by_fours.as_chunks::<4>().0.iter().enumerate() {
        // Inputs are at most 127, so they are the same as signed bytes.
        let mut inputs: [int8x16_t; N] = [cast([0_u8; 16]); N];
        for token in 0..N {
            inputs[token] = cast::<[u8; 16], _>(tokens[token].as_chunks().0[at]);
        }
        step::<0, N>(&mut sums, &steps[0], inputs);
        step::<1, N>(&mut sums, &steps[1], inputs);
        step::<2, N>(&mut sums, &steps[2], inputs);
        step::<3, N>(&mut sums, &steps[3], inputs);
    }
    // The low half of a 32-bit sum is the wrapping sum that the other kernels find.
    let mut halves = [[i16x8::default(); 4]; N];
    for (half, &[a, b]) in halves
        .as_flattened_mut()
        .iter_mut()
        .zip(sums.as_flattened().as_chunks().0)
    {
        *half = cast(vuzp1q_s16(
            vreinterpretq_s16_s32(a),
            vreinterpretq_s16_s32(b),
        ));
    }
    halves
}

/// Adds the products of each output's four `weights` with the four inputs in `LANE`.
#[inline]
#[target_feature(enable = "dotprod")]
fn step<const LANE: usize, const N: usize>(
    sums: &mut [Sums; N],
    weights: &[[i8; 4]; OUTPUTS],
    inputs: [int8x16_t; N],
) {
    for (at, &weights) in weights.as_chunks::<4>().0.iter().enumerate() {
        let weights: int8x16_t = cast(weights);
        // An iterator over an array is not always inlined here, and would put the sums in memory.
        for token in 0..N {
            // SAFETY: the instruction reads and writes just these registers, and the target feature allows it.
            unsafe {
                std::arch::asm!(
                    "sdot {sums:v}.4s, {weights:v}.16b, {inputs:v}.4b[{lane}]",
                    sums = inout(vreg) sums[token][at],
                    weights = in(vreg) weights,
                    inputs = in(vreg) inputs[token],
                    lane = const LANE,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
        }
    }
}
