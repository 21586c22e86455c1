//! What a method of estimation finds, before anything is derived from it.

use faer::Mat;

use crate::models::degree_checks::DegreeChecks;
use crate::models::sar::multipliers::Multipliers;
use crate::models::sar::weights::ValidRange;
use crate::numeric::least_squares::Regression;
use crate::numeric::log_det::Accuracy;

pub struct Solution {
    /// The dependence of the response and of the errors, where the model has them.
    pub rho: Option<f64>,
    pub lambda: Option<f64>,
    /// Its residuals estimate the independent errors e.
    pub regression: Regression,
    /// Absent for a fit by moments.
    pub log_det: Option<f64>,
    /// Where rho and lambda were sought.
    pub range: ValidRange,
    /// Absent when either is on a bound, or the information is singular.
    pub inference: Option<Inference>,
    pub accuracy: Accuracy,
}

pub struct Inference {
    /// Of the coefficients, then whichever of rho and lambda the model has, then the variance.
    pub covariance: Mat<f64>,
    /// Absent if the response has no lag.
    pub multipliers: Option<Multipliers>,
    pub checks: DegreeChecks,
}

impl Solution {
    /// How many of rho and lambda the model has.
    pub fn dependences(&self) -> usize {
        usize::from(self.rho.is_some()) + usize::from(self.lambda.is_some())
    }
}
