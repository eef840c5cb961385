//! The network's kernel for AVX-512 with VNNI, in which one instruction both multiplies and adds.
//!
//! pulp has no safe form of that instruction, so this file has an `unsafe` call. `docs/speed.md` gives
//! the gain.

use std::arch::x86_64::*;

use bytemuck::cast;
use pulp::x86::V4;

use super::{INPUTS, Isa, OUTPUTS, Weights};

/// The outputs for these `sums` of products.
#[inline(always)]
pub(super) fn scaled(isa: V4, weights: &Weights, sums: __m512i) -> __m512i {
    let centred = isa.minus::<u16>(sums, isa.load(&weights.centres));
    let scaled = isa
        .avx512bw
        ._mm512_mulhrs_epi16(centred, isa.load(&weights.scales));
    isa.plus_signed(scaled, isa.load(&weights.biases))
}

/// Proof that the processor has AVX-512 and its VNNI.
#[derive(Clone, Copy)]
pub(super) struct Vnni(V4);

impl Vnni {
    #[inline(always)]
    pub fn new(isa: V4) -> Option<Vnni> {
        is_x86_feature_detected!("avx512vnni").then_some(Vnni(isa))
    }

    /// The same as [`Isa::apply_each`](super::Isa::apply_each), for one block.
    #[inline(always)]
    #[allow(unsafe_code, reason = "only a run-time check can allow the call")]
    pub fn apply_each(
        self,
        weights: &Weights,
        tokens: &[[u8; INPUTS]],
        take: impl FnMut(usize, __m512i),
    ) {
        // SAFETY: the function is safe code, and only needs its target features. `V4` proves the others, and
        // `new`, the one way to get a `Vnni`, has found VNNI.
        unsafe { apply_each(self.0, weights, tokens, take) }
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx512vnni")]
fn apply_each(
    isa: V4,
    weights: &Weights,
    tokens: &[[u8; INPUTS]],
    mut take: impl FnMut(usize, __m512i),
) {
    let (fours, rest) = tokens.as_chunks::<4>();
    for (number, four) in fours.iter().enumerate() {
        for (place, outputs) in apply(isa, weights, four).into_iter().enumerate() {
            take(4 * number + place, outputs);
        }
    }
    if let Some(pair) = rest.first_chunk::<2>() {
        let [one, other] = apply(isa, weights, pair);
        take(4 * fours.len(), one);
        take(4 * fours.len() + 1, other);
    }
    if let Some(last) = rest.last_chunk::<1>().filter(|_| rest.len() % 2 == 1) {
        take(tokens.len() - 1, apply(isa, weights, last)[0]);
    }
}

/// Each sum must wait for its last instruction, so the even and the odd steps have sums of their own.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx512vnni")]
fn apply<const N: usize>(isa: V4, weights: &Weights, tokens: &[[u8; INPUTS]; N]) -> [__m512i; N] {
    let zero = _mm512_setzero_si512();
    let mut sums = [[[zero; 2]; 2]; N];
    let steps: &[[[__m512i; 2]; 2]; INPUTS / 8] = bytemuck::cast_ref(&weights.by_fours);
    for (at, two_steps) in steps.iter().enumerate() {
        for (parity, step) in two_steps.iter().enumerate() {
            for (sums, inputs) in sums.iter_mut().zip(tokens) {
                let four = i32::from_le_bytes(inputs.as_chunks().0[2 * at + parity]);
                for (sum, &weights) in sums[parity].iter_mut().zip(step) {
                    *sum = _mm512_dpbusd_epi32(*sum, _mm512_set1_epi32(four), weights);
                }
            }
        }
    }
    // The low half of a 32-bit sum is the wrapping sum that the other kernels find.
    let low_halves: [u16; OUTPUTS] = std::array::from_fn(|output| 2 * output as u16);
    let mut outputs = [zero; N];
    for (outputs, [even, odd]) in outputs.iter_mut().zip(sums) {
        let first = _mm512_add_epi32(even[0], odd[0]);
        let second = _mm512_add_epi32(even[1], odd[1]);
        let sums = _mm512_permutex2var_epi16(first, cast(low_halves), second);
        *outputs = scaled(isa, weights, sums);
    }
    outputs
}
