//! Vector instructions, chosen at run time.
//!
//! Hot loops are written once against [`Isa`], whose one vector type is a cache line. The portable
//! version uses the 128-bit vectors that every processor has, and the others must give exactly its results.

mod portable;
mod products;
mod step;

use std::sync::LazyLock;

use bytemuck::Pod;

pub(crate) use portable::Portable;
use products::OUTPUTS;
pub(crate) use products::{SCALE_BITS, Scaling, Weights};
use step::INPUTS;

/// An unsigned lane of 16 or 32 bits.
pub(crate) trait Unsigned: Pod + Ord + Into<u32> {
    const WIDE: bool = size_of::<Self>() == 4;
}

impl Unsigned for u16 {}
impl Unsigned for u32 {}

/// An instruction set. Every method is `#[inline(always)]`, so that it compiles within [`with_isa`].
pub(crate) trait Isa: Copy {
    /// 64 bytes.
    type Line: Pod;

    fn splat<T: Unsigned>(self, value: u32) -> Self::Line;
    /// The sum, which saturates in 16-bit lanes and wraps in 32-bit ones.
    fn plus<T: Unsigned>(self, a: Self::Line, b: Self::Line) -> Self::Line;
    /// The wrapping difference.
    fn minus<T: Unsigned>(self, a: Self::Line, b: Self::Line) -> Self::Line;
    fn min<T: Unsigned>(self, a: Self::Line, b: Self::Line) -> Self::Line;
    /// The lowest lane's value.
    fn least<T: Unsigned>(self, a: Self::Line) -> u32;
    /// A bit for each lane that holds `value`.
    fn equal<T: Unsigned>(self, a: Self::Line, value: u32) -> u32;
    /// A bit for each unsigned 16-bit lane that is at most `limit`.
    fn at_most(self, a: Self::Line, limit: u16) -> u32;
    /// The saturating sum of signed 16-bit lanes.
    fn plus_signed(self, a: Self::Line, b: Self::Line) -> Self::Line;
    fn max_signed(self, a: Self::Line, b: Self::Line) -> Self::Line;

    /// Gives `take` the place of each of `tokens`, that of each of `blocks`, and the block's outputs for the token, in
    /// signed 16-bit lanes. Inputs are at most 127.
    fn apply_each(
        self,
        blocks: &[Weights],
        tokens: &[[u8; INPUTS]],
        take: impl FnMut(usize, usize, Self::Line),
    );

    /// Each 16-bit channel times its gain in 65536ths, rounded, and at most 127.
    fn to_inputs(self, channels: Self::Line, gains: Self::Line) -> [u8; OUTPUTS];

    /// The first lane that holds `value`, or a number past the last lane.
    #[inline(always)]
    fn position<T: Unsigned>(self, a: Self::Line, value: u32) -> u32 {
        self.equal::<T>(a, value).trailing_zeros()
    }

    #[inline(always)]
    fn load<T: Pod>(self, lanes: &T) -> Self::Line {
        bytemuck::cast(*lanes)
    }
}

/// An instruction set whose kernel reads every input.
trait Dense: Isa {
    /// The outputs of `weights` for each of `tokens`, which share each load of the weights.
    fn apply<const N: usize>(
        self,
        weights: &Weights,
        tokens: &[[u8; INPUTS]; N],
    ) -> [Self::Line; N];

    /// The same as [`Isa::apply_each`].
    #[inline(always)]
    fn apply_in_pairs(
        self,
        blocks: &[Weights],
        tokens: &[[u8; INPUTS]],
        mut take: impl FnMut(usize, usize, Self::Line),
    ) {
        let (pairs, last) = tokens.as_chunks::<2>();
        for (block, weights) in blocks.iter().enumerate() {
            for (number, pair) in pairs.iter().enumerate() {
                let [one, other] = self.apply(weights, pair);
                take(2 * number, block, one);
                take(2 * number + 1, block, other);
            }
            if let Some(last) = last.first_chunk::<1>() {
                take(tokens.len() - 1, block, self.apply(weights, last)[0]);
            }
        }
    }
}

/// Asks for the cache line of `item`, without waiting for it, where stable Rust has a way to.
#[inline(always)]
pub(crate) fn prefetch<T>(_item: &T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(std::ptr::from_ref(_item).cast());
    }
}

/// The same for a small `item`, if there is one. Other processors load it, which also overlaps with other loads.
#[inline(always)]
pub(crate) fn touch<T: Copy>(item: Option<&T>) {
    if !cfg!(target_arch = "x86_64") {
        std::hint::black_box(item.copied());
    } else if let Some(item) = item {
        prefetch(item);
    }
}

/// The widest instruction set that this processor has. If `CHUNKFST_PORTABLE` is `avx2` it is no wider than
/// that, and if it is anything else it is the portable one.
pub(crate) fn arch() -> pulp::Arch {
    static ARCH: LazyLock<pulp::Arch> = LazyLock::new(|| {
        let arches = every_arch();
        match std::env::var_os("CHUNKFST_PORTABLE") {
            Some(value) if value == "avx2" => arches[1.min(arches.len() - 1)],
            Some(value) if !value.is_empty() => arches[0],
            _ => arches[arches.len() - 1],
        }
    });
    *ARCH
}

/// The instruction sets that this processor has, from the narrowest.
pub(crate) fn every_arch() -> Vec<pulp::Arch> {
    let arches = [
        Some(pulp::Arch::Scalar),
        #[cfg(target_arch = "x86_64")]
        pulp::x86::V3::try_new().map(pulp::Arch::V3),
        #[cfg(target_arch = "x86_64")]
        pulp::x86::V4::try_new().map(pulp::Arch::V4),
    ];
    arches.into_iter().flatten().collect()
}

/// Evaluates `$work` with `$isa` bound to the [`Isa`] of `$arch`, compiled for that instruction set.
macro_rules! with_isa {
    ($arch:expr, |$isa:ident| $work:expr) => {
        match $arch {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4($isa) => $crate::vector::enter(
                $isa,
                #[inline(always)]
                || $work,
            ),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3($isa) => $crate::vector::enter(
                $isa,
                #[inline(always)]
                || $work,
            ),
            _ => {
                let $isa = $crate::vector::Portable;
                $work
            }
        }
    };
}

pub(crate) use with_isa;

/// The `FnOnce` bound keeps a shim, which would not be inlined, from coming before `work`.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn enter<T>(simd: impl pulp::Simd, work: impl FnOnce() -> T) -> T {
    simd.vectorize(work)
}

#[cfg(target_arch = "aarch64")]
mod dot_product;
#[cfg(target_arch = "x86_64")]
mod sparse;
#[cfg(target_arch = "x86_64")]
mod vnni;
#[cfg(target_arch = "x86_64")]
mod x86;
