mod forward_addition;
mod intervals;
mod repairs;
mod selections;

use super::process::Influence;
use super::settings::Snir;
use crate::data::Dataset;
use crate::models::{Fit, Sample};
use crate::network::Network;
use crate::testing::{self, drawn_network, load, simulate};

const WITH_COVARIATE: &str =
    "influential: 3, rho: {uniform: [0.2, 0.6]}, mean: 5, covariates: {count: 1, coefficient: 1}";

fn fit(yaml: &str, data: &Dataset) -> Fit {
    testing::fit::<Snir>(yaml, data)
}

fn college() -> Dataset {
    load("data/collegemsg", "table: nodes.csv, network: edges.csv")
}

fn sample(network: &str, process: &str, seed: u64) -> Sample {
    simulate::<Influence>(process, drawn_network(network, seed), !seed)
}

/// Node 1 is followed by 3 to 6, and node 2 by 7 and 8.
fn stars() -> Dataset {
    let edges = vec![(2, 0), (3, 0), (4, 0), (5, 0), (6, 1), (7, 1)];
    let mut data = Dataset::from_network(Network::from_edges(8, edges, true));
    data.table.set("y", vec![4.0, 2.0, 1.0, 3.0, 5.0, 7.0, 1.0, 2.0]);
    data.table.set("late", vec![0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]);
    data
}

/// The ids of the nodes that have a term.
fn selected(fit: &Fit) -> Vec<String> {
    let id = |name: &str| Some(name.strip_prefix("rho[")?.split(']').next()?.to_owned());
    fit.terms.iter().filter_map(|term| id(&term.name)).collect()
}
