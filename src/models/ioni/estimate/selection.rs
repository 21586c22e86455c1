//! Backward elimination, by BIC (section 2.4) and by p-value (section 3.2).

use std::sync::Arc;

use faer::Mat;

use super::likelihood::Likelihood;
use super::model::{Estimate, SearchPlan};
use super::newton::{Goal, LONGEST_START, maximise, sketched_maximum};
use crate::error::Result;
use crate::models::ioni::problem::{Choice, Covariates, Problem};
use crate::models::ioni::settings::Until;
use crate::numeric::distributions::two_sided_p;
use crate::numeric::log_det::{Accuracy, LogDet};

const SIGNIFICANCE: f64 = 0.05;

/// A term that was dropped, and the BIC without it.
pub struct Step {
    pub dropped: String,
    /// Absent if the term was chosen by likelihood.
    pub p_value: Option<f64>,
    pub bic: f64,
}

/// The coefficient to drop next.
struct Weakest {
    /// Among the model's covariates and then its attributes.
    position: usize,
    p_value: Option<f64>,
}

/// Intercepts and the columns of degree are never dropped. A fit without standard errors loses the attribute that it misses least.
pub fn by_p_value(
    problem: &Problem,
    engine: &mut Arc<LogDet>,
    choice: Choice,
    until: Until,
) -> Result<Option<(Estimate, Vec<Step>)>> {
    let Some(mut estimate) = accurate_estimate(problem, engine, &choice)? else { return Ok(None) };
    let mut path = Vec::new();

    while let Some(Weakest { position, p_value }) = weakest(problem, engine, &estimate, until) {
        let mut choice = estimate.choice;
        let dropped = problem.term_names(&choice).swap_remove(position);
        match position.checked_sub(choice.covariates.len()) {
            None => choice.covariates.remove(position),
            Some(among_attributes) => choice.attributes.remove(among_attributes),
        };

        let Some(smaller) = accurate_estimate(problem, engine, &choice)? else { return Ok(None) };
        estimate = smaller;
        path.push(Step { dropped, p_value, bic: estimate.bic });
    }
    Ok(Some((estimate, path)))
}

fn accurate_estimate(
    problem: &Problem,
    engine: &mut Arc<LogDet>,
    choice: &Choice,
) -> Result<Option<Estimate>> {
    LogDet::until_accurate(engine, |engine| {
        let estimate = Estimate::new(problem, engine, choice.clone(), &SearchPlan::default());
        let accuracy = estimate.as_ref().map_or(Accuracy::UNKNOWN, |estimate| estimate.accuracy);
        (estimate, accuracy)
    })
}

/// `None` once elimination is to stop.
fn weakest(problem: &Problem, engine: &LogDet, estimate: &Estimate, until: Until) -> Option<Weakest> {
    let choice = &estimate.choice;
    let Some(inference) = &estimate.inference else { return least_missed(problem, engine, choice) };

    let covariates = usize::from(problem.x.intercept)..choice.covariates.len() - problem.degree_columns;
    let attributes = slopes(problem, choice).map(|at| choice.covariates.len() + at);
    let p_value = |at: usize| two_sided_p(estimate.values[at] / inference.std_errors[at], f64::INFINITY);
    let p_values: Vec<(usize, f64)> = covariates.chain(attributes).map(|at| (at, p_value(at))).collect();

    let significant = p_values.iter().filter(|(_, p_value)| *p_value < SIGNIFICANCE).count();
    if significant == p_values.len() || (until == Until::AnySignificant && significant > 0) {
        return None;
    }

    let (position, p_value) = p_values.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(Weakest { position, p_value: Some(p_value) })
}

/// The attribute without which the likelihood is highest.
fn least_missed(problem: &Problem, engine: &LogDet, choice: &Choice) -> Option<Weakest> {
    let search = Search { problem, covariates: &problem.covariates(choice), engine };
    let log_liks = slopes(problem, choice).filter_map(|at| {
        let smaller = search.fit(choice.keeping(|k| k != choice.attributes[at]), None)?;
        Some((at, smaller.log_lik))
    });

    let (at, _) = log_liks.max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(Weakest { position: choice.covariates.len() + at, p_value: None })
}

/// The positions among a model's attributes of all but lambda's intercept.
fn slopes(problem: &Problem, choice: &Choice) -> impl Iterator<Item = usize> {
    (0..choice.attributes.len()).filter(|&at| choice.attributes[at] != problem.attributes.intercept())
}

/// Drops the attribute that lowers BIC most, until none does.
pub fn by_bic(
    problem: &Problem,
    engine: &LogDet,
    choice: Choice,
    keep_intercept: bool,
) -> Option<(Choice, Vec<Step>)> {
    let search = Search { problem, covariates: &problem.covariates(&choice), engine };
    let mut current = search.fit(choice, None)?;
    let mut bounds = vec![f64::INFINITY; problem.attributes.names.len()];
    let mut path = Vec::new();

    while let Some((attribute, smaller)) = search.best_drop(&current, keep_intercept, &mut bounds) {
        let dropped = problem.attributes.names[attribute].clone();
        path.push(Step { dropped, p_value: None, bic: problem.bic(&smaller.choice, smaller.log_lik) });
        current = smaller;
    }
    Some((current.choice, path))
}

struct Search<'a> {
    problem: &'a Problem,
    covariates: &'a Covariates,
    engine: &'a LogDet,
}

struct Candidate {
    choice: Choice,
    /// Less the prior's penalty, if there is one.
    log_lik: f64,
    /// Absent unless the maximum is a sound place to start from.
    peak: Option<Peak>,
}

struct Peak {
    coefficients: Vec<f64>,
    /// The inverse curvature.
    covariance: Mat<f64>,
    /// Of the log-determinant around it, if evaluations are dear.
    sketch: Option<Arc<LogDet>>,
}

impl Search<'_> {
    /// The attribute whose loss lowers BIC most, if any does, and the model without it.
    ///
    /// Dropping an attribute from a smaller model cannot fit better than dropping it from a larger one.
    /// So `bounds` keeps the last log-likelihood seen without each, and most refits can be skipped.
    fn best_drop(
        &self,
        current: &Candidate,
        keep_intercept: bool,
        bounds: &mut [f64],
    ) -> Option<(usize, Candidate)> {
        let attributes = &current.choice.attributes;
        let mut order: Vec<usize> = if keep_intercept {
            slopes(self.problem, &current.choice).collect()
        } else {
            (0..attributes.len()).collect()
        };
        order.sort_by(|&a, &b| bounds[attributes[b]].total_cmp(&bounds[attributes[a]]));

        let mut best = None;
        let mut to_beat = current.log_lik - (self.problem.nodes() as f64).ln() / 2.0;
        for at in order {
            let attribute = attributes[at];
            if bounds[attribute] + 0.01 < to_beat {
                break;
            }

            let larger = current.peak.as_ref().map(|peak| (peak, at));
            let Some(smaller) = self.fit(current.choice.keeping(|k| k != attribute), larger) else {
                continue;
            };
            bounds[attribute] = smaller.log_lik;
            if smaller.log_lik > to_beat {
                to_beat = smaller.log_lik;
                best = Some((attribute, smaller));
            }
        }
        best
    }

    /// `larger` is the peak of a model with one more attribute, and the position of that among its own.
    fn fit(&self, choice: Choice, larger: Option<(&Peak, usize)>) -> Option<Candidate> {
        let likelihood = Likelihood::penalised(self.problem, self.covariates, self.engine, &choice);
        let is_sound = |coefficients: &[f64]| likelihood.length(coefficients) < LONGEST_START;

        let start = larger.map(|(peak, dropped)| peak.without(dropped)).filter(|start| is_sound(start));
        let mut start = start.unwrap_or_else(|| vec![0.0; likelihood.dimension()]);
        if let Some(sketch) = larger.and_then(|(peak, _)| peak.sketch.as_ref()) {
            start = sketched_maximum(&likelihood, sketch, start.clone(), Goal::Value).unwrap_or(start);
        }
        let maximum = maximise(&likelihood, start, Goal::Value)?;

        let sketch = self.engine.sketch(maximum.point.scales(), &maximum.point.evaluation);
        let coefficients = maximum.point.coefficients;
        let curvature = maximum.curvature.filter(|_| is_sound(&coefficients));
        let peak = curvature.map(|curvature| Peak { coefficients, covariance: curvature.inverse(), sketch });
        Some(Candidate { choice, log_lik: maximum.value, peak })
    }
}

impl Peak {
    /// Where a quadratic puts the other coefficients once one is zero, moving them at most two
    /// standard errors, since the quadratic holds no further.
    fn without(&self, dropped: usize) -> Vec<f64> {
        let std_error = self.covariance[(dropped, dropped)].sqrt();
        let shift = (self.coefficients[dropped] / std_error).clamp(-2.0, 2.0) / std_error;

        let others = (0..self.coefficients.len()).filter(|&k| k != dropped);
        others.map(|k| self.coefficients[k] - shift * self.covariance[(k, dropped)]).collect()
    }
}
