//! The true value of each term of a simulated autoregression.

use std::sync::Arc;

use super::multipliers::Multipliers;
use super::settings::Standardise;
use super::weights::{ScaledWeights, Weights};
use crate::data::Dataset;
use crate::error::Error;
use crate::formula::INTERCEPT;
use crate::models::{Fit, Truth};
use crate::numeric::log_det::Method;

pub struct TrueModel {
    pub rho: f64,
    pub intercept: f64,
    pub variance: f64,
    pub covariates: Vec<TrueCovariate>,
    pub standardise: Standardise,
}

pub struct TrueCovariate {
    pub name: String,
    pub coefficient: f64,
    pub lag_coefficient: f64,
}

impl Truth for TrueModel {
    fn score(&self, data: &Dataset, fit: &mut Fit) {
        let mut truths = vec![
            ("rho".to_owned(), self.rho),
            (INTERCEPT.to_owned(), self.intercept),
            ("sigma2".to_owned(), self.variance),
        ];

        let has_impacts = fit.terms.iter().any(|term| term.name.ends_with(']'));
        let multipliers = if has_impacts { self.multipliers(data) } else { None };
        for TrueCovariate { name, coefficient, lag_coefficient } in &self.covariates {
            truths.push((name.clone(), *coefficient));
            truths.push((format!("lag[{name}]"), *lag_coefficient));

            let Some(multipliers) = &multipliers else { continue };
            for impact in multipliers.impacts(*coefficient, *lag_coefficient) {
                truths.push((format!("{}[{name}]", impact.kind), impact.value));
            }
        }

        fit.set_truths(&truths);
    }
}

impl TrueModel {
    /// Computed once for all models of a replicate. The process has already prepared the weights, so a
    /// lack of memory has been refused there.
    fn multipliers(&self, data: &Dataset) -> Option<Arc<Multipliers>> {
        let compute = || {
            let engine = Weights::shared(data, self.standardise, Method::Auto)?.engine.unbiased();
            let scaled = ScaledWeights::new(self.rho, data.nodes());

            let evaluation = engine.evaluate(scaled.scales());
            let multipliers = evaluation.and_then(|at| Multipliers::new(&engine, &scaled, &at, 0.0));
            multipliers.ok_or_else(|| Error::unfit("the true impacts are out of reach"))
        };
        data.shared.get("truth", compute).ok()
    }
}
