//! Score tests that gamma, lambda or both are the same at every node (Theorem 3).

use std::sync::Arc;

use faer::{Mat, Side};
use schemars::JsonSchema;
use serde::Deserialize;

use super::estimate::with_information;
use super::likelihood::Likelihood;
use super::link::Link;
use super::newton::{Goal, Status, maximise};
use super::problem::{Choice, Problem};
use crate::data::{Dataset, Needs};
use crate::error::{Error, Result};
use crate::formula::{Formula, Predictors};
use crate::models::{Context, Fit, Model};
use crate::numeric::dense::restricted;
use crate::numeric::describe::dot;
use crate::numeric::distributions::weighted_chi_square_p;
use crate::numeric::log_det::{Accuracy, LogDet, Method, with_ridge};

/// One test of homogeneity. It fits only the null model, so it suits studies of size and power.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct IoniTest {
    /// The response and covariates, such as `y ~ a + b`.
    formula: Formula,
    /// The attributes that gamma may depend on.
    inward: Option<Predictors>,
    /// The attributes that lambda may depend on.
    outward: Option<Predictors>,
    #[serde(default)]
    link: Link,
    /// Which index is constant under the null hypothesis.
    #[serde(default)]
    constant: Constant,
    /// How the log-determinant is computed.
    #[serde(default)]
    log_determinant: Method,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Constant {
    /// Test I: gamma and lambda.
    #[default]
    Both,
    /// Test II: gamma.
    Inward,
    /// Test III: lambda.
    Outward,
}

pub struct Test {
    pub statistic: f64,
    pub degrees: usize,
    pub p_value: f64,
    null_status: Status,
    accuracy: Accuracy,
}

impl Model for IoniTest {
    fn needs(&self) -> Needs {
        super::needs(&self.formula, [self.inward.as_ref(), self.outward.as_ref()])
    }

    fn fit(&self, data: &Dataset, _: &mut Context<'_>) -> Result<Fit> {
        let sides = [self.inward.as_ref(), self.outward.as_ref()];
        let problem = Problem::new(data, &self.formula, sides, self.log_determinant)?;
        let (choice, mut engine) = (problem.everything(self.link), problem.weights.engine.clone());
        if self.constant.degrees(&problem, &choice) == 0 {
            return Err(Error::setting(
                "constant",
                "names a side without attributes, so there is nothing to test",
            )
            .hint("list some under `inward` or `outward`"));
        }
        let test =
            self.constant.test(&problem, &mut engine, &choice).ok_or_else(|| Error::unfit(UNTESTABLE))?;
        let mut fit = Fit::default();
        fit.set_stat("n", data.nodes() as f64);
        fit.set_stat("statistic", test.statistic);
        fit.set_stat("df", test.degrees as f64);
        fit.set_stat("p_value", test.p_value);
        test.warn(self.constant, &mut fit);
        let hypothesis = format!("The null hypothesis is that {}.", self.constant.hypothesis());
        fit.notes = vec![hypothesis, super::output::model_note(self.link), engine.describe(&test.accuracy)];
        Ok(fit)
    }
}

pub const UNTESTABLE: &str = "the information under the null hypothesis is singular";

impl Constant {
    pub fn hypothesis(self) -> &'static str {
        match self {
            Self::Both => "gamma and lambda are constant",
            Self::Inward => "gamma is constant",
            Self::Outward => "lambda is constant",
        }
    }

    fn tests(self, problem: &Problem, attribute: usize) -> bool {
        match self {
            Self::Both => attribute != problem.inward,
            Self::Inward => attribute < problem.inward,
            Self::Outward => attribute > problem.inward,
        }
    }

    pub fn degrees(self, problem: &Problem, choice: &Choice) -> usize {
        choice.attributes.iter().filter(|&&k| self.tests(problem, k)).count()
    }

    pub fn test(self, problem: &Problem, engine: &mut Arc<LogDet>, choice: &Choice) -> Option<Test> {
        LogDet::until_accurate(engine, |engine| {
            self.test_with(problem, engine, choice).unwrap_or((None, Accuracy::UNKNOWN))
        })
    }

    fn test_with(
        self,
        problem: &Problem,
        engine: &LogDet,
        choice: &Choice,
    ) -> Option<(Option<Test>, Accuracy)> {
        let (covariates, d) = (problem.covariates(choice), choice.attributes.len());
        // The variance comes last, and is free too.
        let (tested, free): (Vec<usize>, Vec<usize>) =
            (0..=d).partition(|&at| at < d && self.tests(problem, choice.attributes[at]));
        let null =
            Likelihood::new(problem, &covariates, engine, &choice.keeping(|k| !self.tests(problem, k)));
        let (null_values, null_status) = maximise(&null, vec![0.0; null.dimension()], Goal::Estimate)
            .map(|maximum| (maximum.point.coefficients, maximum.status))?;
        let mut coefficients = vec![0.0; d];
        free.iter().zip(null_values).for_each(|(&at, value)| coefficients[at] = value);
        let likelihood = Likelihood::new(problem, &covariates, engine, choice);
        let point = likelihood.at(coefficients)?;
        let mut score = likelihood.derivatives(&point).gradient;
        score.push(0.0);
        let (found, accuracy) = with_information(&likelihood, &point, &tested, |information, fitted| {
            let (excess, p) = (information.excess(fitted), covariates.matrix.ncols());
            let spread = &information.fisher + excess.submatrix(p, p, d + 1, d + 1);
            efficient_score(&score, &information.fisher, &spread, &tested, &free)
        })?;
        let test = found.map(|(statistic, weights)| Test {
            statistic,
            degrees: tested.len(),
            p_value: weighted_chi_square_p(statistic, &weights),
            null_status,
            accuracy,
        });
        Some((test, accuracy))
    }
}

impl Test {
    pub fn warn(&self, constant: Constant, fit: &mut Fit) {
        if self.null_status != Status::Converged {
            let text = format!(
                "Under the hypothesis that {}, the search found no finite maximum, as when influence is negative, or \
                 stronger than a constant index allows. That test's p-value is approximate. Compare with `sar`, or \
                 try another link.",
                constant.hypothesis()
            );
            fit.warn("null fit on a boundary", text);
        }
        if let Some(doubt) = self.accuracy.doubt() {
            fit.warn("rough log-determinant", format!("In the test that {}: {doubt}", constant.hypothesis()));
        }
    }
}

/// The statistic and its chi-square weights, from the tested scores less their regression on the
/// free ones. That is the usual statistic at an interior null fit, and stays finite at a boundary.
fn efficient_score(
    score: &[f64],
    fisher: &Mat<f64>,
    spread: &Mat<f64>,
    tested: &[usize],
    free: &[usize],
) -> Option<(f64, Vec<f64>)> {
    let nuisance = with_ridge(&restricted(fisher.as_ref(), free))?;
    let mut contrasts = Mat::<f64>::zeros(tested.len(), score.len());
    for (row, &k) in tested.iter().enumerate() {
        contrasts[(row, k)] = 1.0;
        let slopes = nuisance.solve(&Vec::from_iter(free.iter().map(|&l| fisher[(k, l)])));
        free.iter().zip(slopes).for_each(|(&l, slope)| contrasts[(row, l)] = -slope);
    }
    let efficient = with_ridge(&(&contrasts * fisher * contrasts.transpose()))?;
    (0..score.len()).for_each(|l| efficient.forward(contrasts.col_as_slice_mut(l)));
    let whitened: Vec<f64> = (0..tested.len())
        .map(|row| score.iter().enumerate().map(|(l, s)| contrasts[(row, l)] * s).sum())
        .collect();
    let weights = (&contrasts * spread * contrasts.transpose()).self_adjoint_eigenvalues(Side::Lower).ok()?;
    Some((dot(&whitened, &whitened), weights))
}
