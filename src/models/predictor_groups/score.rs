//! Scoring a fit against the simulated population.

use std::collections::{BTreeMap, BTreeSet};

use faer::Mat;

use super::estimate::Regression;
use super::network::{FEWEST_NODES, Metric, Score, Weight, degrees, edge_counts};
use crate::data::{Column, Dataset, Table};
use crate::models::{Fit, Term, Truth};
use crate::numeric::describe::mean;
use crate::numeric::least_squares::LeastSquares;

pub struct Population {
    pub coefficients: Vec<f64>,
    /// For each coefficient, from 1, or 0 for none.
    pub groups: Vec<usize>,
    pub within: f64,
    pub between: f64,
    pub noise_sd: f64,
    /// Whether the predictors beyond the coefficients have variance 1. No score depends on it.
    pub others_are_standard: bool,
    /// Whether the study gave any predictor, or the noise. Their distribution is then unknown.
    pub has_given_predictors: bool,
    pub has_given_noise: bool,
    pub score: Score,
    pub weight: Weight,
}

/// The matrices whose sampling covariance `moment_covariance` estimates.
#[derive(Clone, Copy)]
enum Moment {
    Covariance,
    Precision,
}

/// `x3` is predictor 2.
fn position(name: &str) -> Option<usize> {
    let number: usize = name.strip_prefix('x')?.parse().ok()?;
    number.checked_sub(1)
}

/// The `x3` of a term named `kind[x3]`.
fn subject<'a>(term: &'a Term, kind: &str) -> Option<&'a str> {
    term.name.strip_prefix(kind)?.strip_prefix('[')?.strip_suffix(']')
}

impl Truth for Population {
    fn score(&self, _: &Dataset, fit: &mut Fit) {
        if !fit.details.contains_key("precision") {
            self.score_groups(fit);
            self.score_selection(fit);
            self.fill_metrics(fit);
        }

        for (name, moment) in [("covariance", Moment::Covariance), ("precision", Moment::Precision)] {
            let error = fit.details.get(name).and_then(|detail| self.moment_error(&detail.table, moment));
            if let Some(error) = error {
                fit.set_stat(format!("{name}_error"), error);
            }
        }
    }
}

impl Population {
    fn group(&self, predictor: usize) -> usize {
        self.groups.get(predictor).copied().unwrap_or(0)
    }

    fn correlation(&self, a: usize, b: usize) -> f64 {
        match (self.group(a), self.group(b)) {
            _ if a == b => 1.0,
            (0, _) | (_, 0) => 0.0,
            (first, second) if first == second => self.within,
            _ => self.between,
        }
    }

    /// Of these predictors and then the response.
    fn covariance(&self, members: &[usize]) -> Mat<f64> {
        let slopes = || self.coefficients.iter().enumerate();
        let with_response = |a: usize| slopes().map(|(b, slope)| slope * self.correlation(a, b)).sum::<f64>();
        let explained: f64 = slopes().map(|(a, slope)| slope * with_response(a)).sum();

        let size = members.len() + 1;
        Mat::from_fn(size, size, |i, j| match (members.get(i), members.get(j)) {
            (Some(&a), Some(&b)) => self.correlation(a, b),
            (Some(&a), None) | (None, Some(&a)) => with_response(a),
            (None, None) => explained + self.noise_sd.powi(2),
        })
    }

    /// Groups are compared as sets, whatever their numbers. A term that names no simulated predictor
    /// is a member too, as `None`.
    fn score_groups(&self, fit: &mut Fit) {
        let mut found: BTreeMap<u64, BTreeSet<Option<usize>>> = BTreeMap::new();
        for term in fit.terms.iter().filter(|term| term.estimate > 0.0) {
            if let Some(name) = subject(term, "group") {
                found.entry(term.estimate.to_bits()).or_default().insert(position(name));
            }
        }

        let mut true_groups: BTreeMap<usize, BTreeSet<Option<usize>>> = BTreeMap::new();
        for (predictor, &group) in self.groups.iter().enumerate().filter(|&(_, &group)| group > 0) {
            true_groups.entry(group).or_default().insert(Some(predictor));
        }

        let mut recovered = 0;
        for (group, members) in &true_groups {
            let is_found = found.values().any(|set| set == members);
            recovered += usize::from(is_found);
            fit.set_stat(format!("correct_{group}"), f64::from(is_found));
        }

        fit.set_stat("recovered", recovered as f64);
        fit.set_stat("spurious", (found.len() - recovered) as f64);
        fit.set_stat("all_correct", f64::from(recovered == true_groups.len() && recovered == found.len()));
    }

    fn score_selection(&self, fit: &mut Fit) {
        let has_effect = |name: &str| {
            let coefficient = position(name).and_then(|predictor| self.coefficients.get(predictor));
            coefficient.is_some_and(|&coefficient| coefficient != 0.0)
        };
        let selected = || fit.terms.iter().filter_map(|term| subject(term, "group"));

        let true_positives = selected().filter(|name| has_effect(name)).count();
        let false_positives = selected().count() - true_positives;
        let effects = self.coefficients.iter().filter(|&&coefficient| coefficient != 0.0).count();

        fit.set_stat("missed", effects as f64 - true_positives as f64);
        fit.set_stat("false_positives", false_positives as f64);
    }

    /// The true metrics are those of the population's network on the predictors that were selected.
    fn fill_metrics(&self, fit: &mut Fit) {
        let names = fit.terms.iter().filter_map(|term| subject(term, "degree"));
        let Some(members) = names.map(position).collect::<Option<Vec<usize>>>() else { return };
        let Some(link) = self.weight.link() else { return };
        if members.len() < FEWEST_NODES || self.has_given_predictors || self.has_given_noise {
            return;
        }

        let regression = Regression::from_gram(&self.covariance(&members));
        fill_truths(fit, "partial_correlation", &regression.scores(Score::PartialCorrelation));

        let weights = link.weights(&regression.scores(self.score));

        for metric in Metric::ALL {
            let values = metric.of(&degrees(&weights), &edge_counts(&weights));
            fill_truths(fit, metric.name(), &values);

            let name_of_mean = format!("mean_{}", metric.name());
            if let Some(term) = fit.terms.iter_mut().find(|term| term.name == name_of_mean) {
                term.truth = mean(&values);
            }
        }
    }

    /// The Frobenius error of a `moment_covariance` table, over all p^2 by p^2 entries. For normal
    /// data the entry for ij and kl is `S_ik S_jl + S_il S_jk`, S being the covariance or its inverse.
    fn moment_error(&self, table: &Table, moment: Moment) -> Option<f64> {
        let first = positions(table, "first")?;
        let second = positions(table, "second")?;
        let members = Vec::from_iter(BTreeSet::from_iter(first.iter().copied()));
        let has_others = members.last() >= Some(&self.coefficients.len());
        if self.has_given_predictors || (has_others && !self.others_are_standard) {
            return None;
        }

        let place = |predictor: &usize| members.binary_search(predictor).ok();
        let pairs = first.iter().zip(&second).map(|(a, b)| place(a).zip(place(b)));
        let pairs: Vec<(usize, usize)> = pairs.collect::<Option<_>>()?;
        let s = self.moment(&members, moment);

        // The table has each entry off the diagonal once.
        let copies = |i: usize, j: usize| if i == j { 1.0 } else { 2.0 };
        let mut squares: f64 = 0.0;
        for (name, &(k, l)) in table.names().skip(2).zip(&pairs) {
            for (estimate, &(i, j)) in table.numbers(name).ok()?.iter().zip(&pairs) {
                let truth = s[(i, k)] * s[(j, l)] + s[(i, l)] * s[(j, k)];
                squares += copies(i, j) * copies(k, l) * (estimate - truth).powi(2);
            }
        }
        Some(squares.sqrt())
    }

    fn moment(&self, members: &[usize], moment: Moment) -> Mat<f64> {
        let with_response = self.covariance(members);
        let covariance = with_response.submatrix(0, 0, members.len(), members.len());
        match moment {
            Moment::Covariance => covariance.to_owned(),
            Moment::Precision => {
                let (factor, _) = LeastSquares::from_gram_skipping(covariance);
                factor.inverse()
            }
        }
    }
}

/// Gives the terms `kind[...]` these true values, in order.
fn fill_truths(fit: &mut Fit, kind: &str, values: &[f64]) {
    let terms = fit.terms.iter_mut().filter(|term| subject(term, kind).is_some());
    for (term, &value) in terms.zip(values) {
        term.truth = value;
    }
}

/// The predictors that a column of the table names.
fn positions(table: &Table, column: &str) -> Option<Vec<usize>> {
    let Column::Text(names) = table.get(column)? else { return None };
    names.iter().map(|name| position(name)).collect()
}
