//! The choice of vector instructions.

use std::sync::LazyLock;

/// The widest instruction set that this processor has, or the portable one if `CHUNKFST_PORTABLE` is set.
pub(crate) fn arch() -> pulp::Arch {
    static ARCH: LazyLock<pulp::Arch> = LazyLock::new(|| match std::env::var_os("CHUNKFST_PORTABLE") {
        Some(value) if !value.is_empty() => pulp::Arch::Scalar,
        _ => pulp::Arch::new(),
    });
    *ARCH
}

/// Runs `work` as compiled for `arch`. The closure, and all that it calls for speed, must be
/// `#[inline(always)]`. The `FnOnce` bound matters: it keeps a shim from coming between.
#[inline(always)]
pub(crate) fn run<T>(arch: pulp::Arch, work: impl FnOnce() -> T) -> T {
    arch.dispatch(work)
}
