//! How the binary uses glibc's allocator. Neither setting changes a result.

use std::alloc::{GlobalAlloc, Layout, System};

const LARGE_BYTES: usize = 4 << 20;
const PAGE_BYTES: usize = 4096;

/// By default glibc hands each replicate's buffers back to the kernel, and the next one faults
/// them in again.
pub fn keep_freed() {
    // SAFETY: `mallopt` only sets thresholds, and no other thread exists yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 16 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    }
}

/// Following the edges of a large network reads memory at random, and with small pages nearly
/// every read would first miss the table of addresses.
struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

fn advised(block: *mut u8, bytes: usize) -> *mut u8 {
    if bytes >= LARGE_BYTES && !block.is_null() {
        let offset = block.addr() % PAGE_BYTES;
        // SAFETY: the advice changes no contents, and a kernel that cannot take it returns an error.
        unsafe { libc::madvise(block.wrapping_sub(offset).cast(), bytes + offset, libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: every block comes from `System` and goes back to it, with the caller's own arguments.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, bytes) }, bytes)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
