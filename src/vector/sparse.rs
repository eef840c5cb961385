//! The network's kernel for AVX2, which skips inputs that are zero.
//!
//! One instruction multiplies two inputs, and about a fifth of such pairs are both zero. The kernel takes one token at
//! a time, through up to 128 outputs, so that finding the next pair is little work beside its products.

use std::arch::x86_64::__m256i;

use pulp::x86::V3;

use super::{INPUTS, Isa, Weights};

type Line = [__m256i; 2];

/// The same as [`Isa::apply_each`].
#[inline(always)]
pub(super) fn apply_each(
    isa: V3,
    blocks: &[Weights],
    tokens: &[[u8; INPUTS]],
    mut take: impl FnMut(usize, usize, Line),
) {
    let (fours, rest) = blocks.as_chunks::<4>();
    for (four, first) in fours.iter().zip((0..).step_by(4)) {
        for (token, inputs) in tokens.iter().enumerate() {
            let [a, b, c, d] = apply(isa, four, inputs);
            take(token, first, a);
            take(token, first + 1, b);
            take(token, first + 2, c);
            take(token, first + 3, d);
        }
    }
    for (one, block) in rest.as_chunks::<1>().0.iter().zip(4 * fours.len()..) {
        for (token, inputs) in tokens.iter().enumerate() {
            take(token, block, apply(isa, one, inputs)[0]);
        }
    }
}

#[inline(always)]
fn apply<const N: usize>(isa: V3, blocks: &[Weights; N], inputs: &[u8; INPUTS]) -> [Line; N] {
    let avx2 = isa.avx2;
    let [low, high]: [Line; 2] = bytemuck::cast(*inputs);
    let zeros = u64::from(isa.equal::<u16>(high, 0)) << 32 | u64::from(isa.equal::<u16>(low, 0));
    let mut left = !zeros;
    let mut sums = [isa.splat::<u16>(0); N];
    while left != 0 {
        let at = left.trailing_zeros() as usize;
        left &= left - 1;
        let pair = isa
            .avx
            ._mm256_set1_epi16(i16::from_le_bytes(inputs.as_chunks().0[at]));
        for (sums, block) in sums.iter_mut().zip(blocks) {
            for (sum, weights) in sums.iter_mut().zip(isa.load(&block.by_pairs[at])) {
                *sum = avx2._mm256_add_epi16(*sum, avx2._mm256_maddubs_epi16(pair, weights));
            }
        }
    }
    for (sums, block) in sums.iter_mut().zip(blocks) {
        let mut scaled = isa.minus::<u16>(*sums, isa.load(&block.centres));
        for (half, scales) in scaled.iter_mut().zip(isa.load(&block.scales)) {
            *half = avx2._mm256_mulhrs_epi16(*half, scales);
        }
        *sums = isa.plus_signed(scaled, isa.load(&block.biases));
    }
    sums
}
