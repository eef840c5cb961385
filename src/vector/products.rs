//! The network's kernel: 32 sums of products of eight-bit weights and seven-bit inputs.

use wide::{i16x8, i32x4};

/// The outputs of one call, and the inputs of each.
pub(super) const OUTPUTS: usize = 32;
pub(super) const INPUTS: usize = 128;
/// A sum of products times its scale is divided by two to this power.
pub(crate) const SCALE_BITS: u32 = 12;

/// The weights of 32 outputs, in the order that each kernel reads them.
#[repr(C, align(64))]
pub(crate) struct Weights {
    pub(super) scales: [i32; OUTPUTS],
    pub(super) biases: [i32; OUTPUTS],
    /// For each four inputs: each output's four weights.
    #[cfg(target_arch = "x86_64")]
    pub(super) by_fours: [[[i8; 4]; OUTPUTS]; INPUTS / 4],
    /// For each two inputs: each output's two weights.
    by_twos: [[[i16; 2]; OUTPUTS]; INPUTS / 2],
}

impl Weights {
    pub fn new(
        rows: &[[i8; INPUTS]; OUTPUTS],
        scales: [i32; OUTPUTS],
        biases: [i32; OUTPUTS],
    ) -> Weights {
        use std::array::from_fn;
        Weights {
            scales,
            biases,
            #[cfg(target_arch = "x86_64")]
            by_fours: from_fn(|four| from_fn(|output| rows[output].as_chunks().0[four])),
            by_twos: from_fn(|two| {
                from_fn(|output| rows[output].as_chunks().0[two].map(i16::from))
            }),
        }
    }

    /// The kernel for vectors of 128 bits: SSE2, NEON or WebAssembly's.
    #[inline(always)]
    pub(super) fn apply(&self, inputs: &[u8; INPUTS]) -> [i16; OUTPUTS] {
        let mut widened = [0_i16; INPUTS];
        for (wide, &input) in widened.iter_mut().zip(inputs) {
            *wide = input.into();
        }
        let twos: [i32; INPUTS / 2] = bytemuck::cast(widened);
        let weights: &[[i16x8; OUTPUTS / 4]; INPUTS / 2] = bytemuck::cast_ref(&self.by_twos);
        let mut sums = [i32x4::ZERO; OUTPUTS / 4];
        for (weights, &two) in weights.iter().zip(&twos) {
            let two: i16x8 = bytemuck::cast(i32x4::splat(two));
            for (sum, weights) in sums.iter_mut().zip(weights) {
                *sum += weights.dot(two);
            }
        }
        let scales: [i32x4; OUTPUTS / 4] = bytemuck::cast(self.scales);
        let biases: [i32x4; OUTPUTS / 4] = bytemuck::cast(self.biases);
        for (part, sum) in sums.iter_mut().enumerate() {
            *sum = ((*sum * scales[part]) >> SCALE_BITS) + biases[part];
        }
        let eights: [wide::i32x8; OUTPUTS / 8] = bytemuck::cast(sums);
        bytemuck::cast(eights.map(i16x8::from_i32x8_saturate))
    }
}

/// [`Isa::to_inputs`](super::Isa::to_inputs), lane by lane.
#[inline(always)]
pub(super) fn to_inputs(channels: [u16; OUTPUTS], gains: [u16; OUTPUTS]) -> [u8; OUTPUTS] {
    let mut inputs = [0; OUTPUTS];
    for (lane, input) in inputs.iter_mut().enumerate() {
        // In halves, so that it can be rounded.
        let halves = ((u32::from(channels[lane] << 1) * u32::from(gains[lane])) >> 16) as u16;
        *input = ((halves.min(254) + 1) >> 1) as u8;
    }
    inputs
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;
    use crate::vector::{Isa, every_arch, with_isa};

    #[test]
    fn every_kernel_gives_the_exact_sums_even_at_the_extremes() {
        let mut chance = fastrand::Rng::with_seed(1);
        for (weights, inputs) in [
            (-63..=63, 0..=127),
            (63..=63, 127..=127),
            (-63..=-63, 127..=127),
        ] {
            let rows: [[i8; INPUTS]; OUTPUTS] =
                from_fn(|_| from_fn(|_| chance.i8(weights.clone())));
            let inputs = from_fn(|_| chance.u8(inputs.clone()));
            let scales = from_fn(|_| chance.i32(1..400));
            let biases = from_fn(|_| chance.i32(-900..900));
            let exact: [i16; OUTPUTS] = from_fn(|output| {
                let products = rows[output]
                    .iter()
                    .zip(inputs)
                    .map(|(&weight, input)| i32::from(weight) * i32::from(input));
                (((products.sum::<i32>() * scales[output]) >> SCALE_BITS) + biases[output])
                    .clamp(-32768, 32767) as i16
            });
            let weights = Weights::new(&rows, scales, biases);
            for arch in every_arch() {
                let found: [i16; OUTPUTS] =
                    with_isa!(arch, |isa| bytemuck::cast(isa.apply(&weights, &inputs)));
                assert_eq!(found, exact, "{arch:?}");
            }
        }
    }

    #[test]
    fn every_kernel_rounds_channels_to_the_nearest_input() {
        let channels: [u16; OUTPUTS] = from_fn(|lane| lane as u16 * 1057);
        let gains: [u16; OUTPUTS] = from_fn(|lane| 100 + lane as u16 * 9);
        let nearest = from_fn(|lane| {
            (f64::from(channels[lane]) * f64::from(gains[lane]) / 65536.0)
                .round()
                .min(127.0) as u8
        });
        for arch in every_arch() {
            assert_eq!(
                with_isa!(arch, |isa| isa
                    .to_inputs(isa.load(&channels), isa.load(&gains))),
                nearest,
                "{arch:?}"
            );
        }
    }
}
