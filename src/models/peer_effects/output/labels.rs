//! What a reader calls the terms and the stats.

use crate::models::Fit;
use crate::text::count;

/// Those that a report shows, in order. No fit has them all.
const STATS: [(&str, &str); 16] = [
    ("n", "Nodes"),
    ("analysed", "Nodes analysed"),
    ("eligible", "Nodes with enough neighbours"),
    ("treated", "Treated"),
    ("exposed", "Exposed"),
    ("non_exposed", "Non-exposed"),
    ("valid_share", "Share of draws with both arms"),
    ("never_exposed", "Never exposed by the design"),
    ("sharing_index", "Sharing index"),
    ("true_peer", "Assumed peer effect"),
    ("peer_bias", "Bias of its estimate"),
    ("peer_sd", "Standard deviation of its estimate"),
    ("peer_rmse", "Root mean squared error"),
    ("true_primary", "Assumed primary effect"),
    ("rhat", "Largest split R-hat"),
    ("ess", "Least effective sample size"),
];

pub fn add(fit: &mut Fit, k: usize) {
    for (name, label) in STATS {
        fit.label_stat(name, label);
    }

    fit.label_term("primary", "Primary effect (own treatment)");
    fit.label_term("peer", format!("Peer effect ({})", count(k, "treated neighbour")));
    fit.label_term("gamma", "Effect of a unit of influence, γ");
    fit.label_term("mu", "Outcome when nobody is treated, μ");
    fit.label_term("sigma2", "Noise variance, σ²");
}
