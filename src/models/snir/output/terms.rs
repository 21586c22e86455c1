//! The influences and the covariates' coefficients as terms.

use crate::data::Dataset;
use crate::models::Term;
use crate::models::snir::estimate::Estimate;
use crate::models::snir::estimate::refit::{Refit, StdError};

pub fn term_name(data: &Dataset, node: usize) -> String {
    format!("rho[{}]", data.id(node))
}

/// Period by period, and last the covariates that were regressed out first.
pub fn terms(data: &Dataset, estimate: &Estimate) -> Vec<Term> {
    let mut terms = Vec::new();
    for (period, refit) in estimate.refits.iter().enumerate() {
        let suffix = if estimate.refits.len() == 1 { String::new() } else { format!("[{}]", period + 1) };
        for mut term in refit_terms(data, refit) {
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

/// The influences, and then the covariates.
fn refit_terms(data: &Dataset, refit: &Refit) -> Vec<Term> {
    let mut terms = Vec::new();
    for (place, &node) in refit.nodes.iter().enumerate() {
        let at = refit.names.len() + place;
        terms.push(student(term_name(data, node), refit.coefficients[at], refit.errors[at]));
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
