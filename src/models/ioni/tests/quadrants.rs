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
    // Of the 210 nodes above the threshold, 7 have no followers.
    assert_eq!(by_index.iter().filter(|label| sways(label)).count(), 203);
    assert!(fit.notes.iter().any(|note| note.contains("7 nodes without followers")));
    assert!(by_test.iter().any(sways));
    assert!(by_test.iter().zip(&by_index).all(|(tested, compared)| !sways(tested) || sways(compared)));
}

#[test]
fn a_saturated_index_counts_as_high() {
    let rest = "inward: I(8 * (z1 > -1) + z2 / 5), outward: v1, fixed: [5, 0, 1], tests: false, quadrants: {inward: {quantile: 0.5}}";
    let data = fixture();
    let fit = fit(rest, &data);
    assert_eq!(fit.stats["gamma_threshold"], 0.99);
    assert!(fit.notes.iter().any(|note| note.contains("gamma saturates at 1")));

    let gamma = fit.per_node.numbers("gamma").unwrap();
    assert!(gamma.iter().filter(|&&gamma| gamma == 1.0).count() > 150);
    for column in ["quadrant", "quadrant_by_index"] {
        for (label, &gamma) in labels(&fit, column).iter().zip(gamma) {
            assert_eq!(label.starts_with("early"), gamma == 1.0, "{label} at {gamma}");
        }
    }
}

#[test]
fn a_node_without_followers_leads_nobody() {
    let data = fixture();
    let fit = fit("outward: v1, tests: false, quadrants: {outward: 0.0001}", &data);
    let followers = data.network().unwrap().in_degrees();

    assert!(followers.contains(&0.0));
    for (label, &followers) in labels(&fit, "quadrant_by_index").iter().zip(&followers) {
        assert_eq!(label == "opinion leader", followers > 0.0);
    }
}
