//! A file with several networks or relations, among which the study did not choose.

use crate::data::file::quoted;
use crate::data::network::edges::Edges;
use crate::text::examples;

pub fn unchosen_relations(edges: &Edges, file: &str) -> Vec<String> {
    let listed = |names: &[String]| examples(names.iter().map(|name| quoted(name)), 8);
    let mut warnings = Vec::new();
    if let Some(first) = edges.merged_relations.first() {
        warnings.push(format!(
            "{file} holds the relations {}, which were merged into one network. Name the one that is meant, as in \
             `relation: {first}`, or list those to merge.",
            listed(&edges.merged_relations)
        ));
    }
    if let Some((first, others)) = edges.networks.split_first().filter(|(_, others)| !others.is_empty()) {
        warnings.push(format!(
            "{file} holds several networks. The first was read, and not {}. Name the one that is meant, as in \
             `relation: {first}`.",
            listed(others)
        ));
    }
    warnings
}
