//! Whose outcomes were analysed, and what became of the other nodes.

use crate::data::Dataset;
use crate::models::Fit;
use crate::models::peer_effects::observations::Observations;
use crate::models::peer_effects::settings::PeerEffects;
use crate::text::{count, examples};

const MOST_NAMED: usize = 5;

pub fn add(
    fit: &mut Fit,
    settings: &PeerEffects,
    observations: &Observations<'_>,
    data: &Dataset,
    detailed: bool,
) {
    fit.set_stat("analysed", (data.nodes() - observations.left_out()) as f64);
    if settings.subset.is_some() {
        fit.set_stat("outside_subset", observations.outside_subset as f64);
    }
    if !detailed || observations.left_out() == 0 {
        return;
    }

    fit.per_node.set("analysed", Vec::from_iter(observations.is_analysed.iter().copied().map(f64::from)));
    if let Some(subset) = &settings.subset {
        fit.notes.push(format!(
            "Left out by `{subset}`: the outcomes of {}. Their treatments still count in their neighbours' exposure.",
            count(observations.outside_subset, "node")
        ));
    }

    let incomplete = &observations.incomplete;
    if !incomplete.is_empty() {
        let lacked = if settings.covariates.is_some() { "an outcome or a covariate" } else { "an outcome" };
        fit.notes.push(format!(
            "Left out for lack of {lacked}: {} ({}). Their treatments still count in their neighbours' exposure. \
             The estimates assume that neither treatment nor exposure decided who is missing.",
            count(incomplete.len(), "node"),
            examples(incomplete.iter().map(|&node| data.id(node)), MOST_NAMED)
        ));
    }
}

/// Nodes that were dropped as the data were read took their treatments with them.
pub fn warn_of_dropped_nodes(fit: &mut Fit, data: &Dataset) {
    if data.dropped_nodes == 0 {
        return;
    }
    let text = format!(
        "{} left the network for a missing value, in the treatment, the design's columns or a column that \
         another model needs. If any was treated, its neighbours' exposure is misread. Fill in those values, \
         or fit the other models in a study of their own.",
        count(data.dropped_nodes, "node")
    );
    fit.warn("nodes dropped from the network", text);
}
