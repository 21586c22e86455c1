//! An estimate as terms, stats, values per node, and what a reader should be shown.

mod descriptive;
mod figures;
mod findings;
mod notes;
mod per_node;
mod self_checks;
mod terms;
mod warnings;

use super::estimate::Estimate;
use super::estimate::coefficients::Coefficients;
use super::estimate::per_node::Likelihood;
use super::estimate::problem::Problem;
use super::estimate::search::{Found, Trial};
use crate::data::Table;
use crate::error::Result;
use crate::models::Fit;

pub fn present(problem: &Problem<'_>, estimate: &Estimate) -> Result<Fit> {
    let mut fit = Fit {
        terms: terms::terms(problem, &estimate.coefficients),
        // A simulation's scores read these.
        per_node: per_node::table(problem, estimate),
        ..Fit::default()
    };
    add_stats(&mut fit, problem, estimate);
    warnings::add(&mut fit, problem, estimate);
    let grouped = estimate.coefficients.grouped();
    if let Some(grouped) = grouped {
        let noise = estimate.details.as_ref().map(|details| &details.shared_noise);
        self_checks::add(&mut fit, problem, grouped, noise);
    }

    let Some(details) = &estimate.details else { return Ok(fit) };
    fit.notes = notes::notes(problem, estimate);
    findings::add(&mut fit, problem, estimate);

    let found = grouped.map(|grouped| &grouped.found);
    if let Some(found) = found {
        add_bic_table(&mut fit, &found.tried);
        figures::add(&mut fit, problem, found, &details.group_means)?;
    }
    if let Some(comparison) = &details.autocovariances {
        descriptive::add_autocovariances(&mut fit, comparison, problem.series.lags.network > 0);
    }
    if let Some(means) = &details.panel_means {
        descriptive::add_figures(&mut fit, problem, means, found);
    }
    Ok(fit)
}

fn add_stats(fit: &mut Fit, problem: &Problem<'_>, estimate: &Estimate) {
    fit.set_stat("n", problem.series.nodes as f64);
    fit.set_stat("periods", problem.fitted as f64);
    fit.set_stat("transitions", problem.moments.transitions());

    match &estimate.coefficients {
        Coefficients::ByGroup(grouped) => add_group_stats(fit, &grouped.found),
        Coefficients::ByNode(fits) => {
            if let Likelihood::Finite { log_lik, bic } = fits.likelihood {
                fit.set_stat("log_lik", log_lik);
                fit.set_stat("bic", bic);
            }
        }
    }
    fit.set_stat("persistence", estimate.dynamics.persistence());

    if let Some(holdout) = &estimate.holdout {
        fit.set_stat("holdout_rmse", holdout.rmse);
        fit.set_stat("holdout_values", holdout.values as f64);
    }
    if let Some(coverage) = estimate.forecast_coverage {
        fit.set_stat("forecast_coverage", coverage);
    }
    if let Some(details) = &estimate.details {
        fit.set_stat("residual_correlation", details.shared_noise.correlation);
        if let Some(radius) = details.long_run.spectral_radius {
            fit.set_stat("spectral_radius", radius);
        }
    }
}

fn add_group_stats(fit: &mut Fit, found: &Found) {
    fit.set_stat("groups", found.names.len() as f64);
    fit.set_stat("log_lik", found.grouping.log_lik);
    fit.set_stat("bic", found.bic);

    if let Some(certainty) = found.grouping.certainty() {
        fit.set_stat("certainty", certainty);
    }
    if let Some(convergence) = found.convergence {
        fit.set_stat("iterations", convergence.iterations as f64);
        fit.set_stat("starts_at_best", convergence.starts_at_best as f64);
    }
}

fn add_bic_table(fit: &mut Fit, tried: &[Trial]) {
    if tried.is_empty() {
        return;
    }
    let column = |value: fn(&Trial) -> f64| tried.iter().map(value).collect::<Vec<f64>>();
    let table = Table::default()
        .with("groups", column(|trial| trial.groups as f64))
        .with("log_lik", column(|trial| trial.log_lik))
        .with("bic", column(|trial| trial.bic));
    fit.add_detail("bic", "The BIC of each number of groups tried. The lowest is chosen.", table);
}
