//! Which columns of an edge list are the two ends.

use crate::data::names::has_name;
use crate::data::network::settings::NetworkSource;
use crate::data::notation::is_number;

/// Names for the two ends that leave no doubt which is which.
pub const USUAL_ENDS: [[&str; 2]; 12] = [
    ["from", "to"],
    ["source", "target"],
    ["follower", "followee"],
    ["src", "dst"],
    ["from id", "to id"],
    ["source id", "target id"],
    ["FromNodeId", "ToNodeId"],
    ["focal", "neighbor"],
    ["ego", "alter"],
    ["node1", "node2"],
    ["V1", "V2"],
    ["X1", "X2"],
];

/// The names of the ends, stated or usual, if the header has both.
pub fn end_names<'a>(header: &[String], source: &'a NetworkSource) -> Option<[&'a str; 2]> {
    let stated = |[from, to]: [&'a str; 2]| {
        [source.from.as_deref().unwrap_or(from), source.to.as_deref().unwrap_or(to)]
    };
    USUAL_ENDS.into_iter().map(stated).find(|ends| ends.iter().all(|name| has_name(header, name)))
}

/// Whether nothing but their place marks two columns as the ends.
pub fn is_positional(row: &[String], source: &NetworkSource) -> bool {
    let is_unnamed = matches!(end_names(row, source), None | Some(["V1" | "X1", _]));
    source.from.is_none() && source.header.is_none() && is_unnamed
}

/// Whether a row names both ends. Ends given by position name nothing.
pub fn is_header(row: &[String], source: &NetworkSource) -> bool {
    end_names(row, source).is_some_and(|ends| !ends.iter().any(|name| is_number(name)))
}

/// Whether a row is `,0,1`: the header of a pandas frame with an index and no names for its columns.
pub fn is_pandas_header(row: &[String]) -> bool {
    let counts = row.iter().skip(1).enumerate().all(|(position, name)| name.parse() == Ok(position));
    row.len() > 2 && row[0].is_empty() && counts
}
