//! What a design means for the nodes: their exposure probabilities, and whom it leaves out.

use super::assignment::condition_name;
use crate::data::{Dataset, Table};
use crate::models::Fit;
use crate::models::peer_effects::design::{Design, Randomisation};
use crate::models::peer_effects::estimate::{DesignCheck, Positivity};
use crate::models::peer_effects::exposure::{Condition, Effect};
use crate::models::peer_effects::graph::Graph;
use crate::models::peer_effects::probabilities::ExposureProbabilities;
use crate::models::peer_effects::profile::{Count, Discrepancy};
use crate::models::plot::{Figure, Mark, Plot};
use crate::text::{brief, count, grouped, quoted_examples};

const MOST_NAMED: usize = 10;

pub fn name(design: &Design) -> String {
    match design {
        Design::Ssr { .. } => "sequential randomisation (SSR)".to_owned(),
        Design::Inr { fraction, .. } => format!("insulated neighbours (INR({fraction}))"),
        Design::Complete { treated } => format!("complete randomisation of {}", count(*treated, "node")),
        Design::Bernoulli { probability } => format!("independent treatment with probability {probability}"),
        Design::Stratified { by, .. } => format!("randomisation within the strata of `{by}`"),
        Design::Clustered { by, strata: None, .. } => format!("randomisation of whole clusters of `{by}`"),
        Design::Clustered { by, strata: Some(strata), .. } => {
            format!("randomisation of whole clusters of `{by}` within the strata of `{strata}`")
        }
        Design::Optimal(search) => format!("a minimum-variance search for {}", count(search.treated, "node")),
    }
}

pub fn add_support(fit: &mut Fit, check: &DesignCheck, graph: &Graph, data: &Dataset, detailed: bool) {
    for positivity in &check.positivity {
        add_positivity(fit, positivity, check.probabilities.draws, data);
    }
    if detailed {
        add_probabilities(fit, &check.probabilities, graph);
    }
}

pub fn warn_if_not_from_design(fit: &mut Fit, check: &DesignCheck, data: &Dataset) {
    if !check.discrepancies.is_empty() {
        let counts: Vec<String> = check.discrepancies.iter().map(discrepancy).collect();
        let text = format!(
            "The stated design would hardly give this assignment, which has {}. Weights from the wrong design \
             can change even the sign of an estimate. Check `design` against how the treated were chosen{}.",
            counts.join("; "),
            match check.probabilities.randomisation {
                Randomisation::Grouped(_) => "",
                _ => ": within groups is `stratified`, and by whole groups is `clustered`",
            }
        );
        fit.warn("implausible assignment", text);
    }

    if !check.unforeseen.is_empty() {
        let text = format!(
            "The assignment does to {} what no draw of the design did: {}. Check that this is the design that \
             was used, or raise `draws`.",
            count(check.unforeseen.len(), "node"),
            some_ids(&check.unforeseen, data)
        );
        fit.warn("unlikely assignment", text);
    }
}

fn discrepancy(discrepancy: &Discrepancy) -> String {
    let number = discrepancy.observed as usize;
    let observed = match discrepancy.count {
        Count::Treated => count(number, "treated node"),
        Count::Exposed => count(number, "exposed node"),
        Count::NonExposed => count(number, "non-exposed node"),
        Count::EdgesAmongTreated => format!("{} between treated nodes", count(number, "edge")),
        Count::NeighboursOfTreated => format!("{} of treated nodes in all", count(number, "neighbour")),
    };
    format!("{observed} where {} ± {} are expected", brief(discrepancy.mean), brief(discrepancy.std_dev))
}

fn some_ids(nodes: &[usize], data: &Dataset) -> String {
    quoted_examples(nodes.iter().map(|&node| data.id(node)), MOST_NAMED)
}

/// Counts and names the nodes that an effect cannot speak for. `draws` are those behind the probabilities.
pub fn add_positivity(fit: &mut Fit, positivity: &Positivity, draws: Option<usize>, data: &Dataset) {
    let effect = positivity.effect;
    let stat = match effect {
        Effect::Primary => "never_treated_alone",
        Effect::Peer => "never_exposed",
    };
    let [never_active, _] = &positivity.never_in_arm;
    fit.set_stat(stat, never_active.len() as f64);

    if positivity.supported < positivity.population {
        let topic = match effect {
            Effect::Primary => "never treated alone",
            Effect::Peer => "never exposed",
        };
        fit.warn(topic, who_is_left_out(positivity, draws, data));
    }

    if positivity.rare * 20 > positivity.supported {
        let text = format!(
            "Of {}, {} reach one arm of the {} effect less than once in 1,000 draws. \
             One experiment says next to nothing of them, whatever the weights.",
            population(positivity),
            positivity.rare,
            effect.name()
        );
        fit.warn(&format!("rare in an arm of the {} effect", effect.name()), text);
    }
}

fn population(positivity: &Positivity) -> String {
    match positivity.effect {
        Effect::Primary => count(positivity.population, "node"),
        Effect::Peer => count(positivity.population, "eligible node"),
    }
}

fn who_is_left_out(positivity: &Positivity, draws: Option<usize>, data: &Dataset) -> String {
    let mut lists = Vec::new();
    for (nodes, arm) in positivity.never_in_arm.iter().zip(positivity.effect.arms()) {
        if !nodes.is_empty() {
            lists.push(format!("{} never {} ({})", nodes.len(), condition_name(arm), some_ids(nodes, data)));
        }
    }

    let source = match draws {
        Some(draws) => format!("{} of the design left", count(draws, "draw")),
        None => "the design leaves".to_owned(),
    };
    let effect = positivity.effect.name();
    let consequence = match positivity.supported {
        0 => format!("No node can be in both arms, so no weights can correct the {effect} effect"),
        others => {
            format!("A weighted estimate of the {effect} effect is a mean over the other {}", grouped(others))
        }
    };
    format!("Of {}, {source} {}. {consequence}.", population(positivity), lists.join(" and "))
}

/// Adds the probabilities to the table of nodes, and plots them.
pub fn add_probabilities(fit: &mut Fit, probabilities: &ExposureProbabilities, graph: &Graph) {
    for (name, condition) in [
        ("p_exposed", Condition::Exposed),
        ("p_non_exposed", Condition::NonExposed),
        ("p_treated_alone", Condition::TreatedAlone),
    ] {
        let column = (0..graph.nodes()).map(|node| probabilities.of(node, condition));
        fit.per_node.set(name, Vec::from_iter(column));
    }
    fit.add_figure("chances", probabilities_figure(probabilities, graph));
}

fn probabilities_figure(probabilities: &ExposureProbabilities, graph: &Graph) -> Figure {
    let mut degrees = Vec::new();
    let mut values = Vec::new();
    let mut arms = Vec::new();
    for arm in Effect::Peer.arms() {
        for &node in &graph.eligible {
            degrees.push(graph.degree(node) as f64);
            values.push(probabilities.of(node, arm));
            arms.push(condition_name(arm).to_owned());
        }
    }

    let x_log = degrees.iter().any(|&degree| degree > 20.0 * graph.k as f64);
    let table = Table::default().with("neighbours", degrees).with("chance", values).with("arm", arms);
    let plot = Plot::new(Mark::Scatter).x("neighbours", "Neighbours").y("chance", "Chance").colour("arm");
    let caption = "Each eligible node's chance of being in each arm. Where the two differ, a plain \
                   difference in means compares unlike nodes.";
    Figure::new(caption, Plot { x_log, ..plot }, table)
}
