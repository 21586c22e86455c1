//! Comparing a fit with the truth: its terms, its two indices and the attributes that it kept.

use crate::data::Dataset;
use crate::models::{Fit, Truth};
use crate::numeric::describe::{dot, mean};

pub struct TrueModel {
    pub terms: Vec<(String, f64)>,
    pub gamma: Vec<f64>,
    pub lambda: Vec<f64>,
}

impl Truth for TrueModel {
    fn score(&self, _: &Dataset, fit: &mut Fit) {
        fit.set_truths(&self.terms);

        for (index, symbol, truth) in [("gamma", "alpha", &self.gamma), ("lambda", "beta", &self.lambda)] {
            let Some(scores) = index_scores(fit, index, truth) else { continue };
            for (score, value) in scores {
                fit.set_stat(format!("{index}_{score}"), value);
            }
            self.score_selection(symbol, fit);
        }
    }
}

/// `None` if the fit has no such index.
fn index_scores(fit: &Fit, index: &str, truth: &[f64]) -> Option<[(&'static str, f64); 3]> {
    let values = fit.per_node.numbers(index).ok()?;
    let std_errors = fit.per_node.numbers(&format!("{index}_std_error")).ok()?;

    Some([
        ("mean_error", mean(values) - mean(truth)),
        ("std_error", mean(std_errors)),
        ("squared_std_error", dot(std_errors, std_errors) / std_errors.len() as f64),
    ])
}

impl TrueModel {
    /// The intercept of lambda counts as one of beta's coefficients.
    fn score_selection(&self, symbol: &str, fit: &mut Fit) {
        let true_rate = self.share_kept(symbol, fit, |value| value != 0.0);
        let false_rate = self.share_kept(symbol, fit, |value| value == 0.0);
        let is_exact = true_rate.is_none_or(|rate| rate == 1.0) && false_rate.is_none_or(|rate| rate == 0.0);

        fit.set_stat(format!("{symbol}_exact"), f64::from(is_exact));
        if let Some(rate) = true_rate {
            fit.set_stat(format!("{symbol}_tpr"), rate);
        }
        if let Some(rate) = false_rate {
            fit.set_stat(format!("{symbol}_fpr"), rate);
        }
    }

    /// Of the coefficients whose true values count, the share that the fit has. `None` if none counts.
    fn share_kept(&self, symbol: &str, fit: &Fit, counts: impl Fn(f64) -> bool) -> Option<f64> {
        let terms = self.terms.iter().filter(|(name, value)| name.starts_with(symbol) && counts(*value));
        let kept: Vec<f64> = terms.map(|(name, _)| f64::from(fit.term(name).is_some())).collect();
        (!kept.is_empty()).then(|| mean(&kept))
    }
}
