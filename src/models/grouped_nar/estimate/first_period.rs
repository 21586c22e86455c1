//! The first period as evidence of a node's group.
//!
//! A process that has been running for a while starts the panel near its own long-run level, which
//! differs between groups. Conditioning on that value as if it were unrelated to the group biases short
//! panels, so each group also regresses it on the covariates and the followees' mean in the same period.

use super::equation::Equation;
use super::mixture::{Grouping, Mixture};
use super::moments::Moments;
use super::problem::Problem;
use super::regressors::Regressors;
use super::std_errors::Uncertainty;
use crate::error::{Error, Result, require};
use crate::models::grouped_nar::lags::Lags;

/// With this many transitions the first values add little to what is known of the groups, and go unchecked.
const LONG_PANEL: usize = 40;
/// Enough of EM to show where the estimates are heading.
const CHECK_ITERATIONS: usize = 10;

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

/// The slope that would move by the most standard errors, and by more than one, were the first period modelled.
pub struct FirstPeriodShift {
    pub group: usize,
    /// Its place among the lags.
    pub lag: usize,
    pub given: f64,
    pub modelled: f64,
}

impl FirstPeriodShift {
    /// Goes on from EM's groups with the first period modelled. `None` also if it cannot be, or already is.
    pub fn find(problem: &Problem<'_>, grouping: &Grouping, uncertainties: &[Uncertainty]) -> Option<Self> {
        if problem.settings.models_first_period() || problem.explained.len() >= LONG_PANEL {
            return None;
        }
        let mut membership = grouping.membership.clone()?;
        let first_period = FirstPeriod::new(problem).ok()?;
        let regressors = Regressors::new(&problem.moments, &problem.design, problem.series.lags).ok()?;
        let equations = vec![Equation::new(regressors).ok()?, first_period.equation(problem).ok()?];
        let mixture = Mixture { equations, harden: false };

        let mut groups = vec![mixture.pooled(); membership.len()];
        for _ in 0..CHECK_ITERATIONS {
            for (group, weights) in groups.iter_mut().zip(&membership) {
                mixture.m_step(group, weights);
            }
            mixture.e_step(&groups, &mut membership);
        }

        let mut worst = None;
        let mut largest_move = 1.0;
        for (group, uncertainty) in uncertainties.iter().enumerate() {
            for lag in 0..problem.series.lags.count() {
                let place = problem.design.names.len() + lag;
                let given = grouping.groups[group].autoregression().coefficients[place];
                let modelled = groups[group].autoregression().coefficients[place];

                let moved = (modelled - given).abs() / uncertainty.variances[place].sqrt();
                if moved > largest_move {
                    largest_move = moved;
                    worst = Some(Self { group, lag, given, modelled });
                }
            }
        }
        worst
    }
}
