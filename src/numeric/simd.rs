//! Vector instructions chosen at run time.

/// Runs `work` compiled for the widest vectors that this processor has. The closure, and what it
/// calls, must be `#[inline(always)]`. The `FnOnce` bound matters: a closure given straight to pulp
/// is called through a shim that is compiled without them.
#[inline]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
