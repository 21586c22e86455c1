//! Values that went unused, and whether leaving them out may have changed the network.

use std::collections::HashSet;

use crate::data::file::quoted;
use crate::data::names::{as_list_item, same_name};
use crate::data::network::edges::{Context, Edges};
use crate::data::network::unused::{Holder, Unused, is_zero, truth_value};
use crate::data::notation::is_number;
use crate::error::{Error, Result};
use crate::text::{count, examples};

/// Words in the name of a column that says which of several networks an edge is in.
const RELATION_WORDS: [&str; 13] = [
    "relation",
    "relationship",
    "type",
    "kind",
    "layer",
    "network",
    "interaction",
    "sign",
    "status",
    "wave",
    "round",
    "year",
    "period",
];
/// Names of values that are meant as the strength of a tie.
const WEIGHT_NAMES: [&str; 8] = ["weight", "value", "count", "n", "freq", "frequency", "strength", "w"];
const MOST_RELATIONS: usize = 10;

#[derive(Default)]
pub struct UnusedValues {
    /// The values that would serve as weights: what they are, and their name for `weight`.
    pub likely_weights: Option<(String, String)>,
    /// On the others.
    pub note: Option<String>,
    pub warnings: Vec<String>,
}

pub fn unused_values(edges: &Edges, context: Context<'_>) -> Result<UnusedValues> {
    let Context { file, source, .. } = context;
    let is_called = |unused: &Unused, name: &str| same_name(&unused.name, name);
    if let Some(name) =
        source.ignore.iter().find(|name| !edges.unused.iter().any(|unused| is_called(unused, name)))
    {
        let error = Error::setting(
            "ignore",
            format!("names `{name}`, which is not an unused column of {}", file.name),
        );
        return Err(error.suggest(name, edges.unused.iter().map(|unused| &unused.name)));
    }

    let is_ignored = |unused: &Unused| source.ignore.iter().any(|name| is_called(unused, name));
    let heeded = Vec::from_iter(edges.unused.iter().filter(|unused| !is_ignored(unused)));
    let is_weight = |unused: &&&Unused| {
        is_called(unused, "weight")
            || unused.holder == Holder::Values
            || (unused.holder == Holder::NumberedColumn && unused.name == "3")
    };
    let weights = heeded.iter().find(is_weight).filter(|_| source.values().is_none());

    let others =
        edges.unused.iter().filter(|unused| weights.is_none_or(|weights| weights.name != unused.name));
    let others = Vec::from_iter(others.map(Unused::describe));
    Ok(UnusedValues {
        likely_weights: weights.map(|unused| (unused.describe(), unused.name.clone())),
        note: (!others.is_empty()).then(|| format!("Not used from {}: {}.", file.name, examples(others, 12))),
        warnings: heeded.iter().filter_map(|unused| warning(unused, edges, context)).collect(),
    })
}

fn warning(unused: &Unused, edges: &Edges, context: Context<'_>) -> Option<String> {
    let name = &unused.name;
    let is_weighted = context.source.values().is_some();
    let is_table = matches!(unused.holder, Holder::Column | Holder::NumberedColumn);
    let keep =
        if is_table { "keep those rows with a `filter` under `steps`" } else { "save those edges alone" };

    let (finding, remedy) = if is_table && holds_ids(unused, edges, context) {
        let header = if unused.holder == Holder::Column { " and `header: true`" } else { "" };
        let remedy =
            format!("If each row lists all whom a node follows, set `format: adjacency_list`{header}");
        ("it holds ids of nodes".to_owned(), remedy)
    } else if unused.counts_rows() {
        return None;
    } else if let Some(absent) = absent_ties(unused, is_weighted) {
        let remedy = if is_weighted || unused.negatives > 0 {
            format!("If only the others are ties, {keep}")
        } else {
            format!("If those are not ties, set `weight: {name}`")
        };
        (format!("{} of 0 or false each counted as a tie", count(absent, "edge")), remedy)
    } else if unused.marks_some() {
        let finding = format!("{} that it leaves blank each counted as a tie", count(unused.blanks, "edge"));
        (finding, format!("If only the marked ones are ties, {keep}"))
    } else if unused.negatives > 0 && (!is_weighted || is_relation_name(name)) {
        let finding =
            format!("{} with a negative value each counted as a tie", count(unused.negatives, "edge"));
        (finding, format!("If only the positive ones are ties, {keep}"))
    } else if separates_networks(unused, edges) {
        let levels = examples(unused.levels.keys().map(|level| quoted(level)), 4);
        (
            format!("the edges of {levels} were merged into one network"),
            format!("If one of them is meant, {keep}"),
        )
    } else if !is_weighted && could_be_weights(unused) && ties_every_pair(edges) {
        let remedy = format!("If they say how near nodes are, set `weight: {name}` or `distance: {name}`");
        ("every node is tied to every other alike".to_owned(), remedy)
    } else {
        return None;
    };
    Some(format!(
        "In {}, {} went unused, and {finding}. {remedy}; otherwise set `ignore: [{}]`.",
        context.file.name,
        unused.describe(),
        as_list_item(name)
    ))
}

/// The edges whose value says that there is no tie. Beside weights, only a column of 0 and 1 can say so.
fn absent_ties(unused: &Unused, is_weighted: bool) -> Option<usize> {
    let levels = || unused.levels.iter();
    let is_flag = |level: &str| is_zero(level) || level.parse() == Ok(1.0) || truth_value(level).is_some();
    let are_flags = levels().all(|(level, _)| is_flag(level));
    let falsehoods = levels().filter(|(level, _)| are_flags && truth_value(level) == Some(0.0));

    let absent = unused.zeros + falsehoods.map(|(_, times)| times).sum::<usize>();
    (absent > 0 && (are_flags || !is_weighted)).then_some(absent)
}

/// Small whole numbers may be ids or counts. They are taken for ids only if no row's first node
/// starts another row, as in a list of each node's nominations.
fn holds_ids(unused: &Unused, edges: &Edges, context: Context<'_>) -> bool {
    let is_node = |id: &&String| context.knows(id) || edges.ids.find(id).is_some();
    let levels = Vec::from_iter(unused.levels.keys().filter(|level| !is_zero(level)));
    let nodes = levels.iter().copied().filter(is_node).count();
    if nodes < 2 || 2 * nodes <= levels.len() {
        return false;
    }
    if !levels.iter().all(|level| is_number(level)) {
        return true;
    }

    let mut starts = HashSet::new();
    !is_named_as_weights(unused) && edges.pairs.iter().all(|&(from, _)| starts.insert(from))
}

fn is_named_as_weights(unused: &Unused) -> bool {
    WEIGHT_NAMES.iter().any(|name| same_name(&unused.name, name))
}

fn could_be_weights(unused: &Unused) -> bool {
    unused.holder == Holder::Values
        || (unused.levels.len() > 1 && unused.levels.keys().all(|level| is_number(level)))
}

fn is_relation_name(name: &str) -> bool {
    let name = name.to_lowercase();
    name.split(|c: char| !c.is_alphabetic()).any(|word| RELATION_WORDS.contains(&word))
}

/// Whether it has few values, and is named like a relation or has words that tell repeated edges apart.
fn separates_networks(unused: &Unused, edges: &Edges) -> bool {
    if unused.levels.len() < 2 || !unused.has_few_levels() {
        return false;
    }
    if is_relation_name(&unused.name) {
        return true;
    }

    let are_words = unused.levels.keys().all(|level| level.starts_with(char::is_alphabetic));
    let mut seen = HashSet::new();
    are_words && unused.levels.len() <= MOST_RELATIONS && !edges.pairs.iter().all(|pair| seen.insert(pair))
}

fn ties_every_pair(edges: &Edges) -> bool {
    let nodes = edges.ids.count();
    let all_pairs = nodes * nodes.saturating_sub(1) / 2;
    if nodes < 5 || edges.pairs.len() < all_pairs {
        return false;
    }
    let ties =
        edges.pairs.iter().filter(|(from, to)| from != to).map(|&(from, to)| (from.min(to), from.max(to)));
    ties.collect::<HashSet<_>>().len() == all_pairs
}
