//! The threads of one piece of work, and what they all know: where they may read and write, what
//! they have read, and whether they ran short of memory.
//!
//! Each call of the library starts threads of its own, so two calls in one process share none of this.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::read_log::ReadLog;
use crate::error::{Error, Result};

const STACK_BYTES: usize = 16 << 20;

thread_local! {
    static CURRENT: RefCell<Arc<Scope>> = RefCell::default();
}

#[derive(Default)]
pub struct Scope {
    /// The folder that no input or output may lie outside of, with its links resolved.
    pub boundary: Option<PathBuf>,
    pub inputs: Arc<ReadLog>,
    /// Set from outside once nobody waits for the work any more.
    pub abandoned: Arc<AtomicBool>,
    /// The first allocation that the memory guard refused.
    pub memory_refusal: OnceLock<Error>,
}

impl Scope {
    /// The scope of this thread. Outside of [`Scope::enter`], it confines nothing.
    pub fn current() -> Arc<Self> {
        CURRENT.with_borrow(Arc::clone)
    }

    /// Long work asks this between its steps.
    pub fn require_wanted(&self) -> Result<()> {
        if self.abandoned.load(Ordering::Relaxed) { Err(Error::run("the work was stopped")) } else { Ok(()) }
    }

    /// Call before keeping a result, which must not depend on how much memory there was.
    pub fn require_no_refusal(&self) -> Result<()> {
        self.memory_refusal.get().cloned().map_or(Ok(()), Err)
    }

    /// Does `work` on a new pool of threads, by default one for each core, and then ends them.
    pub fn enter<T: Send>(
        self,
        threads: Option<usize>,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> Result<T> {
        let scope = Arc::new(self);
        let start_thread = |thread: rayon::ThreadBuilder| {
            CURRENT.set(scope.clone());
            thread.run();
        };

        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.unwrap_or(0))
            .stack_size(STACK_BYTES)
            .build_scoped(start_thread, |pool| pool.install(work))
            .map_err(|cause| Error::run(format!("cannot start threads: {cause}")))?
    }
}
