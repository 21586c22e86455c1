//! Mistakes in the settings and the data.

use super::fixtures::pairs;
use crate::models::peer_effects::settings::PeerEffects;
use crate::testing::try_fit;

#[test]
fn mistakes_are_refused_with_their_cause() {
    for (yaml, cause) in [
        ("{k: 0}", "`k` must lie"),
        ("{k: 1, outcome: y}", "needs `treatment`"),
        ("{k: 1, treatment: y, outcome: z}", "is `9` at node 1"),
        ("{k: 1, treatment: z, outcome: y, estimator: hajek}", "needs the `design`"),
        ("{k: 1, treatment: z, outcome: y, design: {kind: complete, treated: 3}}", "the data have 2 treated"),
        ("{k: 1, design: {kind: complete, treated: 10}}", "fewer than the network's 10 nodes"),
        ("{k: 1, model: linear}", "needs an `outcome`"),
        ("{k: 1, response: {mu: log(z)}}", "not a finite number"),
        ("{k: 1, response: {gamma: age}}", "no column `age`"),
        ("{k: 1, subset: z == 0}", "needs an `outcome`"),
        ("{k: 1, treatment: z, outcome: y, subset: y > 99}", "holds at no node"),
        ("{k: 1, treatment: z, outcome: y, estimator: adjusted}", "needs the `design`"),
        ("{k: 1, treatment: z, outcome: y, design: ssr, covariates: x}", "need `estimator: adjusted`"),
        (
            "{k: 1, treatment: z, outcome: y, design: ssr, estimator: adjusted, covariates: .}",
            "must be named",
        ),
        (
            "{k: 1, treatment: z, outcome: y, design: ssr, estimator: adjusted, covariates: lag(z)}",
            "read `z`",
        ),
    ] {
        let error = try_fit::<PeerEffects>(yaml, &pairs()).unwrap_err();
        assert!(error.cause().contains(cause), "{yaml}: {error}");
    }
}
