fn main() -> std::process::ExitCode {
    keep_freed_memory();
    netstudy::run(std::env::args_os())
}

/// By default glibc hands each replicate's buffers back to the kernel, and the next one faults
/// them in again.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` only sets thresholds, and no other thread exists yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 16 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    }
}
