//! Each covariate's impacts, with standard errors by the delta method.

use super::solution::{Inference, Solution};
use crate::models::sar::design::Covariate;

pub struct EstimatedImpact {
    /// `direct`, `indirect` or `total`.
    pub kind: &'static str,
    pub covariate: String,
    pub value: f64,
    pub std_error: f64,
}

pub fn impacts(covariates: &[Covariate], solution: &Solution) -> Vec<EstimatedImpact> {
    let Some(Inference { covariance, multipliers }) = &solution.inference else { return Vec::new() };
    let coefficients = &solution.regression.coefficients;
    let coefficient = |column: Option<usize>| column.map_or(0.0, |column| coefficients[column]);

    let mut impacts = Vec::new();
    for covariate in covariates {
        let positions = [covariate.own, covariate.lag, Some(coefficients.len())];
        for impact in multipliers.impacts(coefficient(covariate.own), coefficient(covariate.lag)) {
            let slopes = positions.into_iter().zip(impact.gradient);
            let gradient: Vec<(usize, f64)> = slopes.filter_map(|(at, slope)| Some((at?, slope))).collect();

            let mut variance = 0.0;
            for &(k, by_k) in &gradient {
                for &(l, by_l) in &gradient {
                    variance += by_k * by_l * covariance[(k, l)];
                }
            }

            impacts.push(EstimatedImpact {
                kind: impact.kind,
                covariate: covariate.name.clone(),
                value: impact.value,
                std_error: f64::sqrt(variance),
            });
        }
    }
    impacts
}
