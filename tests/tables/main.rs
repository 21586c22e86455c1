//! Tables and panels as people have them, through the whole program.

#[path = "../common/mod.rs"]
mod common;
mod conditions;
mod ordinary_files;
mod steps;

use common::Sandbox;

/// The first estimate of this term in the report.
#[track_caller]
fn estimate(sandbox: &Sandbox, term: &str) -> f64 {
    let mut terms = csv::Reader::from_path(sandbox.path("report/terms.csv")).unwrap();
    let header = terms.headers().unwrap().clone();
    let [name, value] =
        ["term", "estimate"].map(|column| header.iter().position(|cell| cell == column).unwrap());
    let row = terms.records().map(Result::unwrap).find(|row| &row[name] == term);
    row.unwrap_or_else(|| panic!("no term {term}"))[value].parse().unwrap()
}

#[track_caller]
fn assert_estimate(sandbox: &Sandbox, term: &str, expected: f64, tolerance: f64) {
    let found = estimate(sandbox, term);
    assert!((found - expected).abs() < tolerance, "{term} is {found}, and should be {expected}");
}
