//! Refusing work that cannot fit in memory, before it starts.

use std::fmt::Display;
use std::sync::LazyLock;

use crate::error::{Error, Result};

const GIB: f64 = (1u64 << 30) as f64;

/// `NETSTUDY_MEMORY_GIB`, else the machine's memory, else 16 GiB.
static AVAILABLE: LazyLock<f64> = LazyLock::new(|| {
    let stated = std::env::var("NETSTUDY_MEMORY_GIB").ok().and_then(|gib| gib.parse::<f64>().ok());
    stated.map(|gib| gib * GIB).or_else(installed).unwrap_or(16.0 * GIB)
});

fn installed() -> Option<f64> {
    let info = std::fs::read_to_string("/proc/meminfo").ok()?;
    let kibibytes: f64 = info.strip_prefix("MemTotal:")?.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0)
}

/// Call before any allocation whose size the user's settings or data decide.
pub fn require_memory(bytes: f64, what: impl Display) -> Result<()> {
    if bytes <= *AVAILABLE {
        return Ok(());
    }
    let (needed, available) = (bytes / GIB, *AVAILABLE / GIB);
    Err(Error::input(format!(
        "{what} needs about {needed:.1} GiB of memory, and the limit is {available:.1} GiB"
    ))
    .hint("make it smaller, or set NETSTUDY_MEMORY_GIB if the machine has more"))
}
