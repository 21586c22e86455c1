//! The metrics with their intervals, and the network on a circle.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::label;
use crate::data::Table;
use crate::models::Fit;
use crate::models::plot::{Figure, Mark, Plot};
use crate::models::predictor_groups::network::{Metric, Network};
use crate::models::predictor_groups::predictors::Predictors;
use crate::numeric::describe::largest;
use crate::numeric::distributions::normal_quantile;

const MOST_NODES: usize = 40;

pub fn add(
    fit: &mut Fit,
    predictors: &Predictors,
    network: &Network,
    groups: &BTreeMap<usize, usize>,
    metric: Metric,
) {
    let estimates = network.estimates(metric);
    let group = |node: usize| groups.get(&network.members[node]).copied().unwrap_or(0);
    let mut nodes = largest(&estimates.values, MOST_NODES);
    nodes.sort_by_key(|&node| (group(node) == 0, group(node)));
    let shown = match network.members.len() {
        all if all > MOST_NODES => format!(" Only the {MOST_NODES} largest of {all} are shown."),
        _ => String::new(),
    };
    let names = Table::default()
        .with(
            "predictor",
            Vec::from_iter(nodes.iter().map(|&n| predictors.name(network.members[n]).to_owned())),
        )
        .with("group", Vec::from_iter(nodes.iter().map(|&node| label(group(node)))));

    let at = |z: f64| Vec::from_iter(nodes.iter().map(|&n| estimates.values[n] + z * estimates.std_error(n)));
    let reach = normal_quantile(0.975);
    let table = names.clone().with("estimate", at(0.0)).with("low", at(-reach)).with("high", at(reach));
    let title = if metric == Metric::Degree { "Degree centrality" } else { "Clustering coefficient" };
    let plot = Plot::new(Mark::Intervals).x("estimate", title).y("predictor", "").between("low", "high");
    let caption = format!("{title} of each selected predictor, with a 95% interval.{shown}");
    fit.add_figure("metrics", Figure::new(caption, plot.colour("group"), table));

    let around = |part: fn(f64) -> f64| {
        Vec::from_iter((0..nodes.len()).map(|k| part(TAU * k as f64 / nodes.len() as f64)))
    };
    let table = names.with("x", around(libm::sin)).with("y", around(libm::cos));
    let plot = Plot { label: Some("predictor".to_owned()), aspect: Some(1.0), ..Plot::new(Mark::Network) };
    let caption = format!("The implicit network. Edges run from faint, for the lightest, to bold.{shown}");
    let figure = Figure::new(caption, plot.x("x", "").y("y", "").colour("group"), table);
    fit.add_figure("network", Figure { links: links(network, &nodes), ..figure });
}

/// Weights under f1 and f2 differ little in ratio, so strengths span their range.
fn links(network: &Network, nodes: &[usize]) -> Vec<(usize, usize, f64)> {
    let pairs = (0..nodes.len()).flat_map(|i| (0..i).map(move |j| (j, i)));
    let mut links: Vec<_> = pairs.map(|(j, i)| (j, i, network.weights[(nodes[j], nodes[i])])).collect();
    links.sort_by(|a, b| a.2.total_cmp(&b.2));
    let (lightest, heaviest) = (links[0].2, links[links.len() - 1].2);
    for (_, _, weight) in &mut links {
        *weight = if heaviest > lightest { (*weight - lightest) / (heaviest - lightest) } else { 1.0 };
    }
    links
}
