//! Who was treated, and who that leaves in each arm.

use crate::data::Table;
use crate::models::Fit;
use crate::models::peer_effects::exposure::{Condition, Effect, Exposure};
use crate::models::peer_effects::graph::Sharing;
use crate::models::plot::{Figure, Mark, Plot};
use crate::text::count;

/// The sizes of the groups and, for a reader, each node's role.
pub fn add(fit: &mut Fit, exposure: &Exposure<'_>, detailed: bool) {
    let sizes = exposure.arm_sizes();
    fit.set_stat("treated", exposure.treated_count() as f64);
    fit.set_stat("exposed", sizes.exposed as f64);
    fit.set_stat("non_exposed", sizes.non_exposed as f64);

    if detailed {
        fit.per_node = per_node(exposure);
        fit.add_main_figure("assignment", picture(exposure));
    }
}

fn per_node(exposure: &Exposure<'_>) -> Table {
    let graph = exposure.graph;
    let indicators = |flags: &[bool]| Vec::from_iter(flags.iter().copied().map(f64::from));
    let roles = (0..graph.nodes()).map(|node| role(exposure, node).to_owned());
    let treated_neighbours = exposure.treated_neighbours.iter().copied().map(f64::from);

    Table::default()
        .with("treatment", indicators(&exposure.treated))
        .with("role", Vec::from_iter(roles))
        .with("neighbours", graph.network.out_degrees())
        .with("treated_neighbours", Vec::from_iter(treated_neighbours))
        .with("shared", indicators(&graph.shared))
}

fn picture(exposure: &Exposure<'_>) -> Figure {
    let roles = (0..exposure.graph.nodes()).map(|node| role(exposure, node).replace('_', "-"));
    let table =
        Table::default().with("shown_role", Vec::from_iter(roles)).with("priority", priorities(exposure));

    let plot = Plot::new(Mark::Network).colour("shown_role").colour_label("Role").focus("priority");
    let caption = format!(
        "The assignment. An exposed node is untreated and has exactly {}. A non-exposed node is untreated, \
         has at least {}, and has no treated one.",
        count(exposure.graph.k, "treated neighbour"),
        count(exposure.graph.k, "neighbour")
    );
    Figure::of_nodes(caption, plot, table)
}

/// A large network is cut down to the nodes of highest priority and their surroundings. Taking from
/// the two arms in turn keeps both in the picture.
fn priorities(exposure: &Exposure<'_>) -> Vec<f64> {
    let mut priorities = vec![0.0; exposure.graph.nodes()];
    for arm in Effect::Peer.arms() {
        for (earlier, node) in exposure.those_in(arm, &exposure.graph.eligible).into_iter().enumerate() {
            priorities[node] = 1.0 / (earlier + 1) as f64;
        }
    }
    priorities
}

fn role(exposure: &Exposure<'_>, node: usize) -> &'static str {
    match exposure.condition(node) {
        _ if exposure.treated[node] => "treated",
        Some(Condition::Exposed) => "exposed",
        Some(Condition::NonExposed) if exposure.graph.is_eligible(node) => "non_exposed",
        _ => "other",
    }
}

/// As it reads after "is" or "never".
pub fn condition_name(condition: Condition) -> &'static str {
    match condition {
        Condition::NonExposed => "non-exposed",
        Condition::Exposed => "exposed",
        Condition::TreatedAlone => "treated with no treated neighbour",
    }
}

pub fn add_sharing(fit: &mut Fit, sharing: &Sharing) {
    fit.set_stat("shared", sharing.shared_nodes as f64);
    fit.set_stat("sharing_index", sharing.index);
    fit.set_stat("insulated_share", sharing.insulated_share);
}

pub fn why_invalid(exposure: &Exposure<'_>) -> String {
    if exposure.treated_count() == 0 {
        return "No node is treated. Check that `treatment` names the treated arm as the data spell it."
            .to_owned();
    }

    let k = exposure.graph.k;
    let lack = if exposure.arm_sizes().exposed == 0 {
        format!("No untreated node has exactly {}", count(k, "treated neighbour"))
    } else {
        format!("No untreated node with at least {} is free of treated ones", count(k, "neighbour"))
    };
    format!("{lack}, so an arm is empty. Try another `k`, or the linear model.")
}
