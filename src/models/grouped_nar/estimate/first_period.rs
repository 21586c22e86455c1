//! The first period as evidence of a node's group.
//!
//! A process that has been running for a while starts the panel near its own long-run level, which
//! differs between groups. Conditioning on that value as if it were unrelated to the group biases short
//! panels, so each group also regresses it on the covariates and the followees' mean in the same period.

use super::equation::Equation;
use super::moments::Moments;
use super::problem::Problem;
use super::regressors::Regressors;
use crate::error::{Error, Result, require};
use crate::models::grouped_nar::lags::Lags;

/// The first period as one transition of each node.
pub struct FirstPeriod {
    moments: Moments,
    /// The followees' mean takes the place of a network lag.
    lags: Lags,
}

impl FirstPeriod {
    pub fn new(problem: &Problem<'_>) -> Result<Self> {
        require(problem.design.intercept, "first_period", "can be modelled only with an intercept")?;
        let series = &problem.series;
        let lags = Lags { network: series.lags.network.min(1), momentum: 0 };

        let mut moments = Moments::zeros(series.nodes, lags.count() + 1);
        for (node, &value) in series.at(0).iter().enumerate() {
            let followed = series.followed(node, 0);
            if value.is_nan() || followed.is_nan() {
                continue;
            }
            moments.counts[node] = 1.0;
            moments.means[lags.count()][node] = value;
            if lags.network > 0 {
                moments.means[0][node] = followed;
            }
        }
        Ok(Self { moments, lags })
    }

    pub fn equation<'a>(&'a self, problem: &'a Problem<'_>) -> Result<Equation<'a>> {
        let says_nothing = || {
            let period = &problem.series.labels[0];
            Error::unfit(format!("the values of period {period} vary too little to be modelled"))
                .hint("start `periods` later, or leave `first_period` out")
        };
        if self.moments.transitions() == 0.0 {
            return Err(says_nothing());
        }
        let regressors = Regressors::new(&self.moments, &problem.design, self.lags)?;
        Equation::new(regressors).map_err(|_| says_nothing())
    }
}
