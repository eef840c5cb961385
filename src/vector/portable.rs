//! Vectors of 128 bits: SSE2, NEON or WebAssembly's.

use bytemuck::{Pod, cast};
use wide::{i16x8, i32x4, u8x16, u16x8, u32x4};

use super::step::{self, STEPS};
use super::{Dense, INPUTS, Isa, OUTPUTS, Unsigned, Weights};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

type Line = [i16x8; 4];

/// Applies `each` to the quarters of two lines.
#[inline(always)]
fn quarters<V: Pod>(a: Line, b: Line, each: impl Fn(V, V) -> V) -> Line {
    let (a, b): ([V; 4], [V; 4]) = (cast(a), cast(b));
    cast([
        each(a[0], b[0]),
        each(a[1], b[1]),
        each(a[2], b[2]),
        each(a[3], b[3]),
    ])
}

/// A bit for each lane of type `T` in which `a` and `b` are equal.
#[inline(always)]
fn equal<T: Unsigned>(a: Line, b: Line) -> u32 {
    let mut bits = 0;
    for (quarter, (a, b)) in a.into_iter().zip(b).enumerate() {
        bits |= if T::WIDE {
            cast::<_, i32x4>(a)
                .simd_eq(cast::<_, i32x4>(b))
                .to_bitmask()
                << (4 * quarter)
        } else {
            a.simd_eq(b).to_bitmask() << (8 * quarter)
        };
    }
    bits
}

/// For each of `tokens`, the wrapping sums of its products with `weights`.
#[inline(always)]
fn sums<const N: usize>(weights: &Weights, tokens: &[[u8; INPUTS]; N]) -> [Line; N] {
    #[cfg(target_arch = "aarch64")]
    if let Some(dot_product) = super::dot_product::DotProduct::new() {
        return dot_product.sums(weights, tokens);
    }
    let lanes = tokens.each_ref().map(step::lanes);
    let mut sums = [Line::default(); N];
    let steps: &[Line; STEPS] = bytemuck::cast_ref(&weights.by_steps);
    for (at, weights) in steps.iter().enumerate() {
        for (sums, lanes) in sums.iter_mut().zip(&lanes) {
            let inputs = i16x8::splat(lanes(at));
            for (sum, &weights) in sums.iter_mut().zip(weights) {
                *sum += step::products(weights, inputs);
            }
        }
    }
    sums
}

impl Dense for Portable {
    /// Within a larger function, a WebAssembly engine would keep the sums in memory and take three times as long.
    #[inline(never)]
    fn apply<const N: usize>(self, weights: &Weights, tokens: &[[u8; INPUTS]; N]) -> [Line; N] {
        let mut sums = sums(weights, tokens);
        for sum in &mut sums {
            let centred = self.minus::<u16>(*sum, self.load(&weights.centres));
            let scaled = quarters(centred, self.load(&weights.scales), i16x8::mul_scale_round);
            *sum = self.plus_signed(scaled, self.load(&weights.biases));
        }
        sums
    }
}

impl Isa for Portable {
    type Line = Line;

    #[inline(always)]
    fn apply_each(
        self,
        blocks: &[Weights],
        tokens: &[[u8; INPUTS]],
        take: impl FnMut(usize, usize, Line),
    ) {
        self.apply_in_pairs(blocks, tokens, take);
    }

    #[inline(always)]
    fn to_inputs(self, channels: Line, gains: Line) -> [u8; OUTPUTS] {
        let [a, b, c, d] = quarters(channels, gains, |channels: u16x8, gains| {
            // In halves, so that it can be rounded.
            let halves = (channels + channels).mul_keep_high(gains);
            (halves.min(u16x8::splat(254)) + u16x8::splat(1)) >> 1
        });
        cast([u8x16::narrow_i16x8(a, b), u8x16::narrow_i16x8(c, d)])
    }

    #[inline(always)]
    fn splat<T: Unsigned>(self, value: u32) -> Line {
        if T::WIDE {
            cast([u32x4::splat(value); 4])
        } else {
            [i16x8::splat(value as i16); 4]
        }
    }

    #[inline(always)]
    fn plus<T: Unsigned>(self, a: Line, b: Line) -> Line {
        if T::WIDE {
            quarters(a, b, |a: u32x4, b| a + b)
        } else {
            quarters(a, b, u16x8::saturating_add)
        }
    }

    #[inline(always)]
    fn minus<T: Unsigned>(self, a: Line, b: Line) -> Line {
        if T::WIDE {
            quarters(a, b, |a: u32x4, b| a - b)
        } else {
            quarters(a, b, |a: u16x8, b| a - b)
        }
    }

    #[inline(always)]
    fn min<T: Unsigned>(self, a: Line, b: Line) -> Line {
        if T::WIDE {
            quarters(a, b, u32x4::min)
        } else {
            quarters(a, b, u16x8::min)
        }
    }

    #[inline(always)]
    fn least<T: Unsigned>(self, line: Line) -> u32 {
        if T::WIDE {
            let [a, b, c, d]: [u32x4; 4] = cast(line);
            a.min(b).min(c.min(d)).reduce_min()
        } else {
            let [a, b, c, d]: [u16x8; 4] = cast(line);
            a.min(b).min(c.min(d)).reduce_min().into()
        }
    }

    #[inline(always)]
    fn equal<T: Unsigned>(self, a: Line, value: u32) -> u32 {
        equal::<T>(a, self.splat::<T>(value))
    }

    #[inline(always)]
    fn at_most(self, a: Line, limit: u16) -> u32 {
        equal::<u16>(a, self.min::<u16>(a, self.splat::<u16>(limit.into())))
    }

    #[inline(always)]
    fn plus_signed(self, a: Line, b: Line) -> Line {
        quarters(a, b, i16x8::saturating_add)
    }

    #[inline(always)]
    fn max_signed(self, a: Line, b: Line) -> Line {
        quarters(a, b, i16x8::max)
    }
}
