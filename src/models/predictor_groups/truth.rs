//! Scoring a fit against the simulated population.

use std::collections::{BTreeMap, BTreeSet};

use faer::Mat;

use super::network::{FEWEST_NODES, Metric, Score, Weight, degrees};
use super::regression::Regression;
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
    pub noise: f64,
    /// Whether the predictors beyond the coefficients have variance 1. No score depends on it.
    pub others_are_standard: bool,
    pub score: Score,
    pub weight: Weight,
}

/// `x3` is predictor 2.
fn position(name: &str) -> Option<usize> {
    name.strip_prefix('x')?.parse::<usize>().ok()?.checked_sub(1)
}

/// The `x3` of a term named `kind[x3]`.
fn subject<'a>(term: &'a Term, kind: &str) -> Option<&'a str> {
    term.name.strip_prefix(kind)?.strip_prefix('[')?.strip_suffix(']')
}

impl Truth for Population {
    fn score(&self, _: &Dataset, fit: &mut Fit) {
        if !fit.details.contains_key("precision") {
            self.score_groups(fit);
            self.fill_metrics(fit);
        }
        for (name, inverted) in [("covariance", false), ("precision", true)] {
            if let Some(error) =
                fit.details.get(name).and_then(|detail| self.moment_error(&detail.table, inverted))
            {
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
        let terms = || self.coefficients.iter().enumerate();
        let with_response = |a: usize| terms().map(|(b, slope)| slope * self.correlation(a, b)).sum::<f64>();
        let size = members.len() + 1;
        Mat::from_fn(size, size, |i, j| match (members.get(i), members.get(j)) {
            (Some(&a), Some(&b)) => self.correlation(a, b),
            (Some(&a), None) | (None, Some(&a)) => with_response(a),
            (None, None) => {
                terms().map(|(a, slope)| slope * with_response(a)).sum::<f64>() + self.noise.powi(2)
            }
        })
    }

    /// Groups are compared as sets, whatever their numbers.
    fn score_groups(&self, fit: &mut Fit) {
        let mut found: BTreeMap<u64, BTreeSet<Option<usize>>> = BTreeMap::new();
        let (mut selected, mut real) = (0.0, 0.0);
        for (term, name) in fit.terms.iter().filter_map(|term| Some((term, subject(term, "group")?))) {
            selected += 1.0;
            real +=
                f64::from(position(name).and_then(|j| self.coefficients.get(j)).is_some_and(|&b| b != 0.0));
            if term.estimate > 0.0 {
                found.entry(term.estimate.to_bits()).or_default().insert(position(name));
            }
        }
        let numbers: BTreeSet<usize> = self.groups.iter().copied().filter(|&group| group > 0).collect();
        let mut recovered = 0;
        for &group in &numbers {
            let members: BTreeSet<_> =
                (0..self.groups.len()).filter(|&j| self.groups[j] == group).map(Some).collect();
            let correct = found.values().any(|set| *set == members);
            recovered += usize::from(correct);
            fit.set_stat(format!("correct_{group}"), f64::from(correct));
        }
        fit.set_stat("recovered", recovered as f64);
        fit.set_stat("spurious", (found.len() - recovered) as f64);
        fit.set_stat("all_correct", f64::from(recovered == numbers.len() && recovered == found.len()));
        fit.set_stat("missed", self.coefficients.iter().filter(|&&b| b != 0.0).count() as f64 - real);
        fit.set_stat("false_positives", selected - real);
    }

    /// The true metrics are those of the population's network on the predictors that were selected.
    fn fill_metrics(&self, fit: &mut Fit) {
        let members: Option<Vec<usize>> =
            fit.terms.iter().filter_map(|t| subject(t, "degree")).map(position).collect();
        let (Some(members), Some(link)) = (members.filter(|m| m.len() >= FEWEST_NODES), self.weight.link())
        else {
            return;
        };
        let (regression, _) = Regression::from_gram(&self.covariance(&members));
        let degrees = degrees(&link.weights(&regression.scores(self.score)));
        for metric in [Metric::Degree, Metric::Clustering] {
            let values = metric.of(&degrees);
            let of_nodes = fit.terms.iter_mut().filter(|term| subject(term, metric.name()).is_some());
            of_nodes.zip(&values).for_each(|(term, &value)| term.truth = value);
            let overall =
                fit.terms.iter_mut().filter(|term| term.name.strip_prefix("mean_") == Some(metric.name()));
            overall.for_each(|term| term.truth = mean(&values));
        }
    }

    /// The Frobenius error of a `moment_covariance` table, over all p^2 by p^2 entries. For normal
    /// data the entry for ij and kl is `S_ik S_jl + S_il S_jk`, S being the covariance or its inverse.
    fn moment_error(&self, table: &Table, inverted: bool) -> Option<f64> {
        let positions = |name: &str| match table.get(name)? {
            Column::Text(names) => names.iter().map(|name| position(name)).collect::<Option<Vec<usize>>>(),
            Column::Numbers(_) => None,
        };
        let (first, second) = (positions("first")?, positions("second")?);
        let members = Vec::from_iter(BTreeSet::from_iter(first.iter().copied()));
        if !self.others_are_standard && members.last() >= Some(&self.coefficients.len()) {
            return None;
        }
        let place = |predictor: &usize| members.binary_search(predictor).ok();
        let pairs: Vec<(usize, usize)> =
            first.iter().zip(&second).map(|(a, b)| place(a).zip(place(b))).collect::<Option<_>>()?;
        let mut s = self.covariance(&members);
        if inverted {
            s = LeastSquares::from_gram_skipping(s.submatrix(0, 0, members.len(), members.len())).0.inverse();
        }
        let copies = |i: usize, j: usize| if i == j { 1.0 } else { 2.0 };
        let mut squares = 0.0;
        for (name, &(k, l)) in table.names().skip(2).zip(&pairs) {
            for (estimate, &(i, j)) in table.numbers(name).ok()?.iter().zip(&pairs) {
                let truth = s[(i, k)] * s[(j, l)] + s[(i, l)] * s[(j, k)];
                squares += copies(i, j) * copies(k, l) * (estimate - truth).powi(2);
            }
        }
        Some(f64::sqrt(squares))
    }
}
