//! The model with groups: its mixture, its groups and their uncertainty.

use super::equation::Equation;
use super::mixture::Mixture;
use super::problem::Problem;
use super::regressors::Regressors;
use super::search::{Found, find_groups};
use super::std_errors::{Uncertainty, uncertainties};
use crate::error::Result;
use crate::models::grouped_nar::dynamics::Dynamics;
use crate::numeric::random::Stream;

pub struct GroupedFit {
    pub found: Found,
    /// For each group.
    pub uncertainties: Vec<Uncertainty>,
    /// For each group, whether its series are fitted exactly.
    pub has_collapsed: Vec<bool>,
}

pub fn fit(problem: &Problem<'_>, rng: &mut Stream) -> Result<GroupedFit> {
    let regressors = Regressors::new(&problem.moments, &problem.design, problem.series.lags)?;
    let mixture = Mixture { equations: vec![Equation::new(regressors)?], harden: problem.settings.harden };

    let found = find_groups(problem, &mixture, rng)?;
    let uncertainties = uncertainties(problem, &mixture, &found.grouping)?;
    let has_collapsed = found.grouping.groups.iter().map(|group| mixture.has_collapsed(group)).collect();
    Ok(GroupedFit { found, uncertainties, has_collapsed })
}

impl GroupedFit {
    /// Each node takes the coefficients of its most likely group.
    pub fn dynamics(&self, problem: &Problem<'_>) -> Dynamics {
        let grouping = &self.found.grouping;
        let at_nodes = |coefficient: usize| {
            let of_group =
                move |&label: &usize| grouping.groups[label].autoregression().coefficients[coefficient];
            grouping.labels.iter().map(of_group)
        };

        let covariates = problem.design.names.len();
        let mut baseline = vec![0.0; problem.series.nodes];
        for covariate in 0..covariates {
            let effects = at_nodes(covariate).zip(problem.design.matrix.col_as_slice(covariate));
            for (sum, (coefficient, x)) in baseline.iter_mut().zip(effects) {
                *sum += coefficient * x;
            }
        }

        let lags = problem.series.lags;
        let slopes = (0..lags.count()).map(|lag| at_nodes(covariates + lag).collect()).collect();
        Dynamics { lags, baseline, slopes }
    }
}
