//! One step of the portable kernel: eight lanes of weights times one lane of inputs.

#[cfg(target_feature = "relaxed-simd")]
pub(super) use by_pairs::{STEPS, lanes, products};
#[cfg(not(target_feature = "relaxed-simd"))]
pub(super) use one_by_one::{STEPS, lanes, products};

/// The inputs of each output.
pub(super) const INPUTS: usize = 128;

#[cfg(not(target_feature = "relaxed-simd"))]
mod one_by_one {
    use wide::i16x8;

    use super::INPUTS;

    pub const STEPS: usize = INPUTS;

    /// Signed bytes as a function from a step to its lane.
    #[inline(always)]
    pub fn lanes(bytes: &[u8; INPUTS]) -> impl Fn(usize) -> i16 {
        let mut lanes = [0; STEPS];
        for (lane, byte) in lanes.iter_mut().zip(bytes) {
            *lane = byte.cast_signed().into();
        }
        move |step| lanes[step]
    }

    #[inline(always)]
    pub fn products(weights: i16x8, input: i16x8) -> i16x8 {
        weights * input
    }
}

/// Newer WebAssembly engines multiply two bytes in each lane. That is exact for inputs of seven bits.
#[cfg(target_feature = "relaxed-simd")]
mod by_pairs {
    use std::arch::wasm32::i16x8_relaxed_dot_i8x16_i7x16;

    use wide::i16x8;

    use super::INPUTS;

    pub const STEPS: usize = INPUTS / 2;

    #[inline(always)]
    pub fn lanes(bytes: &[u8; INPUTS]) -> impl Fn(usize) -> i16 {
        |step| i16::from_le_bytes(bytes.as_chunks().0[step])
    }

    #[inline(always)]
    pub fn products(weights: i16x8, inputs: i16x8) -> i16x8 {
        i16x8_relaxed_dot_i8x16_i7x16(weights.into(), inputs.into()).into()
    }
}
