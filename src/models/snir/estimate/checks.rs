//! Whether the residuals follow the nodes' degrees.

use super::refit::Refit;
use crate::error::Result;
use crate::models::degree::Degrees;
use crate::models::degree_checks::{Checked, DegreeChecks};
use crate::network::Network;

pub fn degrees_of_rows(network: &Network, rows: &[usize]) -> Degrees {
    let at_rows = |degrees: Vec<f64>| rows.iter().map(|&node| degrees[node]).collect::<Vec<f64>>();
    Degrees::new(&at_rows(network.out_degrees()), &at_rows(network.in_degrees()))
}

/// Of each kind, the first finding in any period. The selected nodes' columns are not projected out of
/// the degrees, which saves forming them and makes the test of the mean a little conservative.
pub fn degree_checks(network: &Network, refits: &[Refit]) -> Result<DegreeChecks> {
    let mut findings: Option<DegreeChecks> = None;
    for refit in refits {
        let checked = Checked {
            residuals: &refit.residuals,
            x: &refit.design.covariates,
            least_squares: &refit.design.covariate_factor()?,
            influence: None,
        };
        let mut checks = DegreeChecks::run(&degrees_of_rows(network, &refit.design.rows), &checked);

        if let Some(earlier) = findings {
            let variance = earlier.variance.or(checks.variance);
            if earlier.mean.is_some() || earlier.origin.is_some() {
                checks = earlier;
            }
            checks.variance = variance;
        }
        findings = Some(checks);
    }
    Ok(findings.unwrap_or_default())
}
