//! How far an approximation may be from the dense answer.

/// Estimates of numerical error, not bounds. All are zero for an exact answer.
#[derive(Debug, Clone, Copy, Default)]
pub struct Accuracy {
    /// The largest error of an estimate, in standard errors.
    pub estimates: f64,
    /// The largest relative error of a standard error.
    pub std_errors: f64,
    pub log_det: f64,
    /// The scatter that a correction from a single probe would give the estimates.
    pub(super) noise: f64,
}

impl Accuracy {
    /// For a fit that the engine could not check at all.
    pub const UNKNOWN: Self =
        Self { estimates: f64::INFINITY, std_errors: f64::INFINITY, log_det: f64::INFINITY, noise: 0.0 };

    /// For two parameters, each judged as if the other were known, once both are estimated. That widens
    /// their standard errors by the factor `inflation`, and their errors by up to its square.
    pub fn joined(self, other: Self, inflation: f64) -> Self {
        Self {
            estimates: inflation * (self.estimates + other.estimates),
            std_errors: self.std_errors.max(other.std_errors),
            log_det: self.log_det + other.log_det,
            noise: inflation * (self.noise + other.noise),
        }
    }

    /// Whether the errors may pass 1% of a standard error, or 2% in the standard errors.
    pub fn is_rough(&self) -> bool {
        self.estimates > 0.01 || self.std_errors > 0.02
    }
}
