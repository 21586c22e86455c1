//! The quadrants as values per node, a table and a figure.

use crate::data::Table;
use crate::models::Fit;
use crate::models::ioni::estimate::{Classification, Index, Inference, Quadrant};
use crate::models::ioni::settings::Quadrants;
use crate::models::plot::{Figure, Mark, Plot};
use crate::text::{count, significant};

/// In the paper's order, I to IV.
const QUADRANTS: [Quadrant; 4] = [
    Quadrant { high_gamma: true, high_lambda: true },
    Quadrant { high_gamma: false, high_lambda: true },
    Quadrant { high_gamma: false, high_lambda: false },
    Quadrant { high_gamma: true, high_lambda: false },
];
const MOST_DRAWN: usize = 3000;

fn name(quadrant: Quadrant) -> &'static str {
    match (quadrant.high_gamma, quadrant.high_lambda) {
        (true, true) => "early adopter",
        (false, true) => "opinion leader",
        (false, false) => "inactive",
        (true, false) => "early majority",
    }
}

fn names(quadrants: &[Quadrant]) -> Vec<String> {
    quadrants.iter().map(|&quadrant| name(quadrant).to_owned()).collect()
}

pub fn add(settings: &Quadrants, inference: &Inference, classification: &Classification, fit: &mut Fit) {
    let Classification { gamma, lambda, by_index, by_test } = classification;

    for (index, split) in [("gamma", gamma), ("lambda", lambda)] {
        fit.set_stat(format!("{index}_threshold"), split.threshold);
        fit.per_node.set(format!("{index}_q_value"), split.q_values.clone());
        if split.tied > 1 + by_index.len() / 100 {
            let tied = count(split.tied, "node");
            fit.notes.push(format!("{index} equals its threshold at {tied}, which count as low."));
        }
    }
    fit.per_node.set("quadrant", names(by_test));
    fit.per_node.set("quadrant_by_index", names(by_index));

    let caption = format!(
        "Percentage of nodes in each quadrant: by comparing gamma with {} and lambda with {}, and by testing \
         whether they are larger, at a false discovery rate of {}.",
        significant(gamma.threshold, 4),
        significant(lambda.threshold, 4),
        significant(settings.false_discovery_rate, 4)
    );
    fit.add_detail("quadrants", caption, shares(classification));
    fit.add_figure("quadrants", scatter(inference, classification));
}

fn shares(classification: &Classification) -> Table {
    let percentages = |nodes: &[Quadrant]| {
        let members = |quadrant| nodes.iter().filter(|&&node| node == quadrant).count();
        QUADRANTS.map(|quadrant| 100.0 * members(quadrant) as f64 / nodes.len() as f64).to_vec()
    };
    let level = |is_high: bool| if is_high { "high" } else { "low" }.to_owned();

    Table::default()
        .with("quadrant", names(&QUADRANTS))
        .with("gamma", QUADRANTS.map(|quadrant| level(quadrant.high_gamma)).to_vec())
        .with("lambda", QUADRANTS.map(|quadrant| level(quadrant.high_lambda)).to_vec())
        .with("by_index", percentages(&classification.by_index))
        .with("by_test", percentages(&classification.by_test))
}

fn scatter(inference: &Inference, classification: &Classification) -> Figure {
    let by_test = &classification.by_test;
    let stride = by_test.len().div_ceil(MOST_DRAWN);

    // Colours follow the order of the rows.
    let mut nodes: Vec<usize> = (0..by_test.len()).step_by(stride).collect();
    nodes.sort_by_key(|&node| QUADRANTS.iter().position(|&quadrant| quadrant == by_test[node]));

    let values = |index: &Index| -> Vec<f64> { nodes.iter().map(|&node| index.values[node]).collect() };
    let quadrants: Vec<Quadrant> = nodes.iter().map(|&node| by_test[node]).collect();
    let table = Table::default()
        .with("gamma", values(&inference.gamma))
        .with("lambda", values(&inference.lambda))
        .with("quadrant", names(&quadrants));

    let mut plot = Plot::new(Mark::Scatter)
        .x("gamma", "Inward influence, γ")
        .y("lambda", "Outward influence, λ")
        .colour("quadrant");
    plot.x_lines = vec![classification.gamma.threshold];
    plot.y_lines = vec![classification.lambda.threshold];

    let drawn = if stride == 1 { "Each node".to_owned() } else { format!("One node in {stride}") };
    let caption =
        format!("{drawn} by its two indices. Lines mark the thresholds, and colours the quadrant by test.");
    Figure::new(caption, plot, table)
}
