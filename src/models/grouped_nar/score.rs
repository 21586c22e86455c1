//! Scoring a fit against the simulation's truth: section 4.2.

use indexmap::IndexSet;

use super::dynamics::Dynamics;
use super::moments::Moments;
use super::process::{GroupedProcess, Matching, RESPONSE, TrueGroup, effect};
use super::series::{Lags, Series};
use crate::data::{Column, Dataset, PeriodRange};
use crate::formula::{Formula, INTERCEPT};
use crate::models::{Fit, Truth};
use crate::numeric::describe::mean;

/// The stats `squared_error_KIND` average over these kinds of term.
const KINDS: [&str; 5] = ["share", "intercept", "network", "momentum", "covariates"];

pub struct GroupedTruth {
    pub process: GroupedProcess,
    pub labels: Vec<usize>,
    pub dynamics: Dynamics,
}

impl Truth for GroupedTruth {
    fn score(&self, data: &Dataset, fit: &mut Fit) {
        fit.set_stat("density", data.network().map_or(f64::NAN, |network| network.density()));
        fit.set_stat("fitted_rmse", self.fitted_rmse(data, fit).unwrap_or(f64::NAN));
        let (misclassified, errors) = self.score_groups(fit).unwrap_or((f64::NAN, Default::default()));
        fit.set_stat("misclassified", misclassified);
        for (kind, squares) in KINDS.iter().zip(errors) {
            fit.set_stat(format!("squared_error_{kind}"), mean(&squares));
        }
    }
}

/// `network[2]` as `network` and `2`.
fn split(term: &str) -> Option<(&str, &str)> {
    term.strip_suffix(']')?.rsplit_once('[')
}

impl GroupedTruth {
    /// Renames the terms after the true groups, if there are as many, and gives them their truth.
    /// Returns the share of nodes misplaced and the squared errors of each kind.
    fn score_groups(&self, fit: &mut Fit) -> Option<(f64, [Vec<f64>; 5])> {
        let groups = &self.process.groups;
        let names: IndexSet<String> =
            fit.terms.iter().filter_map(|term| Some(split(&term.name)?.1.to_owned())).collect();
        let column = fit.per_node.get("group").filter(|column| column.rows() == self.labels.len())?;
        if names.len() != groups.len() {
            return None;
        }
        let numbers: Vec<Option<f64>> = names.iter().map(|name| name.parse().ok()).collect();
        let mut overlap = vec![vec![0; groups.len()]; groups.len()];
        for (node, &truth) in self.labels.iter().enumerate() {
            let estimated = match column {
                Column::Numbers(values) => numbers.iter().position(|&number| number == Some(values[node])),
                Column::Text(values) => names.get_index_of(&values[node]),
            };
            overlap[estimated?][truth] += 1;
        }
        let pairing = match self.process.matching {
            Matching::Overlap => best_pairing(&overlap),
            Matching::Share => {
                let share = |name: &String| Some(fit.term(&format!("share[{name}]"))?.estimate);
                by_share(&names.iter().map(share).collect::<Option<Vec<_>>>()?, groups)
            }
        };
        let mut errors: [Vec<f64>; 5] = Default::default();
        for term in &mut fit.terms {
            let Some((name, label)) = split(&term.name) else { continue };
            let group = pairing[names.get_index_of(label)?];
            let (kind, truth) = true_value(&groups[group], name);
            (term.name, term.truth) = (format!("{name}[{}]", group + 1), truth);
            if let Some(at) = KINDS.iter().position(|&known| known == kind) {
                errors[at].push((term.estimate - truth).powi(2));
            }
        }
        fit.terms
            .sort_by_cached_key(|term| split(&term.name).and_then(|(_, label)| label.parse::<usize>().ok()));
        let placed: usize = pairing.iter().zip(&overlap).map(|(&group, counts)| counts[group]).sum();
        Some((1.0 - placed as f64 / self.labels.len() as f64, errors))
    }

    /// The root mean squared gap between the fitted and the true conditional means, over the first
    /// `periods` periods. It compares fits with any number of groups.
    fn fitted_rmse(&self, data: &Dataset, fit: &Fit) -> Option<f64> {
        let (fitted, truth) = (Dynamics::read(&fit.per_node)?, &self.dynamics);
        let lags = Lags {
            network: fitted.lags.network.max(truth.lags.network),
            momentum: fitted.lags.momentum.max(truth.lags.momentum),
        };
        let formula = Formula::parse(&format!("{RESPONSE} ~ 1")).ok()?;
        let series = Series::new(data, &formula, &PeriodRange::default(), lags).ok()?;
        let periods =
            fit.stats.get("periods").map_or(usize::MAX, |&periods| periods as usize).min(series.periods());
        let moments =
            Moments::shared(data, &series, periods).ok().filter(|_| fitted.baseline.len() == series.nodes)?;
        let (mut gaps, mut squares) = (vec![0.0; lags.count()], 0.0);
        for node in 0..series.nodes {
            gaps.fill(0.0);
            for (dynamics, sign) in [(&fitted, 1.0), (truth, -1.0)] {
                let momentum = (lags.network..).zip(dynamics.momentum());
                for (at, slopes) in dynamics.network().iter().enumerate().chain(momentum) {
                    gaps[at] += sign * slopes[node];
                }
            }
            squares += moments.squares(node, fitted.baseline[node] - truth.baseline[node], &gaps);
        }
        Some((squares / moments.transitions()).sqrt())
    }
}

/// A term's kind and true value.
fn true_value(group: &TrueGroup, name: &str) -> (&'static str, f64) {
    let numbered = |prefix: &str| name.strip_prefix(prefix)?.parse::<usize>().ok()?.checked_sub(1);
    let lag = |effect: &str| if name == effect { Some(0) } else { numbered(&format!("{effect}_lag")) };
    match (name, lag("network"), lag("momentum"), numbered("x")) {
        ("share", ..) => ("share", group.share),
        ("sigma2", ..) => ("sigma2", group.noise_sd * group.noise_sd),
        (INTERCEPT, ..) => ("intercept", group.intercept),
        (_, Some(at), ..) => ("network", effect(&group.network, at)),
        (_, _, Some(at), _) => ("momentum", effect(&group.momentum, at)),
        (.., Some(at)) => ("covariates", effect(&group.covariates, at)),
        _ => ("other", f64::NAN),
    }
}

/// Each estimated group's true group: the smallest with the smallest, and so on.
fn by_share(estimated: &[f64], groups: &[TrueGroup]) -> Vec<usize> {
    let ascending = |share: &dyn Fn(usize) -> f64| {
        let mut order: Vec<usize> = (0..groups.len()).collect();
        order.sort_by(|&a, &b| share(a).total_cmp(&share(b)));
        order
    };
    let mut pairing = vec![0; groups.len()];
    for (ours, theirs) in ascending(&|at| estimated[at]).into_iter().zip(ascending(&|at| groups[at].share)) {
        pairing[ours] = theirs;
    }
    pairing
}

/// The column for each row that maximises the total, by successive longest augmenting paths.
fn best_pairing(overlap: &[Vec<usize>]) -> Vec<usize> {
    let size = overlap.len();
    let mut owners: Vec<Option<usize>> = vec![None; size];
    let worth = |row: usize, column: usize| overlap[row][column] as i64;
    for row in 0..size {
        // The gain from ending a chain of displacements at each column, and the column before it.
        let mut chains: Vec<(i64, Option<usize>)> =
            (0..size).map(|column| (worth(row, column), None)).collect();
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for (from, owner) in owners.iter().enumerate().filter_map(|(at, owner)| Some((at, (*owner)?))) {
                for to in 0..size {
                    let gain = chains[from].0 - worth(owner, from) + worth(owner, to);
                    if gain > chains[to].0 {
                        (chains[to], improved) = ((gain, Some(from)), true);
                    }
                }
            }
        }
        let mut end =
            (0..size).filter(|&column| owners[column].is_none()).max_by_key(|&column| chains[column].0);
        while let Some(column) = end {
            end = chains[column].1;
            owners[column] = end.map_or(Some(row), |before| owners[before]);
        }
    }
    (0..size).filter_map(|row| owners.iter().position(|&owner| owner == Some(row))).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]
        #[test]
        fn the_pairing_is_the_best_of_all(overlap in prop::collection::vec(prop::collection::vec(0..9usize, 4), 4)) {
            let total = |pairing: &[usize]| pairing.iter().zip(&overlap).map(|(&at, row)| row[at]).sum::<usize>();
            let distinct = |pairing: &[usize]| (0..4).all(|column| pairing.contains(&column));
            let all = (0..256).map(|code| [0, 2, 4, 6].map(|shift| code >> shift & 3));
            let best = all.filter(|pairing| distinct(pairing)).map(|pairing| total(&pairing)).max();
            let pairing = best_pairing(&overlap);
            prop_assert!(distinct(&pairing));
            prop_assert_eq!(Some(total(&pairing)), best);
        }
    }
}
