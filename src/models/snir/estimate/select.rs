//! Choosing the influential nodes: by a search, by a ranking, or as given.

use std::sync::Arc;

use indexmap::IndexSet;

use super::checks::degrees_of_rows;
use super::design::Problem;
use super::forward::forward;
use super::periods::Periods;
use super::search::{Selection, Trace, search_candidates};
use super::{lasso, permutation};
use crate::data::Dataset;
use crate::error::{Error, Result, require};
use crate::models::snir::settings::{Select, Snir};
use crate::network::centrality::{PathCentralities, path_centralities};
use crate::numeric::describe::largest;
use crate::numeric::random::Stream;

/// Above this many nodes times edges, a search from every node takes hours.
const MAX_PATH_WORK: f64 = 2e11;

pub fn select(
    settings: &Snir,
    data: &Dataset,
    problem: &Problem<'_>,
    periods: &Periods,
    rng: &mut Stream,
) -> Result<Selection> {
    let top = |values: &[f64]| -> Result<Vec<usize>> {
        let size = match settings.size {
            Some(size) => size,
            None => by_forward_addition(settings, problem, periods)?.nodes().len(),
        };
        require(size < values.len(), "size", format_args!("must be below the {} nodes", values.len()))?;
        Ok(largest(values, size))
    };

    let nodes = match &settings.selection {
        Select::Forward => return by_forward_addition(settings, problem, periods),
        Select::Permutation => return by_permutation(settings, problem, periods, rng),
        Select::Lasso => return by_lasso(settings, problem, periods),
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
        format_args!(
            "needs a search from every node, and this network is too large for that: its nodes times its edges \
             are {work:.1e}, and the limit is {MAX_PATH_WORK:.0e}"
        ),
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

/// The paper's method.
pub fn by_forward_addition(settings: &Snir, problem: &Problem<'_>, periods: &Periods) -> Result<Selection> {
    search_candidates(settings, problem, periods, |design, limits| {
        forward(design, limits).map(Trace::Forward)
    })
}

fn by_permutation(
    settings: &Snir,
    problem: &Problem<'_>,
    periods: &Periods,
    rng: &mut Stream,
) -> Result<Selection> {
    search_candidates(settings, problem, periods, |design, limits| {
        let strata = degrees_of_rows(problem.network, &design.rows).stratum_of_each_node();
        permutation::search(design, &strata, limits, settings.permutation_count(), rng)
            .map(Trace::Permutation)
    })
}

fn by_lasso(settings: &Snir, problem: &Problem<'_>, periods: &Periods) -> Result<Selection> {
    search_candidates(settings, problem, periods, |design, limits| {
        lasso::search(design, limits).map(Trace::Lasso)
    })
}
