//! Refusals of data that no model could make sense of.

use super::Fit;
use crate::error::{Error, Result};
use crate::network::Network;
use crate::numeric::describe::{centred_squares, dot};

/// Variances of variances multiply four values together, which must stay within a float's range.
pub fn require_moderate(name: &str, values: &[f64]) -> Result<()> {
    let size = values.iter().fold(0.0, |size, value| if value.abs() > size { value.abs() } else { size });
    if size == 0.0 || (1e-60..1e60).contains(&size) {
        return Ok(());
    }
    Err(Error::unfit(format!("`{name}` has values of size {size:.0e}, too extreme to compute with"))
        .hint("change its units")
        .about("formula"))
}

pub fn is_constant(values: &[f64]) -> bool {
    values.iter().all(|&value| value == values[0])
}

pub fn require_response(name: &str, values: &[f64]) -> Result<()> {
    if values.len() > 1 && is_constant(values) {
        return Err(Error::unfit(format!("the response `{name}` is constant")).about("formula"));
    }
    require_moderate(name, values)
}

/// `squares` is what a fit leaves of the response.
pub fn require_noise(squares: f64, response: &[f64]) -> Result<()> {
    if squares > 1e-20 * centred_squares(response) + 1e-28 * dot(response, response) {
        return Ok(());
    }
    Err(Error::unfit("the model fits the response exactly, so the likelihood has no maximum")
        .hint("check that no covariate is a copy of it")
        .about("formula"))
}

pub fn require_edges(network: &Network) -> Result<()> {
    if network.parts().2.iter().all(|&weight| weight == 0.0) {
        return Err(Error::unfit("the network has no edges, so influence cannot be estimated"));
    }
    Ok(())
}

/// A covariate can take the name that a model has for a term of its own.
pub fn require_distinct_terms(fit: &Fit) -> Result<()> {
    let mut names = foldhash::HashSet::default();
    let Some(term) = fit.terms.iter().find(|term| !names.insert(&term.name)) else { return Ok(()) };
    let name = term.name.split('[').next().unwrap_or_default();
    Err(Error::setting(
        "formula",
        format_args!("has a covariate `{name}`, which is the name of another term"),
    )
    .hint(format!("write it as `I({name})`")))
}
