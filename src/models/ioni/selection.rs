//! Backward elimination, by BIC (section 2.4) and by p-value (section 3.2).

use std::sync::Arc;

use faer::Mat;
use schemars::JsonSchema;
use serde::Deserialize;

use super::estimate::Estimate;
use super::likelihood::Likelihood;
use super::newton::{Goal, maximise};
use super::problem::{Choice, Covariates, Problem};
use crate::numeric::distributions::two_sided_p;
use crate::numeric::log_det::{Accuracy, LogDet};

/// A fit with index arguments larger than this may be running away, and is no place to start from.
const TAME: f64 = 15.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Selection {
    #[default]
    None,
    /// Drops inward and outward attributes while that lowers BIC.
    Bic,
    /// Drops the covariate or attribute with the largest p-value, again and again.
    PValue,
    /// One and then the other, as in the paper's analysis.
    PValueThenBic,
}

impl Selection {
    pub fn uses_p_values(self) -> bool {
        matches!(self, Self::PValue | Self::PValueThenBic)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Until {
    /// Everything left is significant at 5%.
    #[default]
    AllSignificant,
    /// Something is significant at 5%: the paper's rule.
    AnySignificant,
}

/// A term that was dropped, and the BIC without it.
pub struct Step {
    pub dropped: String,
    /// NaN for a step by BIC.
    pub p_value: f64,
    pub bic: f64,
}

/// Intercepts are never dropped. A fit without standard errors loses the attribute that it misses least.
pub fn by_p_value(
    problem: &Problem,
    engine: &mut Arc<LogDet>,
    mut choice: Choice,
    until: Until,
    path: &mut Vec<Step>,
) -> Option<Estimate> {
    let mut dropped = None;
    loop {
        let estimate = LogDet::until_accurate(engine, |engine| {
            let estimate = Estimate::new(problem, engine, choice.clone(), None);
            let accuracy = estimate.as_ref().map_or(Accuracy::UNKNOWN, |estimate| estimate.accuracy);
            (estimate, accuracy)
        })?;
        let bic = problem.bic(&choice, estimate.log_lik);
        path.extend(dropped.map(|(dropped, p_value)| Step { dropped, p_value, bic }));
        let Some((at, p_value)) = weakest(problem, engine, &estimate, until) else { return Some(estimate) };
        dropped = Some((problem.term_names(&choice).swap_remove(at), p_value));
        match at.checked_sub(choice.covariates.len()) {
            None => choice.covariates.remove(at),
            Some(at) => choice.attributes.remove(at),
        };
    }
}

/// The position among the coefficients of the next to go, and its p-value.
fn weakest(problem: &Problem, engine: &LogDet, estimate: &Estimate, until: Until) -> Option<(usize, f64)> {
    let (choice, p) = (&estimate.choice, estimate.choice.covariates.len());
    let attributes = (0..choice.attributes.len()).filter(|&at| choice.attributes[at] != problem.inward);
    let p_values: Vec<(usize, f64)> = match &estimate.inference {
        Some(inference) => (usize::from(problem.x.intercept)..p)
            .chain(attributes.map(|at| p + at))
            .map(|at| (at, two_sided_p(estimate.values[at] / inference.std_errors[at], f64::INFINITY)))
            .collect(),
        None => {
            let search = Search { problem, covariates: &problem.covariates(choice), engine };
            let fits = attributes.filter_map(|at| {
                Some((at, search.fit(choice.keeping(|k| k != choice.attributes[at]), None)?.log_lik))
            });
            return fits.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, _)| (p + at, f64::NAN));
        }
    };
    let significant = p_values.iter().filter(|(_, p_value)| *p_value < 0.05).count();
    let done = significant == p_values.len() || (until == Until::AnySignificant && significant > 0);
    p_values.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| !done)
}

/// Drops the attribute that lowers BIC most, until none does.
///
/// Dropping an attribute from a smaller model cannot fit better than dropping it from a larger one.
/// So each earlier fit bounds a later one, and most refits can be skipped.
pub fn by_bic(
    problem: &Problem,
    engine: &LogDet,
    choice: Choice,
    keep_intercept: bool,
) -> Option<(Choice, Vec<Step>)> {
    let search = Search { problem, covariates: &problem.covariates(&choice), engine };
    let (mut current, mut path) = (search.fit(choice, None)?, Vec::new());
    let mut bounds = vec![f64::INFINITY; problem.names.len()];
    loop {
        let attributes = &current.choice.attributes;
        let mut order: Vec<usize> =
            (0..attributes.len()).filter(|&at| !keep_intercept || attributes[at] != problem.inward).collect();
        order.sort_by(|&a, &b| bounds[attributes[b]].total_cmp(&bounds[attributes[a]]));
        let (mut best, mut to_beat) = (None, current.log_lik - (problem.response.len() as f64).ln() / 2.0);
        for at in order {
            let attribute = attributes[at];
            if bounds[attribute] + 0.01 < to_beat {
                break;
            }
            let Some(smaller) = search.fit(current.choice.keeping(|k| k != attribute), current.without(at))
            else {
                continue;
            };
            bounds[attribute] = smaller.log_lik;
            if smaller.log_lik > to_beat {
                (to_beat, best) = (smaller.log_lik, Some((attribute, smaller)));
            }
        }
        let Some((attribute, smaller)) = best else { return Some((current.choice, path)) };
        let bic = problem.bic(&smaller.choice, smaller.log_lik);
        path.push(Step { dropped: problem.names[attribute].clone(), p_value: f64::NAN, bic });
        current = smaller;
    }
}

struct Search<'a> {
    problem: &'a Problem,
    covariates: &'a Covariates,
    engine: &'a LogDet,
}

struct Candidate {
    choice: Choice,
    log_lik: f64,
    /// The coefficients and the inverse curvature, if they are a sound place to start from.
    peak: Option<(Vec<f64>, Mat<f64>)>,
}

impl Search<'_> {
    fn fit(&self, choice: Choice, start: Option<Vec<f64>>) -> Option<Candidate> {
        let likelihood = Likelihood::new(self.problem, self.covariates, self.engine, &choice);
        let tame = |coefficients: &[f64]| likelihood.length(coefficients) < TAME;
        let start = start.filter(|start| tame(start)).unwrap_or_else(|| vec![0.0; likelihood.dimension()]);
        let maximum = maximise(&likelihood, start, Goal::Height)?;
        let curvature = maximum.curvature.filter(|_| tame(&maximum.point.coefficients));
        let peak = curvature.map(|curvature| (maximum.point.coefficients, curvature.inverse()));
        Some(Candidate { choice, log_lik: maximum.height, peak })
    }
}

impl Candidate {
    /// Where a quadratic puts the other coefficients once one is zero, moving them at most two
    /// standard errors, since the quadratic holds no further.
    fn without(&self, dropped: usize) -> Option<Vec<f64>> {
        let (coefficients, covariance) = self.peak.as_ref()?;
        let std_error = covariance[(dropped, dropped)].sqrt();
        let shift = (coefficients[dropped] / std_error).clamp(-2.0, 2.0) / std_error;
        let others = (0..coefficients.len()).filter(|&k| k != dropped);
        Some(others.map(|k| coefficients[k] - shift * covariance[(k, dropped)]).collect())
    }
}
