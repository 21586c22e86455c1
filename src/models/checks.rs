//! Refusals of data that no model could make sense of.

use super::Fit;
use crate::error::{Error, Result};
use crate::network::Network;
use crate::numeric::describe::{centred_squares, dot};

/// Variances of variances multiply four values together, which must stay within a float's range.
pub fn require_moderate(name: &str, values: &[f64]) -> Result<()> {
    let size = values.iter().map(|value| value.abs()).max_by(f64::total_cmp).unwrap_or(0.0);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_response_must_vary_and_be_numbers_of_moderate_size() {
        assert!(require_response("y", &[1e-70, -3.0]).is_ok());
        for values in [[2.0, 2.0], [1.0, -1e70], [0.0, 1e-70], [1.0, f64::NAN], [-f64::NAN, 1.0]] {
            assert!(require_response("y", &values).is_err(), "{values:?}");
        }
    }
}
