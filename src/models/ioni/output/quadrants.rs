//! The quadrants as values per node, a table and a figure.

use crate::data::Table;
use crate::models::Fit;
use crate::models::ioni::estimate::{Classification, Quadrant, Split};
use crate::models::ioni::settings::Quadrants;
use crate::text::{count, significant};

/// In the paper's order, I to IV.
const QUADRANTS: [Quadrant; 4] = [
    Quadrant { high_gamma: true, high_lambda: true },
    Quadrant { high_gamma: false, high_lambda: true },
    Quadrant { high_gamma: false, high_lambda: false },
    Quadrant { high_gamma: true, high_lambda: false },
];

pub fn name(quadrant: Quadrant) -> &'static str {
    match (quadrant.high_gamma, quadrant.high_lambda) {
        (true, true) => "early adopter",
        (false, true) => "opinion leader",
        (false, false) => "inactive",
        (true, false) => "early majority",
    }
}

pub fn names(quadrants: &[Quadrant]) -> Vec<String> {
    quadrants.iter().map(|&quadrant| name(quadrant).to_owned()).collect()
}

pub fn add(settings: &Quadrants, classification: &Classification, fit: &mut Fit) {
    let Classification { gamma, lambda, by_index, by_test, .. } = classification;

    for (index, split) in [("gamma", gamma), ("lambda", lambda)] {
        fit.set_stat(format!("{index}_threshold"), split.threshold);
        fit.per_node.set(format!("{index}_q_value"), split.q_values.clone());
        describe_split(index, split, fit);
    }
    fit.per_node.set("quadrant", names(by_test));
    fit.per_node.set("quadrant_by_index", names(by_index));
    fit.per_node.set("sway", classification.sway.clone());

    if classification.unfollowed_above > 0 {
        fit.notes.push(format!(
            "lambda is above its threshold at {} without followers. Such a node sways nobody, and counts as low.",
            count(classification.unfollowed_above, "node")
        ));
    }

    let caption = format!(
        "Percentage of nodes in each quadrant: by comparing gamma with {} and lambda with {}, and by testing \
         whether they are larger, at a false discovery rate of {}.",
        index_in_words(gamma.threshold),
        index_in_words(lambda.threshold),
        significant(settings.false_discovery_rate, 4)
    );
    fit.add_detail("quadrants", caption, shares(classification));
}

fn describe_split(index: &str, split: &Split, fit: &mut Fit) {
    if let Some(by_rule) = split.saturated_threshold {
        let (end, level) = if by_rule > split.threshold { (1, "high") } else { (0, "low") };
        fit.notes.push(format!(
            "{index} saturates at {end}: the rule for its threshold gives {}, where nodes no longer differ. The \
             threshold is {} instead, so that all those nodes count as {level}.",
            index_in_words(by_rule),
            index_in_words(split.threshold)
        ));
    }

    if split.tied > 1 + split.q_values.len() / 100 {
        let tied = count(split.tied, "node");
        fit.notes.push(format!("{index} equals its threshold at {tied}, which count as low."));
    }
}

/// To four digits, or as many more as tell it from 1.
fn index_in_words(value: f64) -> String {
    let nines = -(1.0 - value).log10();
    let digits = if value < 1.0 { (nines as usize + 2).clamp(4, 17) } else { 4 };
    significant(value, digits)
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

#[cfg(test)]
mod tests {
    #[test]
    fn a_threshold_short_of_one_is_not_rounded_to_it() {
        assert_eq!([0.123_456, 0.999_998, 1.0].map(super::index_in_words), ["0.1235", "0.999998", "1"]);
    }
}
