//! Classical inference on the partial correlations behind a network.

use crate::models::predictor_groups::network::Network;
use crate::numeric::distributions::{normal_quantile, two_sided_p};

/// Of one predictor with the response, given the network's other predictors.
pub struct PartialCorrelation {
    pub predictor: usize,
    pub value: f64,
    pub std_error: f64,
    /// The t statistic of the predictor's coefficient, which tests the same hypothesis.
    pub statistic: f64,
    pub p_value: f64,
    /// The ends of a 95% interval, by Fisher's transformation.
    pub low: f64,
    pub high: f64,
}

/// There are none for a network of factors.
pub fn partial_correlations(network: &Network) -> Vec<PartialCorrelation> {
    let degrees_of_freedom = network.degrees_of_freedom();
    // Fisher's z has variance 1 / (n - 3), less one row for each predictor that is held fixed.
    let z_error = (degrees_of_freedom - 1.0).sqrt().recip();
    let half_width = normal_quantile(0.975) * z_error;

    let infer = |(&predictor, &value): (&usize, &f64)| {
        let unexplained = 1.0 - value * value;
        let statistic = value * (degrees_of_freedom / unexplained).sqrt();
        PartialCorrelation {
            predictor,
            value,
            std_error: unexplained * z_error,
            statistic,
            p_value: two_sided_p(statistic, degrees_of_freedom),
            low: (value.atanh() - half_width).tanh(),
            high: (value.atanh() + half_width).tanh(),
        }
    };
    network.members.iter().zip(network.partial_correlations.iter().flatten()).map(infer).collect()
}
