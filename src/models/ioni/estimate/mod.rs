//! The numbers of a fit: the model selected under each link, its tests and its quadrants.

mod bfgs;
mod checks;
mod derivatives;
mod homogeneity;
mod likelihood;
mod model;
mod moments;
mod newton;
mod profile;
mod quadrants;
mod selection;

use std::sync::Arc;

use self::homogeneity::Hypothesis;
pub use self::homogeneity::Test;
use self::model::SearchPlan;
pub use self::model::{Estimate, Index, Inference};
pub use self::newton::Status;
pub use self::profile::Profile;
pub use self::quadrants::{Classification, Quadrant, Split};
pub use self::selection::Step;
use super::link::Link;
use super::problem::Problem;
use super::settings::{Constant, Ioni, IoniTest, Prior, Variances};
use crate::error::{Error, Result, require};
use crate::models::degree_checks::DegreeChecks;
use crate::numeric::log_det::{Accuracy, LogDet};
use crate::system::parallel::map_each;

const MOST_RESTARTS: usize = 5;

pub struct Analysis {
    /// One for each link that could be fitted.
    pub candidates: Vec<Selected>,
    best: usize,
    /// Of the best model's alpha and beta, under a prior.
    pub profiles: Vec<Profile>,
    pub tests: Vec<HomogeneityTest>,
    pub quadrants: Option<Classification>,
}

/// One link's final model, and how it was reached.
pub struct Selected {
    pub estimate: Estimate,
    pub path: Vec<Step>,
    pub engine: Arc<LogDet>,
}

pub struct HomogeneityTest {
    pub constant: Constant,
    /// Absent if the information under the null hypothesis is singular.
    pub result: Option<Test>,
    pub engine: Arc<LogDet>,
}

impl Analysis {
    /// The candidate with the least BIC, among those with a finite maximum if any has one.
    pub fn best(&self) -> &Selected {
        &self.candidates[self.best]
    }
}

pub fn analyse(settings: &Ioni, problem: &Problem, with_quadrants: bool) -> Result<Analysis> {
    let names = &problem.attributes.names;
    for (key, values) in [("fixed", &settings.fixed), ("start", &settings.start)] {
        let has_all = values.as_ref().is_none_or(|values| values.len() == names.len());
        require(has_all, key, format_args!("needs one value for each of {}", names.join(", ")))?;
    }

    let mut candidates = Vec::new();
    for selected in map_each(settings.links().iter().copied(), |link| select(settings, problem, link)) {
        candidates.extend(selected?);
    }
    let best = best_candidate(&candidates)
        .ok_or_else(|| Error::unfit("the likelihood is not finite where the search starts"))?;

    let selected = &mut candidates[best];
    let profiles =
        if settings.prior == Prior::Weak { profile_from_highest(problem, selected)? } else { Vec::new() };
    let tests =
        if settings.tests { test_homogeneity(problem, selected, settings.variances)? } else { Vec::new() };

    let inference = selected.estimate.inference.as_ref().filter(|_| with_quadrants);
    let quadrants = inference
        .map(|inference| Classification::new(&settings.quadrants, inference, selected.engine.weights()));

    Ok(Analysis { candidates, best, profiles, tests, quadrants })
}

/// The one test of `kind: ioni_test`, and the checks of its null fit.
pub fn test_alone(settings: &IoniTest, problem: &Problem) -> Result<(HomogeneityTest, DegreeChecks)> {
    let choice = problem.full_model(settings.link);
    let hypothesis = Hypothesis::new(problem, &choice, settings.constant).ok_or_else(|| {
        Error::setting("constant", "names a side without attributes, so there is nothing to test")
            .hint("list some under `inward` or `outward`")
    })?;

    let mut engine = problem.weights.engine.clone();
    let result = hypothesis.test(settings.variances, &mut engine)?;

    let check =
        |test: &Test| checks::of_residuals(problem, &problem.covariates(&choice), &test.null_residuals);
    let checks = result.as_ref().map(check).unwrap_or_default();
    Ok((HomogeneityTest { constant: settings.constant, result, engine }, checks))
}

/// `None` if the likelihood is not finite where the search starts.
fn select(settings: &Ioni, problem: &Problem, link: Link) -> Result<Option<Selected>> {
    let mut engine = problem.weights.engine.clone();
    let mut choice = problem.full_model(link);
    let mut path = Vec::new();

    if settings.selection.uses_p_values() {
        let selected = selection::by_p_value(problem, &mut engine, choice, settings.until)?;
        let Some((estimate, steps)) = selected else { return Ok(None) };
        if !settings.selection.uses_bic() {
            return Ok(Some(Selected { estimate, path: steps, engine }));
        }
        choice = estimate.choice;
        path = steps;
    }

    let finish = |engine: &LogDet| {
        let (choice, steps) = if settings.selection.uses_bic() {
            selection::by_bic(problem, engine, choice.clone(), settings.keep_intercept)?
        } else {
            (choice.clone(), Vec::new())
        };
        let estimate = Estimate::new(problem, engine, choice, &SearchPlan::of(settings))?;
        Some((estimate, steps))
    };
    let found = LogDet::until_accurate(&mut engine, |engine| {
        let found = finish(engine);
        let accuracy = found.as_ref().map_or(Accuracy::UNKNOWN, |(estimate, _)| estimate.accuracy);
        (found, accuracy)
    })?;
    let Some((estimate, steps)) = found else { return Ok(None) };

    path.extend(steps);
    Ok(Some(Selected { estimate, path, engine }))
}

/// The likelihood can have several maxima. If a profile passes a point above the estimate, the search goes on from
/// there, and its end replaces the estimate.
fn profile_from_highest(problem: &Problem, selected: &mut Selected) -> Result<Vec<Profile>> {
    let profiles_of = |Selected { estimate, engine, .. }: &Selected| match &estimate.inference {
        Some(inference) => profile::profiles(problem, engine, estimate, inference),
        None => Vec::new(),
    };

    let mut profiles = profiles_of(selected);
    for _ in 0..MOST_RESTARTS {
        let Some(start) = profile::higher_point(&profiles) else { break };

        let mut engine = selected.engine.clone();
        let refit = LogDet::until_accurate(&mut engine, |engine| {
            let choice = selected.estimate.choice.clone();
            let refit = Estimate::new(problem, engine, choice, &SearchPlan::starting_at(start));
            let accuracy = refit.as_ref().map_or(Accuracy::UNKNOWN, |refit| refit.accuracy);
            (refit, accuracy)
        })?;
        let is_better =
            |refit: &Estimate| refit.inference.is_some() && refit.objective > selected.estimate.objective;
        let Some(refit) = refit.filter(is_better) else { break };

        selected.estimate = refit;
        selected.engine = engine;
        profiles = profiles_of(selected);
    }
    Ok(profiles)
}

fn best_candidate(candidates: &[Selected]) -> Option<usize> {
    let rank = |at: usize| {
        let estimate = &candidates[at].estimate;
        (estimate.inference.is_none(), estimate.bic)
    };
    (0..candidates.len()).reduce(|best, other| if rank(other) < rank(best) { other } else { best })
}

/// The tests need only the null fits, so they stand even if the full fit has failed.
fn test_homogeneity(
    problem: &Problem,
    selected: &Selected,
    variances: Variances,
) -> Result<Vec<HomogeneityTest>> {
    let hypotheses =
        [Constant::Both, Constant::Inward, Constant::Outward].into_iter().filter_map(|constant| {
            Some((constant, Hypothesis::new(problem, &selected.estimate.choice, constant)?))
        });

    let tests = map_each(hypotheses, |(constant, hypothesis)| {
        let mut engine = selected.engine.clone();
        let result = hypothesis.test(variances, &mut engine)?;
        Ok(HomogeneityTest { constant, result, engine })
    });
    tests.into_iter().collect()
}
