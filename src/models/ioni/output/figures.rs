//! The quadrants on the plane of the two indices, and on the network.

use super::quadrants::{name, names};
use crate::data::Table;
use crate::models::Fit;
use crate::models::ioni::estimate::{Classification, Index, Inference, Quadrant};
use crate::models::plot::{Figure, Mark, Plot};
use crate::numeric::describe::largest;

const MOST_DRAWN: usize = 3000;
const MOST_NAMED: usize = 8;
/// An axis is spaced by rank if its threshold leaves one side less than this share of the values' range.
const NARROWEST_SIDE: f64 = 0.1;

pub fn add(inference: &Inference, classification: &Classification, fit: &mut Fit) {
    fit.add_main_figure("network", network(classification));
    fit.add_figure("quadrants", scatter(inference, classification));
}

fn network(classification: &Classification) -> Figure {
    let sway = &classification.sway;
    let mut focus = vec![0.0; sway.len()];
    for node in largest(sway, MOST_NAMED) {
        focus[node] = sway[node];
    }

    let plot = Plot::new(Mark::Network)
        .colour("quadrant")
        .colour_label("Quadrant")
        .size("sway", "Total sway")
        .label("id")
        .focus("most_sway");
    let caption = "Nodes by their quadrant. Opinion leaders are clearly above the threshold in sway, the early majority \
                   in receptivity, and early adopters in both; the rest are called inactive. Those with the most \
                   total sway are named.";
    Figure::of_nodes(caption, plot, Table::default().with("most_sway", focus))
}

fn scatter(inference: &Inference, classification: &Classification) -> Figure {
    let by_test = &classification.by_test;
    let stride = by_test.len().div_ceil(MOST_DRAWN);

    // Colours follow the order of the rows here, and of the names in the picture of the network.
    let mut nodes: Vec<usize> = (0..by_test.len()).step_by(stride).collect();
    nodes.sort_by_key(|&node| name(by_test[node]));

    let values = |index: &Index| -> Vec<f64> { nodes.iter().map(|&node| index.values[node]).collect() };
    let quadrants: Vec<Quadrant> = nodes.iter().map(|&node| by_test[node]).collect();
    let table = Table::default()
        .with("gamma", values(&inference.gamma))
        .with("lambda", values(&inference.lambda))
        .with("quadrant", names(&quadrants));

    let mut plot = Plot::new(Mark::Scatter)
        .x("gamma", "Receptivity, γ")
        .y("lambda", "Sway, λ")
        .colour("quadrant")
        .colour_label("Quadrant");
    plot.x_lines = vec![classification.gamma.threshold];
    plot.y_lines = vec![classification.lambda.threshold];
    plot.x_rank = is_cramped(&inference.gamma.values, classification.gamma.threshold);
    plot.y_rank = is_cramped(&inference.lambda.values, classification.lambda.threshold);

    let drawn = if stride == 1 { "Each node".to_owned() } else { format!("One node in {stride}") };
    let spacing = match (plot.x_rank, plot.y_rank) {
        (true, true) => " Both axes are spaced by rank, since many values crowd at one end.",
        (true, false) => " γ is spaced by rank, since many values crowd at one end.",
        (false, true) => " λ is spaced by rank, since many values crowd at one end.",
        (false, false) => "",
    };
    let caption = format!(
        "{drawn} by its two indices. Lines mark the thresholds, and colours the quadrant by test.{spacing}"
    );
    Figure::new(caption, plot, table)
}

fn is_cramped(values: &[f64], threshold: f64) -> bool {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    let most = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let narrower_side = (threshold - least).min(most - threshold);
    narrower_side > 0.0 && narrower_side < NARROWEST_SIDE * (most - least)
}
