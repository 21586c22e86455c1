//! The true value of each term of a simulated autoregression.

use std::sync::Arc;

use super::multipliers::Multipliers;
use super::weights::{ScaledWeights, Weights};
use crate::data::Dataset;
use crate::error::Error;
use crate::formula::INTERCEPT;
use crate::models::{Fit, Truth};

pub struct TrueModel {
    pub rho: f64,
    pub intercept: f64,
    /// Absent if the errors were given, so that their law is unknown.
    pub variance: Option<f64>,
    pub covariates: Vec<TrueCovariate>,
    pub weights: Arc<Weights>,
}

pub struct TrueCovariate {
    pub name: String,
    pub coefficient: f64,
    pub lag_coefficient: f64,
}

impl Truth for TrueModel {
    fn score(&self, data: &Dataset, fit: &mut Fit) {
        let mut truths = vec![("rho".to_owned(), self.rho), (INTERCEPT.to_owned(), self.intercept)];
        if let Some(variance) = self.variance {
            truths.push(("sigma2".to_owned(), variance));
            truths.push(("lambda".to_owned(), 0.0));
        }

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
    /// Computed once for all models of a replicate.
    fn multipliers(&self, data: &Dataset) -> Option<Arc<Multipliers>> {
        let compute = || {
            let engine = self.weights.engine.unbiased();
            let scaled = ScaledWeights::new(self.rho, self.weights.matrix().size());

            let evaluation = engine.evaluate(scaled.scales());
            let multipliers = evaluation.and_then(|at| Multipliers::new(&engine, &scaled, &at, 0.0));
            multipliers.ok_or_else(|| Error::unfit("the true impacts are out of reach"))
        };
        data.shared.get("truth", compute).ok()
    }
}
