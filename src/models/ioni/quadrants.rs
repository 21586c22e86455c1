//! Four kinds of node, by whether gamma and lambda pass a threshold (section 2.3).

use schemars::JsonSchema;
use serde::Deserialize;

use super::estimate::{Index, Inference};
use crate::data::Table;
use crate::error::{Result, require, require_fraction};
use crate::models::Fit;
use crate::models::plot::{Figure, Mark, Plot};
use crate::numeric::describe::{quantile, sorted};
use crate::numeric::distributions::normal_cdf;
use crate::text::{count, significant};
use crate::yaml::NumberOr;

/// Quadrants I to IV: each one's name, and whether gamma and lambda are high in it.
const QUADRANTS: [(&str, [bool; 2]); 4] = [
    ("early adopter", [true, true]),
    ("opinion leader", [false, true]),
    ("inactive", [false, false]),
    ("early majority", [true, false]),
];
const MOST_DRAWN: usize = 3000;

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Quadrants {
    /// The threshold for gamma: a value, `{quantile: q}` or `{share: s}`.
    inward: NumberOr<Rule>,
    /// The threshold for lambda: a value, `{quantile: q}` or `{share: s}`.
    outward: NumberOr<Rule>,
    /// Of the tests that an index is above its threshold, on each side.
    false_discovery_rate: f64,
}

#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Rule {
    /// This quantile of the index.
    Quantile(f64),
    /// The index of the node at which the top nodes hold this share of the index's total.
    Share(f64),
}

impl Default for Quadrants {
    fn default() -> Self {
        let rule = NumberOr::Other(Rule::Share(0.125));
        Self { inward: rule.clone(), outward: rule, false_discovery_rate: 0.05 }
    }
}

fn threshold(rule: &NumberOr<Rule>, values: &[f64]) -> f64 {
    match *rule {
        NumberOr::Number(value) => value,
        NumberOr::Other(Rule::Quantile(probability)) => quantile(&sorted(values), probability),
        NumberOr::Other(Rule::Share(share)) => {
            let (values, mut wanted) = (sorted(values), share * values.iter().sum::<f64>());
            let reaches = |value: &&f64| {
                wanted -= **value;
                wanted <= 0.0
            };
            *values.iter().rev().find(reaches).unwrap_or(&values[0])
        }
    }
}

/// One-sided p-values for an index above its threshold.
fn p_values(index: &Index, threshold: f64) -> Vec<f64> {
    let p_value = |(value, std_error): (&f64, &f64)| {
        if *std_error > 0.0 {
            normal_cdf((threshold - value) / std_error)
        } else {
            f64::from(*value <= threshold)
        }
    };
    index.values.iter().zip(&index.std_errors).map(p_value).collect()
}

/// The least false discovery rate at which each test rejects, with the share of true hypotheses
/// estimated from the p-values above one half (Storey, Taylor and Siegmund, 2004).
fn q_values(p_values: &[f64]) -> Vec<f64> {
    let n = p_values.len();
    let true_nulls = (2 * (p_values.iter().filter(|&&p| p > 0.5).count() + 1)).min(n) as f64;
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_unstable_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut q_values, mut least) = (vec![1.0; n], 1.0f64);
    for (rank, &node) in order.iter().enumerate().rev().filter(|&(_, &node)| p_values[node] <= 0.5) {
        least = least.min(true_nulls * p_values[node] / (rank + 1) as f64);
        q_values[node] = least;
    }
    q_values
}

fn quadrant(high: [bool; 2]) -> usize {
    QUADRANTS.iter().position(|quadrant| quadrant.1 == high).expect("every pair is listed")
}

fn names(quadrants: impl Iterator<Item = usize>) -> Vec<String> {
    quadrants.map(|quadrant| QUADRANTS[quadrant].0.to_owned()).collect()
}

impl Quadrants {
    pub fn check(&self) -> Result<()> {
        for rule in [&self.inward, &self.outward] {
            let (NumberOr::Number(value) | NumberOr::Other(Rule::Quantile(value) | Rule::Share(value))) =
                rule;
            require(
                (0.0..=1.0).contains(value),
                "quadrants",
                "needs thresholds, quantiles and shares from 0 to 1",
            )?;
        }
        require_fraction("false_discovery_rate", self.false_discovery_rate)
    }

    pub fn add(&self, inference: &Inference, fit: &mut Fit) {
        let Inference { gamma, lambda, .. } = inference;
        let n = gamma.values.len();
        let cuts = [threshold(&self.inward, &gamma.values), threshold(&self.outward, &lambda.values)];
        let q_values = [q_values(&p_values(gamma, cuts[0])), q_values(&p_values(lambda, cuts[1]))];
        let by_index: Vec<usize> = (0..n)
            .map(|node| quadrant([gamma.values[node] > cuts[0], lambda.values[node] > cuts[1]]))
            .collect();
        let by_test: Vec<usize> = (0..n)
            .map(|node| quadrant([0, 1].map(|side| q_values[side][node] <= self.false_discovery_rate)))
            .collect();
        for (name, index, cut) in [("gamma", gamma, cuts[0]), ("lambda", lambda, cuts[1])] {
            fit.set_stat(format!("{name}_threshold"), cut);
            let tied = index.values.iter().filter(|&&value| value == cut).count();
            if tied > 1 + n / 100 {
                fit.notes.push(format!(
                    "{name} equals its threshold at {}, which count as low.",
                    count(tied, "node")
                ));
            }
        }
        let caption = format!(
            "Percentage of nodes in each quadrant: by comparing gamma with {} and lambda with {}, and by testing \
             whether they are larger, at a false discovery rate of {}.",
            significant(cuts[0], 4),
            significant(cuts[1], 4),
            significant(self.false_discovery_rate, 4)
        );
        fit.add_detail("quadrants", caption, shares(&by_index, &by_test));
        fit.add_figure("quadrants", figure(inference, cuts, &by_test));
        let [gamma_q, lambda_q] = q_values;
        fit.per_node.set("gamma_q_value", gamma_q);
        fit.per_node.set("lambda_q_value", lambda_q);
        fit.per_node.set("quadrant", names(by_test.into_iter()));
        fit.per_node.set("quadrant_by_index", names(by_index.into_iter()));
    }
}

fn shares(by_index: &[usize], by_test: &[usize]) -> Table {
    let percentages = |quadrants: &[usize]| -> Vec<f64> {
        let members = |quadrant| quadrants.iter().filter(|&&other| other == quadrant).count();
        (0..4).map(|quadrant| 100.0 * members(quadrant) as f64 / quadrants.len() as f64).collect()
    };
    let level =
        |side: usize| QUADRANTS.map(|(_, high)| if high[side] { "high" } else { "low" }.to_owned()).to_vec();
    Table::default()
        .with("quadrant", names(0..4))
        .with("gamma", level(0))
        .with("lambda", level(1))
        .with("by_index", percentages(by_index))
        .with("by_test", percentages(by_test))
}

fn figure(inference: &Inference, cuts: [f64; 2], by_test: &[usize]) -> Figure {
    let stride = by_test.len().div_ceil(MOST_DRAWN);
    let mut nodes: Vec<usize> = (0..by_test.len()).step_by(stride).collect();
    nodes.sort_by_key(|&node| by_test[node]);
    let values = |index: &Index| -> Vec<f64> { nodes.iter().map(|&node| index.values[node]).collect() };
    let table = Table::default()
        .with("gamma", values(&inference.gamma))
        .with("lambda", values(&inference.lambda))
        .with("quadrant", names(nodes.iter().map(|&node| by_test[node])));
    let plot = Plot::new(Mark::Scatter).x("gamma", "Inward influence, γ").y("lambda", "Outward influence, λ");
    let plot = Plot { x_lines: vec![cuts[0]], y_lines: vec![cuts[1]], ..plot.colour("quadrant") };
    let drawn = if stride == 1 { "Each node".to_owned() } else { format!("One node in {stride}") };
    let caption =
        format!("{drawn} by its two indices. Lines mark the thresholds, and colours the quadrant by test.");
    Figure::new(caption, plot, table)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, settings};

    #[test]
    fn thresholds_worked_by_hand() {
        let cut = |yaml| threshold(&settings(yaml), &[0.1, 0.4, 0.2, 0.3]);
        assert_eq!(cut("0.7"), 0.7);
        assert_close(cut("quantile: 0.5"), 0.25, 1e-15);
        assert_eq!([cut("share: 0.39"), cut("share: 0.41"), cut("share: 1")], [0.4, 0.3, 0.1]);
    }

    #[test]
    fn q_values_worked_by_hand() {
        // One p-value is above a half, so four of the six hypotheses are taken as true.
        let found = q_values(&[0.04, 0.9, 0.001, 0.03, 0.2, 0.45]);
        for (found, expected) in found.into_iter().zip([0.16 / 3.0, 1.0, 0.004, 0.16 / 3.0, 0.2, 0.36]) {
            assert_close(found, expected, 1e-15);
        }
    }
}
