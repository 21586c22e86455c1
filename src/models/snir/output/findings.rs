//! What was found, in a few sentences and a picture, and the labels of the terms and stats.

use super::terms::term_name;
use crate::data::{Dataset, Table};
use crate::models::plot::{Figure, Mark, Plot};
use crate::models::snir::estimate::Estimate;
use crate::models::snir::estimate::search::{Search, Trace};
use crate::models::snir::settings::{Select, Snir};
use crate::models::{Fit, Term};
use crate::text::{count, examples, grouped, p_in_words, percent};

/// How many influences a sentence names.
const MOST_NAMED: usize = 3;

const STAT_LABELS: [(&str, &str); 7] = [
    ("n", "Nodes"),
    ("candidates", "Candidates searched"),
    ("selected", "Nodes selected"),
    ("permutation_p", "Permutation test of no influence (p)"),
    ("r_squared", "R²"),
    ("sigma2", "Noise variance"),
    ("followers_lost", "Share of edges that lead to a selected node"),
];

/// The influence of one node in one period.
struct Influence {
    node: usize,
    /// Counted from 1, if there are two.
    period: Option<usize>,
    term: Term,
}

impl Influence {
    fn may_be_zero(&self) -> bool {
        (self.term.conf_low..=self.term.conf_high).contains(&0.0)
    }
}

pub fn add(fit: &mut Fit, settings: &Snir, data: &Dataset, estimate: &Estimate) {
    let influences = largest_first(fit, data, estimate);
    let response = settings.formula.response_name();

    fit.add_finding(selection(fit, settings, estimate));
    if estimate.selection.searches.iter().any(is_borderline) {
        fit.add_finding(
            "The test is so near its level of 5% that another seed could turn it; raise `permutations`.",
        );
    }
    if influences.is_empty() {
        if settings.selection.is_search() && estimate.selection.nodes().is_empty() {
            fit.add_finding(
                "That does not rule out an influence that is weak, or that is spread over many nodes.",
            );
        }
    } else {
        fit.add_finding(largest_influences(data, &influences));
        if settings.selection.is_search() && influences.iter().any(Influence::may_be_zero) {
            fit.add_finding(
                "A selected node's interval can still include zero, since its size rests on that node's followers \
                 alone, who may be few.",
            );
        }
        fit.add_finding(format!(
            "An influence is how much higher `{response}` is among a node's followers, as a multiple of the \
             node's own. Anything else that its followers have in common would show in the same way."
        ));
        add_picture(fit, data, &influences);
    }

    for (name, label) in STAT_LABELS {
        fit.label_stat(name, label);
    }
    // With values of both signs, a share of their total means little.
    if estimate.observed.iter().all(|&y| y >= 0.0) {
        fit.label_stat("response_lost", "Share of the response that goes with the selected nodes");
    }
    for Influence { node, period, term } in &influences {
        fit.label_term(&term.name, format!("Influence of {}{}", data.id(*node), in_period(*period)));
    }
}

fn is_borderline(search: &Search) -> bool {
    matches!(&search.trace, Trace::Permutation(path) if path.test.is_some_and(|test| test.is_borderline))
}

fn largest_first(fit: &Fit, data: &Dataset, estimate: &Estimate) -> Vec<Influence> {
    let mut influences = Vec::new();
    for (refit, number) in estimate.refits.iter().zip(1..) {
        let period = (estimate.refits.len() > 1).then_some(number);
        let suffix = period.map_or(String::new(), |period| format!("[{period}]"));
        for &node in &refit.nodes {
            if let Some(term) = fit.term(&(term_name(data, node) + &suffix)) {
                influences.push(Influence { node, period, term: term.clone() });
            }
        }
    }
    influences.sort_by(|a, b| b.term.estimate.abs().total_cmp(&a.term.estimate.abs()));
    influences
}

fn selection(fit: &Fit, settings: &Snir, estimate: &Estimate) -> String {
    let response = settings.formula.response_name();
    let selected = estimate.selection.nodes().len();
    let nodes = count(selected, "node");

    let ranked_by = |ranking: &str| format!("The fit takes the {nodes} of largest {ranking}");
    let mut sentence = match &settings.selection {
        Select::Forward | Select::Permutation | Select::Lasso => {
            let candidates = estimate.selection.searches.iter().map(|search| search.size).max().unwrap_or(0);
            let found = if selected == 0 { "none".to_owned() } else { grouped(selected) };
            format!(
                "Among the {} with most followers, the search finds {found} whose followers stand out in `{response}`",
                count(candidates, "node")
            )
        }
        Select::InDegree => ranked_by("in-degree"),
        Select::Response => ranked_by("response"),
        Select::Betweenness => ranked_by("betweenness"),
        Select::Harmonic => ranked_by("harmonic centrality"),
        Select::Nodes(_) | Select::Column(_) => format!("The fit takes the {nodes} given"),
    };

    if let Some(&p_value) = fit.stats.get("permutation_p").filter(|p_value| !p_value.is_nan()) {
        sentence += &format!(" ({} by permutation)", p_in_words(p_value));
    }
    if let Some(removal) = estimate.removal.as_ref().filter(|removal| removal.followers_lost > 0.0) {
        let receive = if selected == 1 { "it receives" } else { "they receive" };
        sentence += &format!("; {receive} {} of all edges", percent(removal.followers_lost));
    }
    sentence + "."
}

fn largest_influences(data: &Dataset, influences: &[Influence]) -> String {
    let in_words = |Influence { node, period, term }: &Influence| {
        format!("{} for `{}`{}", term.in_words(), data.id(*node), in_period(*period))
    };
    let named = examples(influences.iter().take(MOST_NAMED).map(in_words), MOST_NAMED);
    match influences.len() {
        1 => format!("The influence is {named}."),
        2..=MOST_NAMED => format!("The influences are {named}."),
        _ => format!("The largest influences are {named}."),
    }
}

fn in_period(period: Option<usize>) -> String {
    period.map_or(String::new(), |period| format!(" in period {period}"))
}

fn add_picture(fit: &mut Fit, data: &Dataset, influences: &[Influence]) {
    let Ok(network) = data.network() else { return };

    // A large network is cut down to the nodes of most prominence and their surroundings.
    let mut prominence = vec![0.0; data.nodes()];
    for (rank, influence) in influences.iter().rev().enumerate() {
        prominence[influence.node] = 1.0 + rank as f64;
    }
    let role = |node: usize| {
        if prominence[node] > 0.0 {
            "selected"
        } else if network.followees(node).iter().any(|&followee| prominence[followee as usize] > 0.0) {
            "their follower"
        } else {
            "other"
        }
    };
    let roles: Vec<String> = (0..data.nodes()).map(|node| role(node).to_owned()).collect();

    let plot = Plot::new(Mark::Network)
        .colour("role")
        .colour_label("Node")
        .size("in_degree", "Followers")
        .label("id")
        .focus("prominence");
    let table = Table::default().with("role", roles).with("prominence", prominence);
    fit.add_main_figure("network", Figure::of_nodes("The selected nodes and their followers.", plot, table));
}
