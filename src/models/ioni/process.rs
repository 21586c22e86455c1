//! Drawing from the model, with the designs of section 3.1 and of the supplement.

use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::link::Link;
use crate::data::Dataset;
use crate::error::{Error, Result, require, require_positive};
use crate::formula::INTERCEPT;
use crate::models::simulate::correlated_normals;
use crate::models::{Fit, Process, Sample, Truth};
use crate::numeric::describe::{add_scaled, dot, mean};
use crate::numeric::log_det::equilibrium;
use crate::numeric::random::{Stream, normals};
use crate::yaml::defaults::one;

/// Draws standard normal columns `x1`, ..., `z1`, ... and `v1`, ..., and the response `y`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Influence {
    /// The intercept, then the coefficients of `x1`, `x2`, ...
    eta: Vec<f64>,
    /// The coefficients of `z1`, `z2`, ... in gamma.
    #[serde(default)]
    alpha: Vec<f64>,
    /// The intercept of lambda, then the coefficients of `v1`, `v2`, ...
    beta: Vec<f64>,
    #[serde(default)]
    link: Link,
    #[serde(default)]
    errors: Errors,
    /// The standard deviation of the errors.
    #[serde(default = "one")]
    noise_sd: f64,
    /// Makes `x1`, `z1` and `v1` the same column, and so on.
    #[serde(default)]
    overlap: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Errors {
    #[default]
    Normal,
    /// 0.9 N(0, 5/9) + 0.1 N(0, 5), which has variance 1.
    Mixture,
}

struct Known {
    terms: Vec<(String, f64)>,
    gamma: Vec<f64>,
    lambda: Vec<f64>,
}

impl Process for Influence {
    fn check(&self) -> Result<()> {
        require(!self.eta.is_empty(), "eta", "needs at least the intercept")?;
        require(!self.beta.is_empty(), "beta", "needs at least the intercept")?;
        require_positive("noise_sd", self.noise_sd)
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let (weights, n) = (data.network()?.row_standardised(), data.nodes());
        let parts = [
            ("eta", "x", Some(self.eta[0]), &self.eta[1..]),
            ("alpha", "z", None, &self.alpha[..]),
            ("beta", "v", Some(self.beta[0]), &self.beta[1..]),
        ];
        let widest = parts.iter().map(|part| part.3.len()).max().unwrap_or(0);
        let common = correlated_normals(rng, n, if self.overlap { widest } else { 0 }, 0.0)?;
        let mut terms = vec![("sigma2".to_owned(), self.noise_sd * self.noise_sd)];
        let mut sums = parts.map(|(_, _, intercept, _)| vec![intercept.unwrap_or(0.0); n]);
        for ((symbol, letter, intercept, slopes), sum) in parts.into_iter().zip(&mut sums) {
            terms.extend(intercept.map(|value| (format!("{symbol}[{INTERCEPT}]"), value)));
            let columns =
                if self.overlap { common.clone() } else { correlated_normals(rng, n, slopes.len(), 0.0)? };
            for (k, (&slope, column)) in slopes.iter().zip(columns).enumerate() {
                add_scaled(sum, slope, &column);
                terms.push((format!("{symbol}[{letter}{}]", k + 1), slope));
                data.table.set(format!("{letter}{}", k + 1), column);
            }
        }
        let [mut shocks, inward, outward] = sums;
        add_scaled(&mut shocks, self.noise_sd, &self.errors.draw(rng, n));
        let (gamma, lambda) = (self.link.at(inward).value, self.link.at(outward).value);
        let y = equilibrium(&weights.map(|i, j, weight| gamma[i] * weight * lambda[j]), &shocks);
        let unstable =
            || Error::unfit("gamma times lambda is so near 1 that the response has no equilibrium");
        data.table.set("y", y.ok_or_else(unstable)?);
        Ok(Sample { data, truth: Box::new(Known { terms, gamma, lambda }) })
    }
}

impl Errors {
    fn draw(self, rng: &mut Stream, count: usize) -> Vec<f64> {
        let mut errors = normals(rng, count);
        if self == Self::Mixture {
            let scales = [f64::sqrt(5.0 / 9.0), f64::sqrt(5.0)];
            errors.iter_mut().for_each(|error| *error *= scales[usize::from(rng.random_bool(0.1))]);
        }
        errors
    }
}

impl Truth for Known {
    fn score(&self, _: &Dataset, fit: &mut Fit) {
        fit.set_truths(&self.terms);
        for (name, symbol, truth) in [("gamma", "alpha", &self.gamma), ("lambda", "beta", &self.lambda)] {
            let table = &fit.per_node;
            let (Ok(values), Ok(errors)) = (table.numbers(name), table.numbers(&format!("{name}_std_error")))
            else {
                continue;
            };
            let scores = [
                ("mean_error", mean(values) - mean(truth)),
                ("std_error", mean(errors)),
                ("squared_std_error", dot(errors, errors) / errors.len() as f64),
            ];
            scores.into_iter().for_each(|(score, value)| fit.set_stat(format!("{name}_{score}"), value));
            self.score_selection(symbol, fit);
        }
    }
}

impl Known {
    /// The intercept of lambda counts as one of beta's coefficients.
    fn score_selection(&self, symbol: &str, fit: &mut Fit) {
        let share_kept = |matters: bool| {
            let terms = self
                .terms
                .iter()
                .filter(|(name, value)| name.starts_with(symbol) && (*value != 0.0) == matters);
            let kept: Vec<f64> = terms.map(|(name, _)| f64::from(fit.term(name).is_some())).collect();
            (!kept.is_empty()).then(|| mean(&kept))
        };
        let (true_rate, false_rate) = (share_kept(true), share_kept(false));
        let exact = true_rate.is_none_or(|rate| rate == 1.0) && false_rate.is_none_or(|rate| rate == 0.0);
        for (score, value) in [("exact", Some(f64::from(exact))), ("tpr", true_rate), ("fpr", false_rate)] {
            value.into_iter().for_each(|value| fit.set_stat(format!("{symbol}_{score}"), value));
        }
    }
}
