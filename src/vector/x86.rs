//! AVX2 and AVX-512. Holding one of pulp's tokens proves that the processor has the instructions,
//! which is what makes these calls safe.

use std::arch::x86_64::{__m256i, __m512i};

use bytemuck::cast;
use pulp::x86::{V3, V4};

use super::sparse::halves;
use super::vnni::{Vnni, scaled};
use super::{Dense, INPUTS, Isa, OUTPUTS, Unsigned, Weights, sparse};

/// The order that undoes the interleaving of AVX2's packing instructions.
const UNPACKED: i32 = 0b11_01_10_00;

/// A bit for each 16-bit lane of a comparison.
#[inline(always)]
fn narrow_bits(isa: V3, [low, high]: [__m256i; 2]) -> u32 {
    let bytes = isa.avx2._mm256_packs_epi16(low, high);
    let in_order = isa.avx2._mm256_permute4x64_epi64::<UNPACKED>(bytes);
    isa.avx2._mm256_movemask_epi8(in_order) as u32
}

impl Isa for V3 {
    type Line = [__m256i; 2];

    #[inline(always)]
    fn apply_each(
        self,
        blocks: &[Weights],
        tokens: &[[u8; INPUTS]],
        take: impl FnMut(usize, usize, Self::Line),
    ) {
        sparse::apply_each(self, blocks, tokens, take);
    }

    #[inline(always)]
    fn to_inputs(self, channels: Self::Line, gains: Self::Line) -> [u8; OUTPUTS] {
        let doubled = halves!(self, _mm256_add_epi16, channels, channels);
        let [low, high] = self.min::<u16>(
            halves!(self, _mm256_mulhi_epu16, doubled, gains),
            self.splat::<u16>(254),
        );
        let avx2 = self.avx2;
        let bytes = avx2._mm256_permute4x64_epi64::<UNPACKED>(avx2._mm256_packus_epi16(low, high));
        cast(avx2._mm256_avg_epu8(bytes, self.avx._mm256_setzero_si256()))
    }

    #[inline(always)]
    fn splat<T: Unsigned>(self, value: u32) -> Self::Line {
        [if T::WIDE {
            self.avx._mm256_set1_epi32(value as i32)
        } else {
            self.avx._mm256_set1_epi16(value as i16)
        }; 2]
    }

    #[inline(always)]
    fn plus<T: Unsigned>(self, a: Self::Line, b: Self::Line) -> Self::Line {
        if T::WIDE {
            halves!(self, _mm256_add_epi32, a, b)
        } else {
            halves!(self, _mm256_adds_epu16, a, b)
        }
    }

    #[inline(always)]
    fn minus<T: Unsigned>(self, a: Self::Line, b: Self::Line) -> Self::Line {
        if T::WIDE {
            halves!(self, _mm256_sub_epi32, a, b)
        } else {
            halves!(self, _mm256_sub_epi16, a, b)
        }
    }

    #[inline(always)]
    fn min<T: Unsigned>(self, a: Self::Line, b: Self::Line) -> Self::Line {
        if T::WIDE {
            halves!(self, _mm256_min_epu32, a, b)
        } else {
            halves!(self, _mm256_min_epu16, a, b)
        }
    }

    #[inline(always)]
    fn least<T: Unsigned>(self, [a, b]: Self::Line) -> u32 {
        let avx2 = self.avx2;
        let sse2 = self.sse2;
        let sse4 = self.sse4_1;
        let half = if T::WIDE {
            avx2._mm256_min_epu32(a, b)
        } else {
            avx2._mm256_min_epu16(a, b)
        };
        let low = self.avx._mm256_castsi256_si128(half);
        let high = avx2._mm256_extracti128_si256::<1>(half);
        if T::WIDE {
            let four = sse4._mm_min_epu32(low, high);
            let two = sse4._mm_min_epu32(four, sse2._mm_shuffle_epi32::<0b1110>(four));
            sse2._mm_cvtsi128_si32(sse4._mm_min_epu32(two, sse2._mm_shuffle_epi32::<1>(two))) as u32
        } else {
            sse2._mm_cvtsi128_si32(sse4._mm_minpos_epu16(sse4._mm_min_epu16(low, high))) as u32
                & 0xFFFF
        }
    }

    #[inline(always)]
    fn equal<T: Unsigned>(self, a: Self::Line, value: u32) -> u32 {
        let b = self.splat::<T>(value);
        if !T::WIDE {
            return narrow_bits(self, halves!(self, _mm256_cmpeq_epi16, a, b));
        }
        let [low, high] = halves!(self, _mm256_cmpeq_epi32, a, b);
        let low = self.avx._mm256_movemask_ps(cast(low)) as u32;
        let high = self.avx._mm256_movemask_ps(cast(high)) as u32;
        high << 8 | low
    }

    #[inline(always)]
    fn at_most(self, a: Self::Line, limit: u16) -> u32 {
        let capped = self.min::<u16>(a, self.splat::<u16>(limit.into()));
        narrow_bits(self, halves!(self, _mm256_cmpeq_epi16, a, capped))
    }

    #[inline(always)]
    fn plus_signed(self, a: Self::Line, b: Self::Line) -> Self::Line {
        halves!(self, _mm256_adds_epi16, a, b)
    }

    #[inline(always)]
    fn max_signed(self, a: Self::Line, b: Self::Line) -> Self::Line {
        halves!(self, _mm256_max_epi16, a, b)
    }
}

impl Dense for V4 {
    /// Four inputs at a time. Each output has two lanes, which are added at the end.
    #[inline(always)]
    fn apply<const N: usize>(self, weights: &Weights, tokens: &[[u8; INPUTS]; N]) -> [__m512i; N] {
        let avx512 = self.avx512bw;
        let mut sums = [[self.splat::<u16>(0); 2]; N];
        let steps: &[[__m512i; 2]; INPUTS / 4] = bytemuck::cast_ref(&weights.by_fours);
        for (at, step) in steps.iter().enumerate() {
            for (sums, inputs) in sums.iter_mut().zip(tokens) {
                let four = self.splat::<u32>(u32::from_le_bytes(inputs.as_chunks().0[at]));
                for (sum, &weights) in sums.iter_mut().zip(step) {
                    *sum =
                        avx512._mm512_add_epi16(*sum, avx512._mm512_maddubs_epi16(four, weights));
                }
            }
        }
        let mut outputs = [self.splat::<u16>(0); N];
        for (outputs, sums) in outputs.iter_mut().zip(sums) {
            let mut halves = [self.avx._mm256_setzero_si256(); 2];
            for (half, sum) in halves.iter_mut().zip(sums) {
                let pairs = avx512._mm512_madd_epi16(sum, self.splat::<u16>(1));
                *half = self.avx512f._mm512_cvtepi32_epi16(pairs);
            }
            *outputs = scaled(self, weights, cast(halves));
        }
        outputs
    }
}

impl Isa for V4 {
    type Line = __m512i;

    #[inline(always)]
    fn apply_each(
        self,
        blocks: &[Weights],
        tokens: &[[u8; INPUTS]],
        mut take: impl FnMut(usize, usize, __m512i),
    ) {
        let Some(vnni) = Vnni::new(self) else {
            return self.apply_in_pairs(blocks, tokens, take);
        };
        for (block, weights) in blocks.iter().enumerate() {
            vnni.apply_each(
                weights,
                tokens,
                #[inline(always)]
                |token, outputs| take(token, block, outputs),
            );
        }
    }

    #[inline(always)]
    fn to_inputs(self, channels: __m512i, gains: __m512i) -> [u8; OUTPUTS] {
        let avx512 = self.avx512bw;
        let doubled = avx512._mm512_add_epi16(channels, channels);
        let scaled = self.min::<u16>(
            avx512._mm512_mulhi_epu16(doubled, gains),
            self.splat::<u16>(254),
        );
        cast(avx512._mm512_cvtepi16_epi8(avx512._mm512_avg_epu16(scaled, self.splat::<u16>(0))))
    }

    #[inline(always)]
    fn splat<T: Unsigned>(self, value: u32) -> __m512i {
        if T::WIDE {
            self.avx512f._mm512_set1_epi32(value as i32)
        } else {
            self.avx512f._mm512_set1_epi16(value as i16)
        }
    }

    #[inline(always)]
    fn plus<T: Unsigned>(self, a: __m512i, b: __m512i) -> __m512i {
        if T::WIDE {
            self.avx512f._mm512_add_epi32(a, b)
        } else {
            self.avx512bw._mm512_adds_epu16(a, b)
        }
    }

    #[inline(always)]
    fn minus<T: Unsigned>(self, a: __m512i, b: __m512i) -> __m512i {
        if T::WIDE {
            self.avx512f._mm512_sub_epi32(a, b)
        } else {
            self.avx512bw._mm512_sub_epi16(a, b)
        }
    }

    #[inline(always)]
    fn min<T: Unsigned>(self, a: __m512i, b: __m512i) -> __m512i {
        if T::WIDE {
            self.avx512f._mm512_min_epu32(a, b)
        } else {
            self.avx512bw._mm512_min_epu16(a, b)
        }
    }

    #[inline(always)]
    fn least<T: Unsigned>(self, a: __m512i) -> u32 {
        V3::least::<T>(*self, cast(a))
    }

    #[inline(always)]
    fn equal<T: Unsigned>(self, a: __m512i, value: u32) -> u32 {
        let b = self.splat::<T>(value);
        if T::WIDE {
            self.avx512f._mm512_cmpeq_epi32_mask(a, b).into()
        } else {
            self.avx512bw._mm512_cmpeq_epi16_mask(a, b)
        }
    }

    #[inline(always)]
    fn at_most(self, a: __m512i, limit: u16) -> u32 {
        V3::at_most(*self, cast(a), limit)
    }

    #[inline(always)]
    fn plus_signed(self, a: __m512i, b: __m512i) -> __m512i {
        self.avx512bw._mm512_adds_epi16(a, b)
    }

    #[inline(always)]
    fn max_signed(self, a: __m512i, b: __m512i) -> __m512i {
        self.avx512bw._mm512_max_epi16(a, b)
    }
}
