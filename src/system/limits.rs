//! Refusing work that cannot fit in memory, before it starts.

use std::fmt::Display;
use std::sync::LazyLock;

use super::cgroup;
use super::scope::Scope;
use crate::error::{Error, Result};
use crate::text::significant;

const GIB: f64 = (1u64 << 30) as f64;
const VARIABLE: &str = "NETSTUDY_MEMORY_GIB";
/// Where the machine does not say how much it has.
const ASSUMED_BYTES: f64 = 16.0 * GIB;
/// Smaller requests are too many to ask the kernel each time what is already in use.
const LARGE_BYTES: f64 = (32 << 20) as f64;

/// From the lowest up.
static LIMITS: LazyLock<Vec<Limit>> = LazyLock::new(|| {
    let mut limits = vec![machine_limit()];
    limits.extend(cgroup_limit());
    limits.extend(process_limits());
    limits.sort_by(|a, b| a.bytes.total_cmp(&b.bytes));
    limits
});

struct Limit {
    bytes: f64,
    name: &'static str,
    remedy: &'static str,
    /// The line of `/proc/self/status` that tells how much of it is taken, if going over aborts at once.
    usage: Option<&'static str>,
}

/// Call before any allocation whose size the user's settings or data decide.
///
/// A refusal is final. Nothing computed after one is stored, so a caller cannot fall back on a smaller
/// method, whose result would depend on the machine.
pub fn require_memory(bytes: f64, what: impl Display) -> Result<()> {
    let scope = Scope::current();
    let is_large = bytes > LARGE_BYTES;
    let refuse = |error: Error| {
        scope.memory_refusal.get_or_init(|| error.clone());
        Err(error)
    };

    // This is where a long fit that nobody waits for gets to stop.
    if is_large && let Err(stopped) = scope.require_wanted() {
        return refuse(stopped);
    }

    for limit in LIMITS.iter() {
        let in_use = if is_large { limit.in_use() } else { 0.0 };
        if bytes + in_use > limit.bytes {
            return refuse(limit.refusal(bytes, in_use, &what));
        }
    }
    Ok(())
}

impl Limit {
    fn in_use(&self) -> f64 {
        self.usage.and_then(|key| proc_bytes("/proc/self/status", key)).unwrap_or(0.0)
    }

    fn refusal(&self, bytes: f64, in_use: f64, what: &dyn Display) -> Error {
        let mut cause = format!(
            "{what} needs about {} GiB of memory, and the limit is {} GiB ({})",
            gibibytes(bytes),
            gibibytes(self.bytes),
            self.name
        );
        if bytes <= self.bytes {
            cause += &format!(", of which {} GiB is in use", gibibytes(in_use));
        }
        Error::input(cause).hint(format!("make it smaller, or {}", self.remedy))
    }
}

fn gibibytes(bytes: f64) -> String {
    if bytes < GIB { significant(bytes / GIB, 2) } else { format!("{:.1}", bytes / GIB) }
}

fn machine_limit() -> Limit {
    let stated = std::env::var(VARIABLE).ok().and_then(|gib| gib.trim().parse::<f64>().ok());
    if let Some(gib) = stated.filter(|gib| !gib.is_nan()) {
        let remedy = "raise NETSTUDY_MEMORY_GIB if the machine has more";
        return Limit { bytes: gib * GIB, name: "set by NETSTUDY_MEMORY_GIB", remedy, usage: None };
    }

    let remedy = "set NETSTUDY_MEMORY_GIB if the machine has more";
    match proc_bytes("/proc/meminfo", "MemTotal:") {
        Some(bytes) => Limit { bytes, name: "the machine's memory", remedy, usage: None },
        None => Limit { bytes: ASSUMED_BYTES, name: "assumed for this machine", remedy, usage: None },
    }
}

fn cgroup_limit() -> Option<Limit> {
    Some(Limit {
        bytes: cgroup::memory_limit()?,
        name: "the cgroup of this container or job",
        remedy: "give the container or the job more memory, on Slurm with --mem",
        usage: None,
    })
}

#[cfg(unix)]
fn process_limits() -> Vec<Limit> {
    let soft_limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `getrlimit` only writes to the struct that it is given.
        let is_known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        (is_known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as f64)
    };

    let address_space = soft_limit(libc::RLIMIT_AS).map(|bytes| Limit {
        bytes,
        name: "the address space, ulimit -v",
        remedy: "raise `ulimit -v`",
        usage: Some("VmSize:"),
    });
    let data_segment = soft_limit(libc::RLIMIT_DATA).map(|bytes| Limit {
        bytes,
        name: "the data segment, ulimit -d",
        remedy: "raise `ulimit -d`",
        usage: Some("VmData:"),
    });
    address_space.into_iter().chain(data_segment).collect()
}

#[cfg(not(unix))]
fn process_limits() -> Vec<Limit> {
    Vec::new()
}

/// Reads a line such as `MemTotal: 16384 kB`.
fn proc_bytes(file: &str, key: &str) -> Option<f64> {
    let text = std::fs::read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(key))?;
    let kibibytes: f64 = value.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_that_was_ignored_still_spoils_the_result() {
        let outcome = Scope::default().enter(Some(1), || {
            Scope::current().require_no_refusal().unwrap();
            assert!(require_memory(1e30, "the exact method").is_err());
            Scope::current().require_no_refusal()
        });
        assert!(outcome.unwrap_err().cause().starts_with("the exact method needs about"));
    }
}
