//! The metrics with their intervals, and the network on a circle.

use std::f64::consts::TAU;

use super::groups::{Groups, label};
use crate::data::Table;
use crate::models::Fit;
use crate::models::plot::{Figure, Mark, Plot};
use crate::models::predictor_groups::network::{Estimates, Metric, Network};
use crate::models::predictor_groups::predictors::Predictors;
use crate::numeric::describe::largest;
use crate::numeric::distributions::normal_quantile;

const MOST_NODES: usize = 40;

/// The nodes that the figures show, group by group.
struct Shown {
    nodes: Vec<usize>,
    /// The columns `predictor` and `group`.
    names: Table,
    /// What a caption adds when some are left out.
    remark: String,
}

pub fn add(fit: &mut Fit, predictors: &Predictors, network: &Network, groups: &Groups, metric: Metric) {
    let estimates = network.estimates(metric);
    let shown = Shown::new(predictors, network, groups, &estimates);

    fit.add_figure("metrics", metrics_figure(&shown, &estimates, metric));
    fit.add_main_figure("network", network_figure(&shown, network));
}

impl Shown {
    fn new(predictors: &Predictors, network: &Network, groups: &Groups, estimates: &Estimates) -> Self {
        let name = |node: usize| predictors.name(network.members[node]).to_owned();
        let group = |node: usize| groups.get(&network.members[node]).copied().flatten();

        let mut nodes = largest(&estimates.values, MOST_NODES);
        nodes.sort_by_key(|&node| (group(node).is_none(), group(node)));

        let names = Table::default()
            .with("predictor", Vec::from_iter(nodes.iter().map(|&node| name(node))))
            .with("group", Vec::from_iter(nodes.iter().map(|&node| label(group(node)))));
        let remark = match network.members.len() {
            all if all > MOST_NODES => format!(" Only the {MOST_NODES} largest of {all} are shown."),
            _ => String::new(),
        };
        Self { nodes, names, remark }
    }
}

fn metrics_figure(shown: &Shown, estimates: &Estimates, metric: Metric) -> Figure {
    let moved_by = |std_errors: f64| {
        let moved = |&node: &usize| estimates.values[node] + std_errors * estimates.std_error(node);
        Vec::from_iter(shown.nodes.iter().map(moved))
    };
    let z = normal_quantile(0.975);
    let table = shown
        .names
        .clone()
        .with("estimate", moved_by(0.0))
        .with("low", moved_by(-z))
        .with("high", moved_by(z));

    let title = match metric {
        Metric::Degree => "Degree centrality",
        Metric::StandardisedDegree => "Standardised degree",
        Metric::Clustering => "Clustering coefficient",
    };
    let plot = Plot::new(Mark::Intervals).x("estimate", title).y("predictor", "").between("low", "high");
    let caption = format!("{title} of each selected predictor, with a 95% interval.{}", shown.remark);
    Figure::new(caption, plot.colour("group"), table)
}

fn network_figure(shown: &Shown, network: &Network) -> Figure {
    let count = shown.nodes.len();
    let angles = || (0..count).map(|position| TAU * position as f64 / count as f64);
    let table = (shown.names.clone())
        .with("x", Vec::from_iter(angles().map(libm::sin)))
        .with("y", Vec::from_iter(angles().map(libm::cos)));

    let plot = Plot { label: Some("predictor".to_owned()), aspect: Some(1.0), ..Plot::new(Mark::Network) };
    let caption = format!(
        "The selected predictors in their implicit network, coloured by group. Edges run from faint, for the \
         lightest, to bold.{}",
        shown.remark
    );
    let figure = Figure::new(caption, plot.x("x", "").y("y", "").colour("group"), table);
    Figure { links: links(network, &shown.nodes), ..figure }
}

/// Weights under f1 and f2 differ little in ratio, so strengths span their range.
fn links(network: &Network, nodes: &[usize]) -> Vec<(usize, usize, f64)> {
    let mut links = Vec::new();
    for to in 0..nodes.len() {
        for from in 0..to {
            links.push((from, to, network.weights[(nodes[from], nodes[to])]));
        }
    }
    links.sort_by(|(_, _, first), (_, _, second)| first.total_cmp(second));

    let (_, _, lightest) = links[0];
    let (_, _, heaviest) = links[links.len() - 1];
    for (_, _, weight) in &mut links {
        *weight = if heaviest > lightest { (*weight - lightest) / (heaviest - lightest) } else { 1.0 };
    }
    links
}
