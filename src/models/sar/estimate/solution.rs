//! What a method of estimation finds, before anything is derived from it.

use faer::Mat;

use crate::models::sar::multipliers::Multipliers;
use crate::models::sar::weights::ValidRange;
use crate::numeric::least_squares::Regression;
use crate::numeric::log_det::Accuracy;

pub struct Solution {
    pub rho: f64,
    pub regression: Regression,
    pub log_det: f64,
    /// Where rho was sought.
    pub range: ValidRange,
    /// Absent when rho is on a bound, or its information is singular.
    pub inference: Option<Inference>,
    pub accuracy: Accuracy,
}

pub struct Inference {
    /// Of the coefficients, rho and the variance.
    pub covariance: Mat<f64>,
    pub multipliers: Multipliers,
}
