//! Screening by in-degree, and searching the candidates that are left.

use indexmap::IndexMap;

use super::design::{Problem, Regressors};
use super::forward::{Limits, Path};
use super::lasso::LassoPath;
use super::periods::Periods;
use super::permutation::PermutationPath;
use crate::error::{Error, Result, require};
use crate::models::snir::settings::{Combine, Snir};
use crate::numeric::describe::largest;

/// Enough to show that the EBIC has turned.
const STEPS_PAST_BEST: usize = 5;

pub struct Selection {
    /// The nodes selected for each period.
    pub supports: Vec<Vec<usize>>,
    /// Empty for a ranking or a given set.
    pub searches: Vec<Search>,
}

/// In one period, over one set of candidates.
pub struct Search {
    pub period: usize,
    /// The size of the candidate set, over all periods.
    pub size: usize,
    pub candidates: Vec<usize>,
    pub trace: Trace,
}

/// How a search went. Its columns are places among the candidates.
pub enum Trace {
    Forward(Path),
    Permutation(PermutationPath),
    Lasso(LassoPath),
}

impl Trace {
    pub fn chosen(&self) -> &[usize] {
        match self {
            Self::Forward(path) => &path.columns[..path.best],
            Self::Permutation(path) => &path.columns[..path.added],
            Self::Lasso(path) => &path.sets[path.best].columns,
        }
    }
}

impl Search {
    pub fn selected(&self) -> impl Iterator<Item = usize> + '_ {
        self.trace.chosen().iter().map(|&column| self.candidates[column])
    }
}

impl Selection {
    /// The nodes selected in any period, in the dataset's order.
    pub fn nodes(&self) -> Vec<usize> {
        let mut nodes = self.supports.concat();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// The share of a period's candidates that were selected. `None` unless a search selected some.
    pub fn share_selected(&self, period: usize) -> Option<f64> {
        let searches = self.searches.iter().filter(|search| search.period == period);
        let candidates = searches.map(|search| search.candidates.len()).max()?;
        let selected = self.supports[period].len();
        (selected > 0).then(|| selected as f64 / candidates as f64)
    }
}

/// Searches each size of candidate set in each period by `method`.
pub fn search_candidates(
    settings: &Snir,
    problem: &Problem<'_>,
    periods: &Periods,
    mut method: impl FnMut(&Regressors, Limits) -> Result<Trace>,
) -> Result<Selection> {
    let nodes = problem.y.len();
    let sizes = settings.candidate_sizes(nodes);
    let largest_size = sizes.iter().copied().max().unwrap_or(0);
    require(largest_size < nodes, "candidates", format_args!("must be below the {nodes} nodes"))?;

    let most_followed = largest(&problem.network.in_degrees(), largest_size);
    let limits = Limits {
        steps: settings.most_steps(nodes),
        allow_empty: settings.allow_empty,
        past_best: STEPS_PAST_BEST,
    };

    let mut selection = Selection { supports: Vec::new(), searches: Vec::new() };
    for period in 0..periods.count() {
        let mut searches = Vec::new();
        for &size in &sizes {
            let screened = &most_followed[..size];
            let candidates = periods.responded_by(period, screened);
            let design = problem.regressors(&periods.rows_without(period, screened), &candidates);

            let trace = method(&design, limits)?;
            if trace.chosen().is_empty() && !settings.allow_empty {
                return Err(Error::unfit(
                    "no candidate has both a response and a follower outside the candidates",
                ));
            }
            searches.push(Search { period, size, candidates, trace });
        }
        selection.supports.push(combine(&searches, settings.combine));
        selection.searches.extend(searches);
    }
    Ok(selection)
}

/// The paper's appendix C.
fn combine(searches: &[Search], rule: Combine) -> Vec<usize> {
    let mut votes: IndexMap<usize, usize> = IndexMap::new();
    for node in searches.iter().flat_map(Search::selected) {
        *votes.entry(node).or_default() += 1;
    }

    if rule == Combine::Majority {
        votes.retain(|_, count| 2 * *count > searches.len());
    }
    votes.into_keys().collect()
}
