//! Impacts against closed forms.

use crate::models::sar::multipliers::Multipliers;
use crate::models::sar::weights::ScaledWeights;
use crate::network::Network;
use crate::numeric::log_det::LogDet;
use crate::numeric::sparse::Sparse;
use crate::testing::assert_close;

#[test]
fn impacts_on_three_nodes_are_exact() {
    let impacts = |weights: Sparse, rho, own, lag| {
        let engine = LogDet::dense(weights);
        let rho = ScaledWeights::new(rho, 3);
        let at = engine.evaluate(rho.scales()).unwrap();
        Multipliers::new(&engine, &rho, &at, 0.0).unwrap().impacts(own, lag).map(|impact| impact.value)
    };
    let path = Network::from_edges(3, vec![(0, 1), (1, 2)], false);
    for (weights, direct, total) in [
        (path.row_standardised(), 11.0 / 9.0, 2.0),
        (Sparse::clone(&path), 5.0 / 3.0, 10.0 / 3.0),
        (Network::from_edges(3, vec![(0, 1)], false).row_standardised(), 11.0 / 9.0, 5.0 / 3.0),
        (Sparse::from_pairs(3, &[(0, 1), (1, 2), (2, 0)]), 8.0 / 7.0, 2.0),
    ] {
        let found = impacts(weights, 0.5, 1.0, 0.0);
        assert_close(found[0], direct, 1e-12);
        assert_close(found[1], total - direct, 1e-12);
        assert_close(found[2], total, 1e-12);
    }
    assert_close(impacts(Sparse::clone(&path), 0.0, 0.0, 1.0)[1], 4.0 / 3.0, 1e-12);
}
