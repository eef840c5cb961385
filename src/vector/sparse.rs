//! The network's kernel for AVX2, which skips inputs that are zero.
//!
//! One instruction multiplies two inputs, and about a fifth of such pairs are both zero. The kernel takes one token at
//! a time, through up to 128 outputs, so that finding the next pair is little work beside its products.

use std::arch::x86_64::__m256i;

use pulp::x86::V3;

use super::{INPUTS, Isa, Weights};

/// Applies an AVX2 instruction to both halves of a line.
macro_rules! halves {
    ($simd:expr, $instruction:ident, $a:expr, $b:expr) => {
        [
            $simd.avx2.$instruction($a[0], $b[0]),
            $simd.avx2.$instruction($a[1], $b[1]),
        ]
    };
}

pub(super) use halves;

type Halves = [__m256i; 2];

/// The pairs of so many tokens are found first, so that no token's loop must wait for the products before it.
const TOGETHER: usize = 32;

/// The same as [`Isa::apply_each`].
#[inline(always)]
pub(super) fn apply_each(
    isa: V3,
    blocks: &[Weights],
    tokens: &[[u8; INPUTS]],
    mut take: impl FnMut(usize, usize, Halves),
) {
    let (fours, rest) = blocks.as_chunks::<4>();
    for (number, tokens) in tokens.chunks(TOGETHER).enumerate() {
        let mut used = [0; TOGETHER];
        for (used, inputs) in used.iter_mut().zip(tokens) {
            *used = used_pairs(isa, inputs);
        }
        let first = number * TOGETHER;
        for (number, four) in fours.iter().enumerate() {
            for (token, inputs) in tokens.iter().enumerate() {
                let [a, b, c, d] = apply(isa, four, inputs, used[token]);
                take(first + token, 4 * number, a);
                take(first + token, 4 * number + 1, b);
                take(first + token, 4 * number + 2, c);
                take(first + token, 4 * number + 3, d);
            }
        }
        let done = 4 * fours.len();
        if let Some(three) = rest.first_chunk::<3>() {
            for (token, inputs) in tokens.iter().enumerate() {
                let [a, b, c] = apply(isa, three, inputs, used[token]);
                take(first + token, done, a);
                take(first + token, done + 1, b);
                take(first + token, done + 2, c);
            }
            continue;
        }
        for (number, one) in rest.as_chunks::<1>().0.iter().enumerate() {
            for (token, inputs) in tokens.iter().enumerate() {
                let [outputs] = apply(isa, one, inputs, used[token]);
                take(first + token, done + number, outputs);
            }
        }
    }
}

/// A bit for each pair of `inputs` that is not two zeros.
#[inline(always)]
fn used_pairs(isa: V3, inputs: &[u8; INPUTS]) -> u64 {
    let [low, high]: [Halves; 2] = bytemuck::cast(*inputs);
    !(u64::from(isa.equal::<u16>(high, 0)) << 32 | u64::from(isa.equal::<u16>(low, 0)))
}

#[inline(always)]
fn apply<const N: usize>(
    isa: V3,
    blocks: &[Weights; N],
    inputs: &[u8; INPUTS],
    used: u64,
) -> [Halves; N] {
    let avx2 = isa.avx2;
    let mut left = used;
    let mut sums = [isa.splat::<u16>(0); N];
    while left != 0 {
        let at = left.trailing_zeros() as usize;
        left &= left - 1;
        let pair = isa
            .avx
            ._mm256_set1_epi16(i16::from_le_bytes(inputs.as_chunks().0[at]));
        for block in 0..N {
            let [low, high] = isa.load(&blocks[block].by_pairs[at]);
            let products = [
                avx2._mm256_maddubs_epi16(pair, low),
                avx2._mm256_maddubs_epi16(pair, high),
            ];
            sums[block] = halves!(isa, _mm256_add_epi16, sums[block], products);
        }
    }
    for (block, weights) in blocks.iter().enumerate() {
        let centred = isa.minus::<u16>(sums[block], isa.load(&weights.centres));
        let scaled = halves!(isa, _mm256_mulhrs_epi16, centred, isa.load(&weights.scales));
        sums[block] = isa.plus_signed(scaled, isa.load(&weights.biases));
    }
    sums
}
