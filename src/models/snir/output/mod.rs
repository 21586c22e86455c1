//! An estimate as terms, stats, values per node, and what a reader should be shown.

mod findings;
mod per_node;
mod searches;
mod terms;
mod warnings;

pub use terms::term_name;

use super::estimate::Estimate;
use super::settings::{Select, Snir, StdErrors};
use crate::data::{Dataset, Table};
use crate::models::Fit;
use crate::models::degree::{Adjust, describe_adjustment};
use crate::models::plot::{Figure, Mark, Plot};
use crate::text::count;

pub fn present(settings: &Snir, data: &Dataset, estimate: &Estimate, detailed: bool) -> Fit {
    let mut fit = Fit { terms: terms::terms(settings, data, estimate), ..Fit::default() };
    add_stats(&mut fit, estimate);
    warnings::add(&mut fit, settings, data, estimate);

    if detailed {
        add_notes(&mut fit, settings, estimate);
        searches::add_details(&mut fit, data, &estimate.selection);
        fit.per_node = per_node::table(estimate);
        findings::add(&mut fit, settings, data, estimate);
        fit.add_figure("residuals", residual_figure(estimate));
    }
    fit
}

fn add_stats(fit: &mut Fit, estimate: &Estimate) {
    let goodness = &estimate.goodness;
    fit.set_stat("n", estimate.observed.len() as f64);
    fit.set_stat("selected", estimate.selection.nodes().len() as f64);
    fit.set_stat("sigma2", goodness.sigma2);
    fit.set_stat("r_squared", goodness.r_squared.unwrap_or(f64::NAN));
    fit.set_stat("adj_r_squared", goodness.adj_r_squared.unwrap_or(f64::NAN));
    fit.set_stat("uncentred_r_squared", goodness.uncentred_r_squared);
    fit.set_stat("log_lik", goodness.log_lik);

    searches::add_stats(fit, &estimate.selection);
    if let Some(removal) = &estimate.removal {
        fit.set_stat("response_lost", removal.response_lost.unwrap_or(f64::NAN));
        fit.set_stat("followers_lost", removal.followers_lost);
    }
}

fn add_notes(fit: &mut Fit, settings: &Snir, estimate: &Estimate) {
    fit.notes.push("Weights are used as given, without standardisation.".to_owned());

    let errors = match settings.std_errors {
        StdErrors::Classical => "Standard errors",
        StdErrors::Robust => "Robust standard errors",
    };
    fit.notes.push(if settings.has_selective_intervals() {
        format!(
            "{errors} take the selected nodes as given. The influences' intervals and p-values allow for the \
             search (Benjamini and Yekutieli, 2005)."
        )
    } else {
        format!("{errors}, intervals and p-values take the selected nodes as given.")
    });

    if settings.adjust == Adjust::Degree {
        fit.notes.push(describe_adjustment(estimate.degree_columns));
    }
    if settings.selection == Select::Permutation {
        fit.notes.push(format!(
            "The search stops at a threshold from {} within strata of out-degree. It \
             assumes that the nodes' noise is independent: a shock that a community shares can pass for influence.",
            count(settings.permutation_count(), "permutation")
        ));
    }

    if estimate.profile.is_some() {
        let note = "The covariates were regressed out first, so their terms ignore the network and have \
                    classical errors.";
        fit.notes.push(note.to_owned());
    }
}

fn residual_figure(estimate: &Estimate) -> Figure {
    let table = Table::default().with("residual", estimate.residuals.clone());
    let plot = Plot::new(Mark::Qq).y("residual", "Residual");
    Figure::new("The residuals against the normal distribution.", plot, table)
}
