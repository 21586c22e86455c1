//! Vector instructions chosen at run time, and hints to the cache.

/// Runs `work` compiled for the widest vectors that this processor has. The closure, and what it
/// calls, must be `#[inline(always)]`. The `FnOnce` bound matters: a closure given straight to pulp
/// is called through a shim that is compiled without them.
#[inline]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// Starts fetching an array's item, which may be out of range, so that a later use need not wait for memory.
#[inline(always)]
pub fn prefetch<T>(first: *const T, at: usize) {
    let address = first.wrapping_add(at);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing that a program can see, and never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}
