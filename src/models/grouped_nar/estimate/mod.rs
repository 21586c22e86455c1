//! Finding the groups and their coefficients, and what the fitted process predicts.

pub mod em;
pub mod equation;
pub mod forecasts;
pub mod group_means;
pub mod grouped;
mod information;
mod kernels;
pub mod long_run;
pub mod mixture;
pub mod moments;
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
use group_means::GroupMean;
use grouped::GroupedFit;
use long_run::LongRun;
use per_node::NodeFits;
use problem::Problem;
use residuals::{Holdout, SharedNoise};

pub struct Estimate {
    pub coefficients: Coefficients,
    /// Each node with its own coefficients, or those of its most likely group.
    pub dynamics: Dynamics,
    pub holdout: Option<Holdout>,
    /// Only in a detailed fit.
    pub details: Option<Details>,
}

pub enum Coefficients {
    ByGroup(Box<GroupedFit>),
    ByNode(NodeFits),
}

/// What takes further passes over the panel, and so is left out of a simulation.
pub struct Details {
    pub shared_noise: SharedNoise,
    pub long_run: LongRun,
    /// For each period ahead, each node's mean.
    pub forecasts: Vec<Vec<f64>>,
    pub group_means: Vec<GroupMean>,
}

pub fn estimate(problem: &Problem<'_>, context: &mut Context<'_>) -> Result<Estimate> {
    let (coefficients, dynamics) = if problem.settings.is_per_node() {
        let (fits, dynamics) = per_node::fit(problem)?;
        (Coefficients::ByNode(fits), dynamics)
    } else {
        let fit = grouped::fit(problem, &mut context.rng)?;
        let dynamics = fit.dynamics(problem);
        (Coefficients::ByGroup(Box::new(fit)), dynamics)
    };

    let mut holdout = None;
    let mut details = None;
    if problem.held_out() > 0 || context.detailed {
        let recursion = dynamics.recursion(&problem.series.weights)?;
        holdout = Holdout::new(problem, &recursion)?;
        if context.detailed {
            details = Some(Details::new(problem, &coefficients, &recursion)?);
        }
    }
    Ok(Estimate { coefficients, dynamics, holdout, details })
}

impl Details {
    fn new(problem: &Problem<'_>, coefficients: &Coefficients, recursion: &Recursion<'_>) -> Result<Self> {
        let history = forecasts::latest_history(problem, recursion);
        let group_means = match coefficients {
            Coefficients::ByGroup(fit) => group_means::over_time(&problem.series, &fit.found.grouping),
            Coefficients::ByNode(_) => Vec::new(),
        };

        Ok(Self {
            shared_noise: SharedNoise::new(problem, recursion),
            long_run: LongRun::new(recursion, &history),
            forecasts: forecasts::means(recursion, &history, problem.settings.forecast)?,
            group_means,
        })
    }
}
