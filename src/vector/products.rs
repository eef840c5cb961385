//! The network's kernel: 32 sums of products of eight-bit weights and seven-bit inputs.

use wide::{i16x8, i32x4};

/// The outputs of one call, and the inputs of each.
pub(super) const OUTPUTS: usize = 32;
pub(super) const INPUTS: usize = 128;

/// The weights of 32 outputs, in the order that each kernel reads them.
#[repr(C, align(64))]
pub(crate) struct Weights {
    /// For each four inputs: each output's four weights.
    #[cfg(target_arch = "x86_64")]
    pub(super) by_fours: [[[i8; 4]; OUTPUTS]; INPUTS / 4],
    /// For each two inputs: each output's two weights.
    by_twos: [[[i16; 2]; OUTPUTS]; INPUTS / 2],
}

impl Weights {
    pub fn new(rows: &[[i8; INPUTS]; OUTPUTS]) -> Weights {
        use std::array::from_fn;
        Weights {
            #[cfg(target_arch = "x86_64")]
            by_fours: from_fn(|four| from_fn(|output| rows[output].as_chunks().0[four])),
            by_twos: from_fn(|two| from_fn(|output| rows[output].as_chunks().0[two].map(i16::from))),
        }
    }

    /// The kernel for vectors of 128 bits: SSE2, NEON or WebAssembly's.
    #[inline(always)]
    pub(super) fn products(&self, inputs: &[u8; INPUTS]) -> [i32; OUTPUTS] {
        let widened: [i32; INPUTS / 2] = bytemuck::cast(inputs.map(i16::from));
        let mut sums = [i32x4::ZERO; OUTPUTS / 4];
        for (weights, &two) in bytemuck::cast_slice::<_, [i16x8; OUTPUTS / 4]>(&self.by_twos).iter().zip(&widened) {
            let two: i16x8 = bytemuck::cast(i32x4::splat(two));
            for (sum, weights) in sums.iter_mut().zip(weights) {
                *sum += weights.dot(two);
            }
        }
        bytemuck::cast(sums)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::{Isa, with_isa};

    #[test]
    fn every_kernel_gives_the_exact_sums_even_at_the_extremes() {
        let mut chance = fastrand::Rng::with_seed(1);
        for (weights, inputs) in [(-63..=63, 0..=127), (63..=63, 127..=127), (-63..=-63, 127..=127)] {
            let rows: [[i8; INPUTS]; OUTPUTS] = [[(); INPUTS]; OUTPUTS].map(|row| row.map(|()| chance.i8(weights.clone())));
            let inputs = [(); INPUTS].map(|()| chance.u8(inputs.clone()));
            let product = |(&weight, input): (&i8, u8)| i32::from(weight) * i32::from(input);
            let exact: [i32; OUTPUTS] = rows.map(|row| row.iter().zip(inputs).map(product).sum());
            let weights = Weights::new(&rows);
            for arch in crate::vector::every_arch() {
                assert_eq!(with_isa!(arch, |isa| isa.products(&weights, &inputs)), exact, "{arch:?}");
            }
        }
    }
}
