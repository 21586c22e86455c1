//! The model with groups: its mixture, its groups and their uncertainty.

use super::checks::Checks;
use super::equation::Equation;
use super::first_period::FirstPeriod;
use super::mixture::Mixture;
use super::moments::Moments;
use super::node_effects::HalfPanels;
use super::problem::Problem;
use super::regressors::Regressors;
use super::search::{Found, find_groups};
use super::std_errors::{Uncertainty, infer};
use crate::error::Result;
use crate::models::grouped_nar::dynamics::Dynamics;
use crate::numeric::random::Stream;

pub struct GroupedFit {
    pub found: Found,
    /// For each group.
    pub uncertainties: Vec<Uncertainty>,
    /// For each group, whether its series are fitted exactly.
    pub has_collapsed: Vec<bool>,
    pub checks: Checks,
}

pub fn fit(problem: &Problem<'_>, rng: &mut Stream) -> Result<GroupedFit> {
    let settings = problem.settings;
    let half_panels = settings.node_effects.then(|| HalfPanels::new(problem)).transpose()?;
    let within = settings.node_effects.then(|| Moments::clone(&problem.moments).about_node_means());
    let first_period = settings.models_first_period().then(|| FirstPeriod::new(problem)).transpose()?;

    let moments = within.as_ref().unwrap_or(&problem.moments);
    let mut equations = vec![Equation::new(Regressors::new(moments, &problem.design, problem.series.lags)?)?];
    if let Some(first_period) = &first_period {
        equations.push(first_period.equation(problem)?);
    }
    let mixture = Mixture { equations, harden: settings.harden };

    let mut found = find_groups(problem, &mixture, rng)?;
    let has_collapsed = found.grouping.groups.iter().map(|group| mixture.has_collapsed(group)).collect();

    let mut uncertainties = Vec::new();
    let inferences = infer(problem, &mixture, &found.grouping, half_panels.as_ref())?;
    for (group, inference) in found.grouping.groups.iter_mut().zip(inferences) {
        if let Some(corrected) = inference.corrected {
            group.regressions[0] = corrected;
        }
        uncertainties.push(inference.uncertainty);
    }

    let checks = Checks::new(problem, &mixture, &found.grouping, &uncertainties)?;
    Ok(GroupedFit { found, uncertainties, has_collapsed, checks })
}

impl GroupedFit {
    /// Each node takes the coefficients of the group that `labels` give it.
    pub fn dynamics(&self, problem: &Problem<'_>, labels: &[usize]) -> Dynamics {
        let groups = &self.found.grouping.groups;
        let coefficients: Vec<&[f64]> =
            groups.iter().map(|group| &group.autoregression().coefficients[..]).collect();

        let baseline = labels
            .iter()
            .enumerate()
            .map(|(node, &label)| problem.baseline(node, coefficients[label]))
            .collect();

        let lags = problem.series.lags;
        let first_lag = problem.design.names.len();
        let slopes_at =
            |lag: usize| labels.iter().map(|&label| coefficients[label][first_lag + lag]).collect();
        Dynamics { lags, baseline, slopes: (0..lags.count()).map(slopes_at).collect() }
    }

    /// Each node's, in the group that `labels` give it.
    pub fn noise_variances(&self, labels: &[usize]) -> Vec<f64> {
        let groups = &self.found.grouping.groups;
        labels.iter().map(|&label| groups[label].autoregression().variance).collect()
    }
}
