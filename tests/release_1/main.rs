//! What users wrote for release 1 gives the same numbers, and what they stored with it opens whole.

#[path = "../common/mod.rs"]
mod common;
mod results;
mod stored;

use common::{Sandbox, files, repository};

const FIXTURES: &str = "tests/fixtures/release-1";

/// Terms of the model `sar` in `real.yaml`. Their variables are in an interaction, so the right impacts are
/// average effects, and release 1 gave those of one column.
const CORRECTED: [&str; 6] = [
    "direct[x1]",
    "indirect[x1]",
    "total[x1]",
    "direct[regionsouth]",
    "indirect[regionsouth]",
    "total[regionsouth]",
];

/// Copies a folder of the fixtures into the sandbox.
fn copy(sandbox: &Sandbox, from: &str, to: &str) {
    let found = files(&repository(FIXTURES).join(from));
    assert!(!found.is_empty(), "{from} is missing");

    for (name, bytes) in found {
        sandbox.write(&format!("{to}/{name}"), bytes);
    }
}

fn with_studies() -> Sandbox {
    let sandbox = Sandbox::new();
    copy(&sandbox, "studies", "studies");
    sandbox
}

/// Fits can differ in their last bits between processors, and an optimiser makes more of that.
fn is_same_number(old: f64, new: f64) -> bool {
    old == new || (old.is_nan() && new.is_nan()) || (old - new).abs() <= 1e-5 * old.abs() + 1e-9
}
