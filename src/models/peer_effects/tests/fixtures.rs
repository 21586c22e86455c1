//! The networks and experiments that the tests share.

use crate::data::{Dataset, Source};
use crate::models::Fit;
use crate::models::peer_effects::graph::Graph;
use crate::models::peer_effects::process::Experiment;
use crate::models::peer_effects::settings::PeerEffects;
use crate::network::Network;
use crate::testing::{drawn_network, load, replicates, settings};

pub const RING: &str = "{kind: hub_ring, hubs: 3, leaves: 4, shared: 1}";

pub fn graph(generator: &str, k: usize) -> Graph {
    Graph::new(&drawn_network(generator, 1).network.unwrap(), k)
}

pub fn karate() -> Dataset {
    load("data/karate", "table: nodes.csv, network: {path: edges.csv, directed: false}")
}

/// Five separate pairs, with the first of two pairs treated.
pub fn pairs() -> Dataset {
    let edges = (0..5).map(|pair| (2 * pair, 2 * pair + 1)).collect();
    let mut data = Dataset::from_network(Network::from_edges(10, edges, true));
    data.table.set("z", vec![1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    data.table.set("y", vec![9.0, 4.0, 12.0, 6.0, 1.0, 2.0, 3.0, 1.0, 2.0, 3.0]);
    data
}

/// Forty villages of six nodes, numbered in the column `village`. The first four nodes of each form two
/// pairs, and the fifth is tied to the fifth of the next village. If `dense`, the first three form a path.
pub fn villages(dense: bool) -> Dataset {
    let mut edges = Vec::new();
    for first in (0..240).step_by(6) {
        edges.extend([(first, first + 1), (first + 2, first + 3), (first + 4, (first + 10) % 240)]);
        if dense {
            edges.push((first + 1, first + 2));
        }
    }

    let mut data = Dataset::from_network(Network::from_edges(240, edges, false));
    data.table.set("village", Vec::from_iter((0..240).map(|node| f64::from(node / 6))));
    data
}

/// A case under `tests/fixtures/peer_effects`, read as a study with this one model reads it.
pub fn load_for(case: &str, model: &str) -> Dataset {
    let model: PeerEffects = settings(&format!("{{{model}}}"));
    let source: Source =
        settings("{table: nodes.csv, network: {path: e.csv, directed: false}, missing: drop}");
    source.load(format!("tests/fixtures/peer_effects/{case}").as_ref(), &model.columns()).unwrap()
}

/// The scored fits of simulated experiments, without those that failed.
pub fn experiments(process: &str, model: &str, data: &Dataset, count: u64) -> Vec<Fit> {
    let model = format!("treatment: treatment, outcome: outcome, {model}");
    let mut fits = replicates::<Experiment, PeerEffects>(process, &model, data, count);
    fits.retain(|fit| fit.failure.is_none());
    fits
}

/// The share of fits whose interval for a term holds its true value.
pub fn coverage(fits: &[Fit], name: &str) -> f64 {
    let terms = fits.iter().filter_map(|fit| fit.term(name));
    let covered = terms.filter(|term| (term.conf_low..term.conf_high).contains(&term.truth));
    covered.count() as f64 / fits.len() as f64
}
