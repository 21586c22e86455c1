//! What users wrote for release 1 gives the same numbers, and what they stored with it opens whole.

#[path = "../common/mod.rs"]
mod common;
mod results;
mod stored;

use common::{Sandbox, files, repository};

const FIXTURES: &str = "tests/fixtures/release-1";

/// The results of `real.yaml` that release 1 had wrong, each by its model and its name.
const CORRECTED: [(&str, &str); 9] = [
    // These variables are in an interaction, so the right impacts are average effects, not one column's.
    ("sar", "direct[x1]"),
    ("sar", "indirect[x1]"),
    ("sar", "total[x1]"),
    ("sar", "direct[regionsouth]"),
    ("sar", "indirect[regionsouth]"),
    ("sar", "total[regionsouth]"),
    // Lambda has saturated, and a cut among values so near 1 called nodes of full sway `inactive`.
    ("ioni", "lambda_threshold"),
    ("ioni", "lambda_q_value"),
    ("ioni", "quadrant_by_index"),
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
