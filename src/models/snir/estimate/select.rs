//! Choosing the influential nodes: by screening and forward addition, by a ranking, or as given.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::design::Problem;
use super::forward::{Limits, Path, forward};
use super::periods::Periods;
use crate::data::Dataset;
use crate::error::{Error, Result, require};
use crate::models::snir::settings::{Combine, Select, Snir};
use crate::network::centrality::{PathCentralities, path_centralities};
use crate::numeric::describe::largest;

/// Above this many nodes times edges, a search from every node takes hours.
const MAX_PATH_WORK: f64 = 2e11;

/// Enough to show that the EBIC has turned.
const STEPS_PAST_BEST: usize = 5;

pub struct Selection {
    /// The nodes selected for each period.
    pub supports: Vec<Vec<usize>>,
    /// Empty unless forward addition chose them.
    pub searches: Vec<Search>,
}

/// Forward addition in one period, over one set of candidates.
pub struct Search {
    pub period: usize,
    /// The size of the candidate set, over all periods.
    pub size: usize,
    pub candidates: Vec<usize>,
    pub path: Path,
}

impl Search {
    pub fn selected(&self) -> impl Iterator<Item = usize> + '_ {
        self.path.columns[..self.path.best].iter().map(|&column| self.candidates[column])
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
}

pub fn select(
    settings: &Snir,
    data: &Dataset,
    problem: &Problem<'_>,
    periods: &Periods,
) -> Result<Selection> {
    let top = |values: &[f64]| -> Result<Vec<usize>> {
        let size = match settings.size {
            Some(size) => size,
            None => search(settings, problem, periods)?.nodes().len(),
        };
        require(size < values.len(), "size", format_args!("must be below the {} nodes", values.len()))?;
        Ok(largest(values, size))
    };

    let nodes = match &settings.selection {
        Select::Forward => return search(settings, problem, periods),
        Select::InDegree => top(&problem.network.in_degrees())?,
        Select::Response => top(problem.y)?,
        Select::Betweenness => top(&centralities(data)?.betweenness)?,
        Select::Harmonic => top(&centralities(data)?.harmonic)?,
        Select::Nodes(ids) => nodes_with_ids(data, ids)?,
        Select::Column(name) => {
            let marks = data.table.numbers(name)?;
            (0..marks.len()).filter(|&node| marks[node] != 0.0).collect()
        }
    };

    let supports = (0..periods.count()).map(|period| periods.responded_by(period, &nodes)).collect();
    Ok(Selection { supports, searches: Vec::new() })
}

fn centralities(data: &Dataset) -> Result<Arc<PathCentralities>> {
    let network = data.network()?;
    let work = network.nodes() as f64 * network.entry_count() as f64;
    require(
        work <= MAX_PATH_WORK,
        "selection",
        "needs a search from every node, and this network is too large for that",
    )?;
    data.shared.get("", || Ok(path_centralities(network)))
}

fn nodes_with_ids(data: &Dataset, ids: &[String]) -> Result<Vec<usize>> {
    let known: IndexSet<_> = (0..data.nodes()).map(|node| data.id(node)).collect();

    let mut nodes = IndexSet::new();
    for id in ids {
        let unknown = || Error::setting("nodes", format!("lists `{id}`, which is no node's id"));
        nodes.insert(known.get_index_of(id.as_str()).ok_or_else(unknown)?);
    }
    Ok(nodes.into_iter().collect())
}

/// Screens by in-degree, and searches each size of candidate set in each period.
fn search(settings: &Snir, problem: &Problem<'_>, periods: &Periods) -> Result<Selection> {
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

            let path = forward(&design, &problem.covariates.names, limits)?;
            if path.columns.is_empty() && !settings.allow_empty {
                return Err(Error::unfit(
                    "no candidate has both a response and a follower outside the candidates",
                ));
            }
            searches.push(Search { period, size, candidates, path });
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
