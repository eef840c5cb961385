//! What the network's kernel works out: 32 sums of products of eight-bit weights and seven-bit inputs.
//!
//! Sums are kept in 16 bits, and wrap. Wrapping sums are the same in any order, so every processor gets the
//! same ones, and only a whole sum has to fit. The quantizer chooses weights that leave room for it.

use super::step::{self, INPUTS, STEPS};

/// The outputs of one call.
pub(super) const OUTPUTS: usize = 32;
/// A sum times its scale is divided by two to this power, and rounded.
pub(crate) const SCALE_BITS: u32 = 15;

/// What makes an output of its sum of products: `(sum - centre) * scale + bias`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scaling {
    pub centre: i16,
    /// Not negative.
    pub scale: i16,
    pub bias: i16,
}

/// The weights of 32 outputs, in the order that each kernel reads them.
#[repr(C, align(64))]
pub(crate) struct Weights {
    pub(super) centres: [i16; OUTPUTS],
    pub(super) scales: [i16; OUTPUTS],
    pub(super) biases: [i16; OUTPUTS],
    /// For each four inputs: each output's four weights.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    pub(super) by_fours: [[[i8; 4]; OUTPUTS]; INPUTS / 4],
    /// For each two inputs: each output's two weights.
    #[cfg(target_arch = "x86_64")]
    pub(super) by_pairs: [[[i8; 2]; OUTPUTS]; INPUTS / 2],
    /// For each step of the portable kernel: a lane for each output.
    pub(super) by_steps: [[i16; OUTPUTS]; STEPS],
}

impl Weights {
    pub fn new(rows: &[[i8; INPUTS]; OUTPUTS], scalings: &[Scaling; OUTPUTS]) -> Weights {
        use std::array::from_fn;
        Weights {
            centres: scalings.map(|scaling| scaling.centre),
            scales: scalings.map(|scaling| scaling.scale),
            biases: scalings.map(|scaling| scaling.bias),
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            by_fours: from_fn(|four| from_fn(|output| rows[output].as_chunks().0[four])),
            #[cfg(target_arch = "x86_64")]
            by_pairs: from_fn(|pair| from_fn(|output| rows[output].as_chunks().0[pair])),
            by_steps: {
                let lanes = rows
                    .each_ref()
                    .map(|row| step::lanes(bytemuck::cast_ref(row)));
                from_fn(|at| from_fn(|output| lanes[output](at)))
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;
    use crate::vector::{Isa, every_arch, with_isa};

    fn output(row: &[i8], scaling: Scaling, inputs: &[u8]) -> i16 {
        let products = row.iter().zip(inputs);
        let sum: i32 = products
            .map(|(&weight, &input)| i32::from(weight) * i32::from(input))
            .sum();
        let centred = (sum as i16).wrapping_sub(scaling.centre);
        let scaled = (i32::from(centred) * i32::from(scaling.scale) + (1 << 14)) >> SCALE_BITS;
        (scaled as i16).saturating_add(scaling.bias)
    }

    #[test]
    fn every_kernel_gives_the_same_sums_even_at_the_extremes() {
        let mut chance = fastrand::Rng::with_seed(1);
        for (weights, inputs) in [
            (-20..=20, 0..=40),
            (-128..=127, 0..=1),
            (-128..=127, 0..=0),
            (-128..=127, 0..=127),
            (127..=127, 127..=127),
            (-128..=-128, 127..=127),
        ] {
            // Seven and 39 leave a rest, however a kernel groups blocks or tokens.
            let rows: [[[i8; INPUTS]; OUTPUTS]; 7] =
                from_fn(|_| from_fn(|_| from_fn(|_| chance.i8(weights.clone()))));
            let tokens: [[u8; INPUTS]; 39] = from_fn(|_| from_fn(|_| chance.u8(inputs.clone())));
            let scalings = from_fn(|_| Scaling {
                centre: chance.i16(..),
                scale: chance.i16(0..),
                bias: chance.i16(..),
            });
            let exact: [[[i16; OUTPUTS]; 7]; 39] = tokens.map(|inputs| {
                rows.map(|rows| from_fn(|at| output(&rows[at], scalings[at], &inputs)))
            });
            let blocks = Vec::from_iter(rows.iter().map(|rows| Weights::new(rows, &scalings)));
            for (arch, count) in every_arch()
                .into_iter()
                .flat_map(|arch| [(arch, 6), (arch, 7)])
            {
                let mut found = [[[0; OUTPUTS]; 7]; 39];
                with_isa!(arch, |isa| isa.apply_each(
                    &blocks[..count],
                    &tokens,
                    |token, block, outputs| found[token][block] = bytemuck::cast(outputs)
                ));
                for (found, exact) in found.iter().zip(&exact) {
                    assert_eq!(found[..count], exact[..count], "{arch:?}");
                }
            }
            // With VNNI, that was another kernel than this.
            #[cfg(target_arch = "x86_64")]
            if let Some(isa) = pulp::x86::V4::try_new() {
                let mut found = [[[0; OUTPUTS]; 7]; 39];
                crate::vector::Dense::apply_in_pairs(
                    isa,
                    &blocks,
                    &tokens,
                    |token, block, outputs| found[token][block] = bytemuck::cast(outputs),
                );
                assert_eq!(found, exact);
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
