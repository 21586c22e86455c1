//! Finding the groups and their coefficients, and what the fitted process predicts.

pub mod autocovariances;
pub mod checks;
pub mod coefficients;
pub mod descriptive;
pub mod em;
pub mod equation;
mod first_period;
pub mod forecasts;
pub mod grouped;
mod information;
mod kernels;
pub mod long_run;
pub mod mixture;
pub mod moments;
pub mod node_effects;
pub mod per_node;
pub mod problem;
pub mod regressors;
pub mod residuals;
pub mod search;
pub mod std_errors;
mod two_step;
mod weighted_fit;

use super::dynamics::{Dynamics, Recursion};
use crate::error::Result;
use crate::models::Context;
use crate::numeric::random::Stream;
use autocovariances::Comparison;
use coefficients::Coefficients;
use descriptive::{GroupMean, PanelMeans};
use forecasts::{Forecast, Forecaster};
use long_run::LongRun;
use problem::Problem;
use residuals::{Holdout, SharedNoise};

pub struct Estimate {
    pub coefficients: Coefficients,
    /// Each node with its own coefficients, or those of its most likely group.
    pub dynamics: Dynamics,
    pub holdout: Option<Holdout>,
    /// With both `holdout` and `forecast`: the share of held-out values in their forecast intervals.
    pub forecast_coverage: Option<f64>,
    /// Only in a detailed fit.
    pub details: Option<Details>,
}

/// What takes further passes over the panel, and so is left out of a simulation.
pub struct Details {
    pub shared_noise: SharedNoise,
    pub long_run: LongRun,
    /// For each period past the last.
    pub forecasts: Vec<Forecast>,
    /// If they were asked for, and the process is stationary.
    pub autocovariances: Option<Comparison>,
    pub group_means: Vec<GroupMean>,
    /// With `describe`.
    pub panel_means: Option<PanelMeans>,
}

pub fn estimate(problem: &Problem<'_>, context: &mut Context<'_>) -> Result<Estimate> {
    let (coefficients, dynamics) = if problem.settings.is_per_node() {
        let (fits, dynamics) = per_node::fit(problem)?;
        (Coefficients::ByNode(fits), dynamics)
    } else {
        let fit = grouped::fit(problem, &mut context.rng)?;
        let dynamics = fit.dynamics(problem, &fit.found.grouping.labels);
        (Coefficients::ByGroup(Box::new(fit)), dynamics)
    };

    let mut holdout = None;
    let mut forecast_coverage = None;
    let mut details = None;
    if problem.held_out() > 0 || context.detailed {
        let recursion = dynamics.recursion(&problem.series.weights)?;
        holdout = Holdout::new(problem, &recursion)?;

        if problem.held_out() > 0 && problem.settings.forecast > 0 {
            let noise_correlation = SharedNoise::new(problem, &recursion).evident_correlation();
            let forecaster =
                Forecaster { problem, coefficients: &coefficients, recursion: &recursion, noise_correlation };
            forecast_coverage = Some(forecaster.holdout_coverage(&mut context.rng)?);
        }
        if context.detailed {
            details = Some(Details::new(problem, &coefficients, &recursion, &mut context.rng)?);
        }
    }
    Ok(Estimate { coefficients, dynamics, holdout, forecast_coverage, details })
}

impl Details {
    fn new(
        problem: &Problem<'_>,
        coefficients: &Coefficients,
        recursion: &Recursion<'_>,
        rng: &mut Stream,
    ) -> Result<Self> {
        let Problem { settings, series, .. } = problem;
        let shared_noise = SharedNoise::new(problem, recursion);
        let long_run =
            LongRun::new(recursion, &forecasts::history_before(problem, recursion, series.periods()));

        let noise_correlation = shared_noise.evident_correlation();
        let forecaster = Forecaster { problem, coefficients, recursion, noise_correlation };
        let forecasts = forecaster.forecasts(series.periods(), settings.forecast, rng)?;

        let autocovariances = match settings.autocovariances {
            Some(longest_lag) if long_run.means.is_some() => {
                Some(Comparison::new(problem, recursion, &coefficients.noise_variances(), longest_lag)?)
            }
            _ => None,
        };

        let group_means =
            coefficients.grouped().map(|fit| descriptive::group_means(series, &fit.found.grouping));
        Ok(Self {
            shared_noise,
            long_run,
            forecasts,
            autocovariances,
            group_means: group_means.unwrap_or_default(),
            panel_means: settings.describe.then(|| PanelMeans::new(series)),
        })
    }
}
