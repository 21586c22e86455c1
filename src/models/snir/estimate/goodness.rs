//! How well the selected nodes account for the responses, and what removing them would take away.

use super::refit::Refit;
use crate::models::snir::settings::Scale;
use crate::network::Network;
use crate::numeric::describe::{centred_squares, dot, mean, std_dev};

/// A residual mean this many standard errors from zero is not chance.
const FAR_FROM_ZERO: f64 = 4.0;

/// Over the rows of the refits.
pub struct Goodness {
    pub sigma2: f64,
    /// About the mean. `None` if the responses of those rows are all alike.
    pub r_squared: Option<f64>,
    pub adj_r_squared: Option<f64>,
    pub uncentred_r_squared: f64,
    pub log_lik: f64,
}

impl Goodness {
    /// `profiled_terms` were estimated before the refits, and cost degrees of freedom too.
    pub fn new(refits: &[Refit], residuals: &[f64], observed: &[f64], profiled_terms: usize) -> Self {
        let mut responses = Vec::with_capacity(residuals.len());
        for refit in refits {
            responses.extend(refit.design.rows.iter().map(|&node| observed[node]));
        }

        let rss = dot(residuals, residuals);
        let total = centred_squares(&responses);
        let unexplained = (total > 0.0).then(|| rss / total);
        let degrees = refits.iter().map(|refit| refit.degrees).sum::<f64>() - profiled_terms as f64;

        Self {
            sigma2: rss / degrees,
            r_squared: unexplained.map(|share| 1.0 - share),
            adj_r_squared: unexplained.map(|share| 1.0 - share * (residuals.len() - 1) as f64 / degrees),
            uncentred_r_squared: 1.0 - rss / dot(&responses, &responses),
            log_lik: refits.iter().map(|refit| refit.log_lik).sum(),
        }
    }
}

pub struct ResidualMean {
    pub mean: f64,
    pub std_error: f64,
}

impl ResidualMean {
    pub fn if_far_from_zero(residuals: &[f64], observed: &[f64]) -> Option<Self> {
        let centre = mean(residuals);
        let std_error = std_dev(residuals) / (residuals.len() as f64).sqrt();

        let is_beyond_chance = centre.abs() > FAR_FROM_ZERO * std_error;
        let is_far = is_beyond_chance && centre.abs() > 1e-9 * mean(observed).abs();
        is_far.then_some(Self { mean: centre, std_error })
    }
}

/// What goes with the selected nodes.
pub struct Removal {
    /// The share of the total response: their own, and their fitted influence on the rest. `None`
    /// unless the responses add up to something.
    pub response_lost: Option<f64>,
    /// The share of the edges that lead to them.
    pub followers_lost: f64,
}

impl Removal {
    /// `selected` is sorted.
    pub fn new(
        network: &Network,
        observed: &[f64],
        refits: &[Refit],
        selected: &[usize],
        scale: Scale,
    ) -> Self {
        let mut response_left = 0.0;
        for refit in refits {
            let received = refit.design.influence(refit.influences());
            let rows = refit.design.rows.iter().zip(received);
            let unselected = rows.filter(|(node, _)| selected.binary_search(node).is_err());
            response_left +=
                unselected.map(|(&node, received)| scale.count(observed[node] - received)).sum::<f64>();
        }
        let total: f64 = observed.iter().map(|&y| scale.count(y)).sum();

        let followers = network.in_degrees();
        let edges_lost: f64 = selected.iter().map(|&node| followers[node]).sum();

        Self {
            response_lost: (total > 0.0).then(|| 1.0 - response_left / total),
            followers_lost: edges_lost / network.entry_count() as f64,
        }
    }
}
