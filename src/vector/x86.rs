//! AVX2 and AVX-512. Holding one of pulp's tokens proves that the processor has the instructions,
//! which is what makes these calls safe.

use std::arch::x86_64::{__m256i, __m512i, _MM_HINT_T0};

use bytemuck::cast;
use pulp::x86::{V3, V4};

use super::{INPUTS, Isa, OUTPUTS, SCALE_BITS, Unsigned, Weights};

/// Applies an AVX2 instruction to both halves of a line.
macro_rules! halves {
    ($simd:expr, $instruction:ident, $a:expr, $b:expr) => {
        [
            $simd.avx2.$instruction($a[0], $b[0]),
            $simd.avx2.$instruction($a[1], $b[1]),
        ]
    };
}

/// The order that undoes the interleaving of AVX2's packing instructions.
const UNPACKED: i32 = 0b11_01_10_00;

impl Isa for V3 {
    type Line = [__m256i; 2];

    /// Eight inputs at a time. Their products are summed in 16 bits while that cannot overflow.
    #[inline(always)]
    fn apply(self, weights: &Weights, inputs: &[u8; INPUTS]) -> Self::Line {
        let ones = self.avx._mm256_set1_epi16(1);
        let mut sums = [self.avx._mm256_setzero_si256(); 4];
        let steps: &[[[__m256i; 4]; 2]; INPUTS / 8] = bytemuck::cast_ref(&weights.by_fours);
        for (step, &[a, b, c, d, e, f, g, h]) in steps.iter().zip(inputs.as_chunks().0) {
            let low = self.avx._mm256_set1_epi32(i32::from_le_bytes([a, b, c, d]));
            let high = self.avx._mm256_set1_epi32(i32::from_le_bytes([e, f, g, h]));
            for (part, sum) in sums.iter_mut().enumerate() {
                let low = self.avx2._mm256_maddubs_epi16(low, step[0][part]);
                let high = self.avx2._mm256_maddubs_epi16(high, step[1][part]);
                let both = self
                    .avx2
                    ._mm256_madd_epi16(self.avx2._mm256_add_epi16(low, high), ones);
                *sum = self.avx2._mm256_add_epi32(*sum, both);
            }
        }
        let avx2 = self.avx2;
        let scales: [__m256i; 4] = cast(weights.scales);
        let biases: [__m256i; 4] = cast(weights.biases);
        for (part, sum) in sums.iter_mut().enumerate() {
            let scaled = avx2._mm256_srai_epi32::<{ SCALE_BITS as i32 }>(
                avx2._mm256_mullo_epi32(*sum, scales[part]),
            );
            *sum = avx2._mm256_add_epi32(scaled, biases[part]);
        }
        [
            avx2._mm256_permute4x64_epi64::<UNPACKED>(avx2._mm256_packs_epi32(sums[0], sums[1])),
            avx2._mm256_permute4x64_epi64::<UNPACKED>(avx2._mm256_packs_epi32(sums[2], sums[3])),
        ]
    }

    #[inline(always)]
    fn to_inputs(self, channels: Self::Line, gains: Self::Line) -> [u8; OUTPUTS] {
        let doubled = halves!(self, _mm256_add_epi16, channels, channels);
        let scaled = self.min::<u16>(
            halves!(self, _mm256_mulhi_epu16, doubled, gains),
            self.splat::<u16>(254),
        );
        let [low, high] = halves!(self, _mm256_avg_epu16, scaled, self.splat::<u16>(0));
        cast(
            self.avx2
                ._mm256_permute4x64_epi64::<UNPACKED>(self.avx2._mm256_packus_epi16(low, high)),
        )
    }

    #[inline(always)]
    fn prefetch<T>(self, item: &T) {
        self.sse
            ._mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast());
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
    fn position<T: Unsigned>(self, a: Self::Line, value: u32) -> u32 {
        let b = self.splat::<T>(value);
        let [low, high] = if T::WIDE {
            halves!(self, _mm256_cmpeq_epi32, a, b)
        } else {
            halves!(self, _mm256_cmpeq_epi16, a, b)
        };
        let low = self.avx2._mm256_movemask_epi8(low) as u32;
        let high = self.avx2._mm256_movemask_epi8(high) as u32;
        (u64::from(high) << 32 | u64::from(low)).trailing_zeros() / size_of::<T>() as u32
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

impl Isa for V4 {
    type Line = __m512i;

    #[inline(always)]
    fn apply(self, weights: &Weights, inputs: &[u8; INPUTS]) -> Self::Line {
        let ones = self.avx512f._mm512_set1_epi16(1);
        let mut sums = [self.avx512f._mm512_setzero_si512(); 2];
        let steps: &[[[__m512i; 2]; 2]; INPUTS / 8] = bytemuck::cast_ref(&weights.by_fours);
        for (step, &[a, b, c, d, e, f, g, h]) in steps.iter().zip(inputs.as_chunks().0) {
            let low = self
                .avx512f
                ._mm512_set1_epi32(i32::from_le_bytes([a, b, c, d]));
            let high = self
                .avx512f
                ._mm512_set1_epi32(i32::from_le_bytes([e, f, g, h]));
            for (part, sum) in sums.iter_mut().enumerate() {
                let low = self.avx512bw._mm512_maddubs_epi16(low, step[0][part]);
                let high = self.avx512bw._mm512_maddubs_epi16(high, step[1][part]);
                let both = self
                    .avx512bw
                    ._mm512_madd_epi16(self.avx512bw._mm512_add_epi16(low, high), ones);
                *sum = self.avx512f._mm512_add_epi32(*sum, both);
            }
        }
        let avx512 = self.avx512f;
        let scales: [__m512i; 2] = cast(weights.scales);
        let biases: [__m512i; 2] = cast(weights.biases);
        for (part, sum) in sums.iter_mut().enumerate() {
            let scaled = avx512
                ._mm512_srai_epi32::<SCALE_BITS>(avx512._mm512_mullo_epi32(*sum, scales[part]));
            *sum = avx512._mm512_add_epi32(scaled, biases[part]);
        }
        avx512._mm512_permutexvar_epi64(
            cast([0_u64, 2, 4, 6, 1, 3, 5, 7]),
            self.avx512bw._mm512_packs_epi32(sums[0], sums[1]),
        )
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
    fn prefetch<T>(self, item: &T) {
        self.sse
            ._mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast());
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
    fn position<T: Unsigned>(self, a: __m512i, value: u32) -> u32 {
        let b = self.splat::<T>(value);
        match T::WIDE {
            true => self.avx512f._mm512_cmpeq_epi32_mask(a, b).trailing_zeros(),
            false => self.avx512bw._mm512_cmpeq_epi16_mask(a, b).trailing_zeros(),
        }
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
