//! Sharing work and values between threads.
//!
//! Work is divided by its size and never by the number of threads, and the parts are put together in
//! order. So a result is the same to the last bit on any number of threads.

use std::cell::Cell;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::error::Result;

/// A long vector is divided into runs of this many items, each of which is worth waking a thread for.
pub const RUN: usize = 1 << 15;

thread_local! {
    static IS_ALONE: Cell<bool> = const { Cell::new(false) };
}

/// A parallel map whose error, if any, is the first in order, whatever the threads did.
pub fn in_order<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<U> + Sync + Send,
) -> Result<Vec<U>> {
    items.par_iter().map(work).collect::<Vec<_>>().into_iter().collect()
}

/// Keeps all of `work` on this thread. Use it while holding a lock: a thread that waits for a part of its
/// work takes up other work meanwhile, which may want the same lock.
pub fn alone<T>(work: impl FnOnce() -> T) -> T {
    let was_alone = IS_ALONE.replace(true);
    let result = work();
    IS_ALONE.set(was_alone);
    result
}

/// Does two things at once, if a thread is free.
pub fn both<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    if IS_ALONE.get() { (first(), second()) } else { rayon::join(first, second) }
}

/// The result of `work` on each item, in their order.
pub fn map_each<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    // Behind `dyn`, rayon's machinery is compiled once for each pair of types and not for each caller.
    let work: &(dyn Fn(T) -> U + Sync) = &work;
    let items = Vec::from_iter(items);

    if items.len() < 2 || IS_ALONE.get() {
        return items.into_iter().map(work).collect();
    }
    items.into_par_iter().with_max_len(1).map(work).collect()
}

/// The result of `work` on each run of `0..length`.
pub fn map_runs<U: Send>(length: usize, work: impl Fn(Range<usize>) -> U + Sync) -> Vec<U> {
    map_each(runs(length), work)
}

/// Like `map_runs`, but `work` also gets that run of `items` to change.
pub fn fill_runs<T: Send, U: Send>(
    items: &mut [T],
    work: impl Fn(Range<usize>, &mut [T]) -> U + Sync,
) -> Vec<U> {
    map_each(runs(items.len()).zip(items.chunks_mut(RUN)), |(run, items)| work(run, items))
}

/// Like `vec![value; length]`. Most of its time goes to the kernel's clearing of new pages.
pub fn filled<T: Copy + Send>(value: T, length: usize) -> Vec<T> {
    if length <= RUN || IS_ALONE.get() {
        return vec![value; length];
    }
    rayon::iter::repeat_n(value, length).with_min_len(RUN).collect()
}

fn runs(length: usize) -> impl Iterator<Item = Range<usize>> {
    (0..length).step_by(RUN).map(move |start| start..length.min(start + RUN))
}

/// A panic on another thread ends the run anyway, so its poison is of no interest.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
