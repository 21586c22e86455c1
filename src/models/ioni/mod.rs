//! Inward and outward network influence (Wu, Lan, Zou and Tsai):
//! y = diag(gamma) W diag(lambda) y + X eta + e, with gamma = F(Z alpha) and lambda = F(V beta).

mod estimate;
mod homogeneity;
mod likelihood;
mod link;
mod newton;
mod output;
mod problem;
mod process;
mod quadrants;
mod selection;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use self::estimate::Estimate;
use self::link::Link;
use self::problem::Problem;
use self::quadrants::Quadrants;
use self::selection::{Selection, Step, Until};
use super::{Context, Family, Fit, Kind, Model, Starter};
use crate::data::{Dataset, Needs};
use crate::error::{Error, Result, require};
use crate::formula::{Formula, Predictors};
use crate::numeric::log_det::{Accuracy, LogDet, Method};
use crate::yaml::defaults::yes;

pub static FAMILY: Family = Family {
    name: "ioni",
    models: &[Kind::model::<Ioni>("ioni"), Kind::model::<homogeneity::IoniTest>("ioni_test")],
    processes: &[Kind::process::<process::Influence>("ioni")],
    starter: Some(Starter {
        study: include_str!("starter.yaml"),
        simulate: "{network: {kind: erdos_renyi, nodes: 800, probability: 0.005}, \
                   process: {kind: ioni, eta: [1, 2, 3], alpha: [1, 0], beta: [0.5, 1, 0], noise_sd: 0.5}}",
        script: None,
    }),
};

/// Each node's receptivity, gamma, and its sway, lambda, as functions of its attributes.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Ioni {
    /// The response and covariates, such as `y ~ a + b`.
    formula: Formula,
    /// The attributes of gamma, such as `a + b`. Left out, gamma is constant.
    inward: Option<Predictors>,
    /// The attributes of lambda, such as `c + d`. Left out, lambda is constant.
    outward: Option<Predictors>,
    #[serde(default)]
    link: LinkSetting,
    #[serde(default)]
    selection: Selection,
    /// When elimination by p-value stops.
    #[serde(default)]
    until: Until,
    /// Whether selection by BIC must keep the intercept of lambda. The paper's may drop it.
    #[serde(default = "yes")]
    keep_intercept: bool,
    /// Whether to run the three tests of homogeneity.
    #[serde(default = "yes")]
    tests: bool,
    /// How nodes are sorted into four kinds.
    #[serde(default)]
    quadrants: Quadrants,
    /// Values of alpha and then beta to use in place of estimates, to see the standard errors there.
    fixed: Option<Vec<f64>>,
    /// How the log-determinant is computed.
    #[serde(default)]
    log_determinant: Method,
}

#[derive(Debug, Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum LinkSetting {
    /// 1 / (1 + exp(-t)).
    #[default]
    #[serde(alias = "sigmoid")]
    Logit,
    /// The normal distribution function.
    Probit,
    /// 1 - exp(-exp(t)).
    Cloglog,
    /// Whichever has the least BIC.
    Auto,
}

fn needs(formula: &Formula, sides: [Option<&Predictors>; 2]) -> Needs {
    sides.into_iter().flatten().fold(formula.needs(), |needs, side| needs.and(side.needs()))
}

/// One link's final model, and how it was reached.
struct Analysis {
    estimate: Estimate,
    path: Vec<Step>,
    engine: Arc<LogDet>,
}

impl Model for Ioni {
    fn check(&self) -> Result<()> {
        if self.inward.is_none() && self.outward.is_none() {
            return Err(Error::input("`ioni` needs attributes under `inward`, `outward` or both")
                .hint("for the same influence at every node, use `kind: sar`"));
        }
        require(
            self.fixed.is_none() || self.selection == Selection::None,
            "fixed",
            "cannot go with `selection`",
        )?;
        let by_p_value = self.selection.uses_p_values();
        let by_bic = matches!(self.selection, Selection::Bic | Selection::PValueThenBic);
        require(by_p_value || self.until == Until::default(), "until", "needs a `selection` by p-value")?;
        require(by_bic || self.keep_intercept, "keep_intercept", "needs a `selection` by BIC")?;
        self.quadrants.check()
    }

    fn needs(&self) -> Needs {
        needs(&self.formula, self.sides())
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let problem = Problem::new(data, &self.formula, self.sides(), self.log_determinant)?;
        let (wanted, names) = (problem.names.len(), problem.names.join(", "));
        let fits = self.fixed.as_ref().is_none_or(|fixed| fixed.len() == wanted);
        require(fits, "fixed", format_args!("needs one value for each of {names}"))?;
        let analyses: Vec<Analysis> =
            self.links().iter().filter_map(|&link| self.analyse(&problem, link)).collect();
        let rank = |Analysis { estimate, .. }: &Analysis| {
            (estimate.inference.is_none(), problem.bic(&estimate.choice, estimate.log_lik))
        };
        let best = analyses.iter().reduce(|best, other| if rank(other) < rank(best) { other } else { best });
        let Analysis { estimate, path, engine } =
            best.ok_or_else(|| Error::unfit("the likelihood is not finite where the search starts"))?;

        let mut fit = output::summary(&problem, estimate);
        if self.tests {
            output::add_tests(&problem, engine, &estimate.choice, &mut fit);
        }
        if !context.detailed {
            return Ok(fit);
        }
        fit.notes = vec![output::model_note(estimate.choice.link), engine.describe(&estimate.accuracy)];
        if self.fixed.is_some() {
            fit.notes.push("alpha and beta are fixed by the study, not estimated.".to_owned());
        }
        if self.selection != Selection::None {
            output::add_path(path, &mut fit);
        }
        if analyses.len() > 1 {
            output::add_links(&problem, &analyses, &mut fit);
        }
        if let Some(inference) = &estimate.inference {
            self.quadrants.add(inference, &mut fit);
        }
        Ok(fit)
    }
}

impl Ioni {
    fn sides(&self) -> [Option<&Predictors>; 2] {
        [self.inward.as_ref(), self.outward.as_ref()]
    }

    fn links(&self) -> &'static [Link] {
        match self.link {
            LinkSetting::Logit => &[Link::Logit],
            LinkSetting::Probit => &[Link::Probit],
            LinkSetting::Cloglog => &[Link::Cloglog],
            LinkSetting::Auto => &[Link::Logit, Link::Probit, Link::Cloglog],
        }
    }

    fn analyse(&self, problem: &Problem, link: Link) -> Option<Analysis> {
        let (mut engine, mut choice) = (problem.weights.engine.clone(), problem.everything(link));
        let mut path = Vec::new();
        if self.selection.uses_p_values() {
            let estimate = selection::by_p_value(problem, &mut engine, choice, self.until, &mut path)?;
            if self.selection == Selection::PValue {
                return Some(Analysis { estimate, path, engine });
            }
            choice = estimate.choice;
        }
        let (estimate, steps) = LogDet::until_accurate(&mut engine, |engine| {
            let selected = match self.selection {
                Selection::None => Some((choice.clone(), Vec::new())),
                _ => selection::by_bic(problem, engine, choice.clone(), self.keep_intercept),
            };
            let found = selected.and_then(|(choice, steps)| {
                Some((Estimate::new(problem, engine, choice, self.fixed.as_deref())?, steps))
            });
            let accuracy = found.as_ref().map_or(Accuracy::UNKNOWN, |(estimate, _)| estimate.accuracy);
            (found, accuracy)
        })?;
        path.extend(steps);
        Some(Analysis { estimate, path, engine })
    }
}
