//! Sorting nodes into four kinds.

use super::helpers::{SIDES, fit, fixture, labels};

#[test]
fn testing_moves_nodes_only_towards_inactive() {
    let fit = fit(
        &format!("{SIDES}, tests: false, quadrants: {{inward: 0.5, outward: {{quantile: 0.3}}}}"),
        &fixture(),
    );
    let sways = |label: &String| ["early adopter", "opinion leader"].contains(&label.as_str());
    let by_index = labels(&fit, "quadrant_by_index");
    let by_test = labels(&fit, "quadrant");
    assert_eq!(by_index.iter().filter(|label| sways(label)).count(), 210);
    assert!(by_test.iter().any(sways));
    assert!(by_test.iter().zip(&by_index).all(|(tested, compared)| !sways(tested) || sways(compared)));
}
