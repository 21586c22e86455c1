//! What a fit or a test found, in the sentences that open its report.

use super::homogeneity::hypothesis;
use crate::data::Dataset;
use crate::formula::INTERCEPT;
use crate::models::ioni::estimate::{Analysis, Classification, HomogeneityTest, Status, Test};
use crate::models::ioni::settings::{Constant, Ioni};
use crate::models::{Fit, Term};
use crate::numeric::describe::largest;
use crate::text::{brief, examples, p_in_words};

const SIGNIFICANCE: f64 = 0.05;
const MOST_NAMED: usize = 3;

pub fn of_fit(settings: &Ioni, data: &Dataset, analysis: &Analysis, fit: &Fit) -> Vec<String> {
    let estimate = &analysis.best().estimate;
    let mut findings = Vec::from_iter(on_homogeneity(settings, &analysis.tests));
    if estimate.status == Status::Capped {
        findings.push(
            "alpha and beta are where the study put or stopped them, so they are no findings.".to_owned(),
        );
        return findings;
    }
    let Some(classification) = &analysis.quadrants else { return findings };

    let receptivity = on_attributes("A node's receptivity to others (gamma)", "alpha[", &fit.terms);
    let sway = on_attributes("A node's sway over each follower (lambda)", "beta[", &fit.terms);
    let sides: Vec<String> = receptivity.into_iter().chain(sway).collect();
    findings.push(if sides.is_empty() {
        "Selection kept no attribute of either index.".to_owned()
    } else {
        sides.join(" ")
    });

    let caution = if estimate.checks.mean.is_some() || estimate.checks.origin.is_some() {
        "The response also follows degree, which alone can produce these patterns: see the warnings."
    } else {
        "Shared causes, or ties between nodes that are alike, would look the same as influence."
    };
    findings.push(format!("{} {caution}", on_nodes(data, classification)));
    findings
}

pub fn of_test(constant: Constant, test: &Test) -> String {
    let verdict = if test.p_value < SIGNIFICANCE { "rejects" } else { "does not reject" };
    format!("The test {verdict} the hypothesis that {} ({}).", hypothesis(constant), p_in_words(test.p_value))
}

fn on_homogeneity(settings: &Ioni, tests: &[HomogeneityTest]) -> Option<String> {
    let both = tests.iter().find(|test| test.constant == Constant::Both)?.result.as_ref()?;
    let response = settings.formula.response_name();
    let verdict = if both.p_value < SIGNIFICANCE {
        format!(
            "Nodes differ in how strongly their `{response}` goes with that of the nodes that they follow"
        )
    } else {
        format!(
            "There is no clear sign that nodes differ in how strongly their `{response}` goes with that of the \
             nodes that they follow"
        )
    };
    Some(format!("{verdict} (test of homogeneity, {}).", p_in_words(both.p_value)))
}

/// `None` if the model has no attribute on that side.
fn on_attributes(index: &str, prefix: &str, terms: &[Term]) -> Option<String> {
    let mut attributes: Vec<(&str, &Term)> = (terms.iter())
        .filter_map(|term| Some((term.name.strip_prefix(prefix)?.strip_suffix(']')?, term)))
        .filter(|(name, _)| *name != INTERCEPT)
        .collect();
    if attributes.is_empty() {
        return None;
    }

    attributes.retain(|(_, term)| term.p_value < SIGNIFICANCE);
    attributes.sort_by(|a, b| a.1.p_value.total_cmp(&b.1.p_value));
    if attributes.is_empty() {
        return Some(format!("{index} has no clear tie to any of its attributes."));
    }

    let clause = |(name, term): (&str, &Term)| {
        let direction = if term.estimate > 0.0 { "rises" } else { "falls" };
        format!("{direction} with `{name}`, with a coefficient of {}", term.in_words())
    };
    let others = attributes.len().saturating_sub(2);
    let clauses: Vec<String> = attributes.into_iter().take(2).map(clause).collect();
    let rest = if others > 0 { format!("; the table has {others} more") } else { String::new() };
    Some(format!("{index} {}{rest}.", clauses.join(", and ")))
}

fn on_nodes(data: &Dataset, classification: &Classification) -> String {
    let sway = &classification.sway;
    let named = largest(sway, MOST_NAMED)
        .into_iter()
        .map(|node| format!("{} ({})", data.id(node), brief(sway[node])));
    format!(
        "In the fitted model, the nodes with the most total sway are {}. That is how much one more unit of a node's \
         response adds directly to its followers' responses, summed over them.",
        examples(named, MOST_NAMED)
    )
}
