//! Scoring a fit against the simulation's truth: section 4.2.

use indexmap::IndexSet;

use super::dynamics::Dynamics;
use super::estimate::moments::Moments;
use super::lags::Lags;
use super::pairing;
use super::series::Series;
use super::true_groups::{Matching, RESPONSE, TrueGroup, effect};
use crate::data::{Column, Dataset, Periods};
use crate::formula::{Formula, INTERCEPT};
use crate::models::{Fit, Truth};
use crate::numeric::describe::mean;

/// The stats `squared_error_KIND` average over these kinds of term.
const KINDS: [&str; 5] = ["share", "intercept", "network", "momentum", "covariates"];

pub struct GroupedTruth {
    pub groups: Vec<TrueGroup>,
    pub matching: Matching,
    pub labels: Vec<usize>,
    pub dynamics: Dynamics,
    /// False if the noise was given, so that its variance is unknown.
    pub knows_noise: bool,
}

/// A fit's groups, paired with the true ones.
struct Paired {
    /// As the fit's terms have them.
    names: IndexSet<String>,
    /// For each name.
    true_groups: Vec<usize>,
    /// The share of nodes in the wrong group.
    misclassified: f64,
}

impl Truth for GroupedTruth {
    fn score(&self, data: &Dataset, fit: &mut Fit) {
        fit.set_stat("density", data.network().map_or(f64::NAN, |network| network.density()));
        fit.set_stat("fitted_rmse", self.fitted_rmse(data, fit).unwrap_or(f64::NAN));

        let paired = self.pair(fit);
        fit.set_stat("misclassified", paired.as_ref().map_or(f64::NAN, |paired| paired.misclassified));

        let squared_errors = paired.map(|paired| self.score_terms(fit, &paired)).unwrap_or_default();
        for (kind, squares) in KINDS.iter().zip(squared_errors) {
            fit.set_stat(format!("squared_error_{kind}"), mean(&squares));
        }
    }
}

impl GroupedTruth {
    /// `None` unless the fit has the true number of groups, and says which node is in which.
    fn pair(&self, fit: &Fit) -> Option<Paired> {
        let labels = fit.terms.iter().filter_map(|term| split(&term.name));
        let names: IndexSet<String> = labels.map(|(_, label)| label.to_owned()).collect();
        if names.len() != self.groups.len() {
            return None;
        }
        let overlap = self.overlap(fit.per_node.get("group")?, &names)?;

        let true_groups = match self.matching {
            Matching::Overlap => pairing::by_overlap(&overlap),
            Matching::Share => {
                let share = |name: &String| fit.term(&format!("share[{name}]")).map(|term| term.estimate);
                let estimated: Vec<f64> = names.iter().map(share).collect::<Option<_>>()?;
                let truth: Vec<f64> = self.groups.iter().map(|group| group.share).collect();
                pairing::by_share(&estimated, &truth)
            }
        };

        let placed: usize = true_groups.iter().zip(&overlap).map(|(&group, counts)| counts[group]).sum();
        let misclassified = 1.0 - placed as f64 / self.labels.len() as f64;
        Some(Paired { names, true_groups, misclassified })
    }

    /// For each estimated group, how many of its nodes are in each true group.
    fn overlap(&self, column: &Column, names: &IndexSet<String>) -> Option<Vec<Vec<usize>>> {
        if column.rows() != self.labels.len() {
            return None;
        }
        let numbers: Vec<Option<f64>> = names.iter().map(|name| name.parse().ok()).collect();

        let mut overlap = vec![vec![0; names.len()]; names.len()];
        for (node, &truth) in self.labels.iter().enumerate() {
            let estimated = match column {
                Column::Numbers(values) => numbers.iter().position(|&number| number == Some(values[node])),
                Column::Text(values) => names.get_index_of(&values[node]),
            };
            overlap[estimated?][truth] += 1;
        }
        Some(overlap)
    }

    /// Renames the terms after the true groups and gives them their truth. Returns the squared errors
    /// of each of the `KINDS`.
    fn score_terms(&self, fit: &mut Fit, paired: &Paired) -> [Vec<f64>; 5] {
        let mut squared_errors: [Vec<f64>; 5] = Default::default();
        for term in &mut fit.terms {
            let Some((name, label)) = split(&term.name) else { continue };
            let Some(estimated) = paired.names.get_index_of(label) else { continue };
            let group = paired.true_groups[estimated];
            let (kind, truth) = true_value(&self.groups[group], name);

            term.name = format!("{name}[{}]", group + 1);
            term.truth = if kind == "sigma2" && !self.knows_noise { f64::NAN } else { truth };
            if let Some(at) = KINDS.iter().position(|&known| known == kind) {
                squared_errors[at].push((term.estimate - truth).powi(2));
            }
        }

        let group_number = |name: &str| split(name)?.1.parse::<usize>().ok();
        fit.terms.sort_by_cached_key(|term| group_number(&term.name));
        squared_errors
    }

    /// The root mean squared gap between the fitted and the true conditional means, over the first
    /// `periods` periods. It compares fits with any number of groups.
    fn fitted_rmse(&self, data: &Dataset, fit: &Fit) -> Option<f64> {
        let truth = &self.dynamics;
        let fitted = Dynamics::read(&fit.per_node).filter(|fitted| fitted.nodes() == truth.nodes())?;
        let lags = Lags {
            network: fitted.lags.network.max(truth.lags.network),
            momentum: fitted.lags.momentum.max(truth.lags.momentum),
        };

        let formula = Formula::parse(&format!("{RESPONSE} ~ 1")).ok()?;
        let series = Series::new(data, &formula, &Periods::default(), lags).ok()?;
        let periods = fit.stats.get("periods").map_or(usize::MAX, |&periods| periods as usize);
        let moments = Moments::shared(data, &series, periods.min(series.periods())).ok()?;

        let mut squares = 0.0;
        let mut slope_gaps = vec![0.0; lags.count()];
        for node in 0..series.nodes {
            slope_gaps.fill(0.0);
            let (network_gaps, momentum_gaps) = slope_gaps.split_at_mut(lags.network);
            for (dynamics, sign) in [(&fitted, 1.0), (truth, -1.0)] {
                for (gap, slopes) in network_gaps.iter_mut().zip(dynamics.network()) {
                    *gap += sign * slopes[node];
                }
                for (gap, slopes) in momentum_gaps.iter_mut().zip(dynamics.momentum()) {
                    *gap += sign * slopes[node];
                }
            }
            squares += moments.squares(node, fitted.baseline[node] - truth.baseline[node], &slope_gaps);
        }
        Some((squares / moments.transitions()).sqrt())
    }
}

/// `network[2]` as `network` and `2`.
fn split(term: &str) -> Option<(&str, &str)> {
    term.strip_suffix(']')?.rsplit_once('[')
}

/// A term's kind and true value.
fn true_value(group: &TrueGroup, name: &str) -> (&'static str, f64) {
    let place_after = |prefix: &str| name.strip_prefix(prefix)?.parse::<usize>().ok()?.checked_sub(1);
    let lag_of = |effect: &str| if name == effect { Some(0) } else { place_after(&format!("{effect}_lag")) };

    if let Some(lag) = lag_of("network") {
        return ("network", effect(&group.network, lag));
    }
    if let Some(lag) = lag_of("momentum") {
        return ("momentum", effect(&group.momentum, lag));
    }
    if let Some(covariate) = place_after("x") {
        return ("covariates", effect(&group.covariates, covariate));
    }
    match name {
        "share" => ("share", group.share),
        "sigma2" => ("sigma2", group.noise_sd * group.noise_sd),
        INTERCEPT => ("intercept", group.intercept),
        _ => ("other", f64::NAN),
    }
}
