//! The influences and the covariates' coefficients as terms.

use crate::data::Dataset;
use crate::models::Term;
use crate::models::snir::estimate::Estimate;
use crate::models::snir::estimate::refit::{Refit, StdError};
use crate::models::snir::settings::Snir;
use crate::numeric::distributions::t_quantile;

pub fn term_name(data: &Dataset, node: usize) -> String {
    format!("rho[{}]", data.id(node))
}

/// Period by period, and last the covariates that were regressed out first.
pub fn terms(settings: &Snir, data: &Dataset, estimate: &Estimate) -> Vec<Term> {
    let mut terms = Vec::new();
    for (period, refit) in estimate.refits.iter().enumerate() {
        let suffix = if estimate.refits.len() == 1 { String::new() } else { format!("[{}]", period + 1) };
        let share_selected =
            estimate.selection.share_selected(period).filter(|_| settings.has_selective_intervals());
        for mut term in refit_terms(data, refit, share_selected) {
            term.name.push_str(&suffix);
            terms.push(term);
        }
    }

    if let Some(profile) = &estimate.profile {
        for (at, name) in profile.names.iter().enumerate() {
            terms.push(student(name.clone(), profile.coefficients[at], profile.errors[at]));
        }
    }
    terms
}

/// The influences, and then the covariates. `share_selected` is given if intervals allow for the search.
fn refit_terms(data: &Dataset, refit: &Refit, share_selected: Option<f64>) -> Vec<Term> {
    let mut terms = Vec::new();
    for (place, &node) in refit.nodes.iter().enumerate() {
        let at = refit.names.len() + place;
        let term = student(term_name(data, node), refit.coefficients[at], refit.errors[at]);
        terms.push(match share_selected {
            Some(share) => allowing_for_selection(term, refit.errors[at].degrees, share),
            None => term,
        });
    }
    for &node in &refit.unidentified {
        terms.push(Term::point(term_name(data, node), f64::NAN));
    }
    for (at, name) in refit.names.iter().enumerate() {
        terms.push(student(name.clone(), refit.coefficients[at], refit.errors[at]));
    }
    terms
}

fn student(name: String, estimate: f64, error: StdError) -> Term {
    Term::student(name, estimate, error.value, error.degrees)
}

/// At the level 1 - 0.05 x selected / candidates, about 5% of the selected nodes' intervals miss
/// (Benjamini and Yekutieli, 2005). The p-value is scaled to agree with the interval.
fn allowing_for_selection(term: Term, degrees: f64, share_selected: f64) -> Term {
    let half_width = t_quantile(1.0 - 0.025 * share_selected, degrees) * term.std_error;
    Term {
        conf_low: term.estimate - half_width,
        conf_high: term.estimate + half_width,
        p_value: (term.p_value / share_selected).clamp(0.0, 1.0),
        ..term
    }
}
