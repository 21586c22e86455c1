//! The threads of one piece of work, and what they all know: where they may read and write, what
//! they have read, and whether they ran short of memory.
//!
//! Each call of the library starts threads of its own, so two calls in one process share none of this.

use std::cell::RefCell;
use std::path::PathBuf;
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
    /// The first allocation that the memory guard refused.
    pub memory_refusal: OnceLock<Error>,
}

impl Scope {
    /// The scope of this thread. Outside of [`Scope::enter`], it confines nothing.
    pub fn current() -> Arc<Self> {
        CURRENT.with_borrow(Arc::clone)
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
