//! A term's interval at another level than the 95% that a fit reports.

use crate::error::{Error, Result};
use crate::models::Term;
use crate::numeric::distributions::{t_quantile, two_sided_p};

/// Recovers the t distribution from a term's own interval, and uses it at another level.
pub struct OtherLevel {
    level: f64,
    /// Most replicates have the same degrees of freedom as the one before.
    last: Option<Distribution>,
}

#[derive(Clone, Copy)]
struct Distribution {
    /// How many standard errors the 95% interval reaches.
    reported_reach: f64,
    degrees: f64,
    /// The same at the other level.
    reach: f64,
}

impl OtherLevel {
    pub fn new(level: f64) -> Self {
        Self { level, last: None }
    }

    /// The two ends, which are NaN for a term without an interval.
    pub fn interval(&mut self, term: &Term) -> Result<[f64; 2]> {
        if self.level == 0.95 || term.conf_low.is_nan() || term.conf_high.is_nan() {
            return Ok([term.conf_low, term.conf_high]);
        }

        let half_width = (term.conf_high - term.conf_low) / 2.0;
        if half_width == 0.0 || half_width.is_infinite() {
            return Ok([term.conf_low, term.conf_high]);
        }

        let distribution = self.distribution(half_width / term.std_error);
        let is_centred = (term.conf_low + half_width - term.estimate).abs() <= 1e-6 * half_width;
        let expected_p = two_sided_p(term.estimate / term.std_error, distribution.degrees);
        let has_other_test = (term.p_value - expected_p).abs() > 1e-3;

        if !is_centred || has_other_test || distribution.reach.is_nan() {
            let cause =
                format!("the interval of `{}` is known only at 95%, as it is not a t interval", term.name);
            return Err(Error::input(cause).hint("leave the level out"));
        }

        let reach = distribution.reach * term.std_error;
        Ok([term.estimate - reach, term.estimate + reach])
    }

    fn distribution(&mut self, reported_reach: f64) -> Distribution {
        // Rounded, so that no result depends on which replicate came before.
        let reported_reach = (reported_reach * 1e6).round() / 1e6;
        if let Some(last) = self.last.filter(|last| last.reported_reach == reported_reach) {
            return last;
        }

        let degrees = degrees_of_freedom(reported_reach);
        let reach = t_quantile(0.5 + self.level / 2.0, degrees);
        *self.last.insert(Distribution { reported_reach, degrees, reach })
    }
}

/// Of the t distribution whose 97.5% quantile is `reach`, by bisection on the inverse. NaN if there is none.
fn degrees_of_freedom(reach: f64) -> f64 {
    const NORMAL_REACH: f64 = 1.96;
    const CAUCHY_REACH: f64 = 12.71;

    if (reach - NORMAL_REACH).abs() < 1e-4 {
        return f64::INFINITY;
    }
    if !(NORMAL_REACH..CAUCHY_REACH).contains(&reach) {
        return f64::NAN;
    }

    let mut low = 0.0;
    let mut high = 1.0;
    for _ in 0..30 {
        let middle = (low + high) / 2.0;
        if two_sided_p(reach, 1.0 / middle) < 0.05 { low = middle } else { high = middle }
    }

    2.0 / (low + high)
}
