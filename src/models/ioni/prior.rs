//! `prior: weak`: independent normal priors on alpha and beta, as coefficients of standardised attributes.

use faer::Mat;

use super::link::Link;
use crate::numeric::describe::{dot, mean, std_dev};

/// The prior's standard deviation. It is a little over twice that of the link's distribution, so that it
/// allows any index short of a step function.
pub fn scale(link: Link) -> f64 {
    match link {
        Link::Logit => 4.0,
        Link::Probit => 2.5,
        Link::Cloglog => 3.0,
    }
}

/// The prior's precision at a scale of 1, for columns of Z, `inward` of them, and then of V.
///
/// The columns of V are centred and divided by their standard deviations, so lambda's intercept is taken
/// at their means. The origin of Z is part of the model, so its columns are only divided, by their root mean squares.
pub fn unit_precision(attributes: &Mat<f64>, inward: usize) -> Mat<f64> {
    let (nodes, count) = attributes.shape();

    // From the coefficients to those of the standardised attributes.
    let mut standardise = Mat::<f64>::identity(count, count);
    for k in 0..count {
        let column = attributes.col_as_slice(k);
        if k < inward {
            standardise[(k, k)] = (dot(column, column) / nodes as f64).sqrt();
        } else if k > inward {
            standardise[(k, k)] = std_dev(column);
            standardise[(inward, k)] = mean(column);
        }
    }
    standardise.transpose() * &standardise
}
