//! Choosing the influential nodes: by screening and forward addition, by a ranking, or as given.

use indexmap::{IndexMap, IndexSet};

use super::design::Problem;
use super::path::{Path, forward};
use super::{Combine, Select, Snir};
use crate::data::Dataset;
use crate::error::{Error, Result, require};
use crate::network::centrality::path_centralities;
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

/// floor(n^(numerator / denominator)) in integers: floating point gives 99 for 1000^(2/3).
pub fn floor_power(n: usize, numerator: u32, denominator: u32) -> usize {
    let nearest = (n as f64).powf(f64::from(numerator) / f64::from(denominator)).round() as usize;
    match (nearest as u128).checked_pow(denominator).zip((n as u128).checked_pow(numerator)) {
        Some((power, target)) if power > target => nearest - 1,
        _ => nearest,
    }
}

pub fn default_candidates(nodes: usize) -> usize {
    floor_power(nodes, 2, 3)
}

pub fn select(
    settings: &Snir,
    data: &Dataset,
    problem: &Problem<'_>,
    periods: &[Vec<bool>],
) -> Result<Selection> {
    let network = problem.network;
    let top = |values: &[f64]| {
        let size = settings
            .size
            .map_or_else(|| search(settings, problem, periods).map(|found| found.nodes().len()), Ok)?;
        require(size < values.len(), "size", format_args!("must be below the {} nodes", values.len()))?;
        Ok::<_, Error>(largest(values, size))
    };
    let paths = || {
        let work = network.nodes() as f64 * network.entry_count() as f64;
        require(
            work <= MAX_PATH_WORK,
            "selection",
            "needs a search from every node, and this network is too large for that",
        )?;
        data.shared.get("", || Ok(path_centralities(network)))
    };
    let nodes = match &settings.selection {
        Select::Forward => return search(settings, problem, periods),
        Select::InDegree => top(&network.in_degrees())?,
        Select::Response => top(problem.y)?,
        Select::Betweenness => top(&paths()?.betweenness)?,
        Select::Harmonic => top(&paths()?.harmonic)?,
        Select::Nodes(ids) => positions(data, ids)?,
        Select::Column(name) => {
            let marks = data.table.numbers(name)?;
            (0..marks.len()).filter(|&node| marks[node] != 0.0).collect()
        }
    };
    let support =
        |period| nodes.iter().copied().filter(|&node| has_responded(periods, period, node)).collect();
    Ok(Selection { supports: (0..periods.len()).map(support).collect(), searches: Vec::new() })
}

/// A node can influence its own period and later ones.
fn has_responded(periods: &[Vec<bool>], period: usize, node: usize) -> bool {
    periods[..=period].iter().any(|responds| responds[node])
}

fn positions(data: &Dataset, ids: &[String]) -> Result<Vec<usize>> {
    let known: IndexSet<_> = (0..data.nodes()).map(|node| data.id(node)).collect();
    let position = |id: &String| {
        known
            .get_index_of(id.as_str())
            .ok_or_else(|| Error::setting("nodes", format!("lists `{id}`, which is no node's id")))
    };
    Ok(Vec::from_iter(ids.iter().map(position).collect::<Result<IndexSet<_>>>()?))
}

fn search(settings: &Snir, problem: &Problem<'_>, periods: &[Vec<bool>]) -> Result<Selection> {
    let n = problem.y.len();
    let sizes = if settings.candidates.is_empty() {
        vec![default_candidates(n)]
    } else {
        settings.candidates.clone()
    };
    require(sizes.iter().all(|&size| size < n), "candidates", format_args!("must be below the {n} nodes"))?;
    let steps = settings.most_steps(n);
    let ranked = largest(&problem.network.in_degrees(), sizes.iter().copied().max().unwrap_or(0));
    let mut selection = Selection { supports: Vec::new(), searches: Vec::new() };
    for (period, responds) in periods.iter().enumerate() {
        let mut votes: IndexMap<usize, usize> = IndexMap::new();
        for &size in &sizes {
            let mut is_row = responds.clone();
            ranked[..size].iter().for_each(|&node| is_row[node] = false);
            let candidates: Vec<usize> =
                ranked[..size].iter().copied().filter(|&node| has_responded(periods, period, node)).collect();
            let design = problem.regressors(&is_row, &candidates);
            let path =
                forward(&design, &problem.covariates.names, steps, settings.allow_empty, STEPS_PAST_BEST)?;
            if path.columns.is_empty() && !settings.allow_empty {
                return Err(Error::unfit(
                    "no candidate has both a response and a follower outside the candidates",
                ));
            }
            let search = Search { period, size, candidates, path };
            search.selected().for_each(|node| *votes.entry(node).or_default() += 1);
            selection.searches.push(search);
        }
        votes.retain(|_, count| settings.combine == Combine::Union || 2 * *count > sizes.len());
        selection.supports.push(votes.into_keys().collect());
    }
    Ok(selection)
}
