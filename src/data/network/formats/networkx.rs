//! The edge lists of NetworkX, whose lines end in a Python dictionary: `a b {'weight': 4}`.

use super::graph::{Attributes, Graph};
use crate::data::ids::Ids;
use crate::data::join::Numbering;
use crate::data::network::edges::{Context, Edges};
use crate::error::Result;

/// `write_edgelist` takes any delimiter.
const DELIMITERS: [char; 5] = ['\t', ',', ';', '|', ' '];

struct Line<'a> {
    ends: [&'a str; 2],
    /// Without its braces.
    dictionary: &'a str,
}

impl<'a> Line<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let line = line.trim().strip_suffix('}')?;
        let (ends, dictionary) = line.split_at(line.find("{'").or(line.strip_suffix('{').map(str::len))?);
        let delimiter = ends.chars().next_back().filter(|last| DELIMITERS.contains(last))?;

        let (from, to) = ends.trim_end_matches(delimiter).split_once(delimiter)?;
        let ends = [from.trim(), to.trim()];
        let is_whole = ends.iter().all(|end| !end.is_empty() && !end.contains(delimiter));
        is_whole.then_some(Self { ends, dictionary: &dictionary[1..] })
    }

    fn attributes(&self) -> Attributes {
        let pairs =
            self.dictionary.split(", '").filter_map(|pair| pair.trim_start_matches('\'').split_once("': "));
        pairs.map(|(name, value)| (name.to_owned(), bare(value).to_owned())).collect()
    }
}

/// Without quotes, or the type that NumPy 2 shows, as in `np.float64(4.0)`. `None` is empty.
fn bare(value: &str) -> &str {
    let call = value.strip_prefix("np.").and_then(|call| call.strip_suffix(')')?.split_once('('));
    let value = call.map_or(value, |(_, argument)| argument);
    if value == "None" { "" } else { value.trim_matches('\'') }
}

pub fn is_edge(line: &str) -> bool {
    Line::parse(line).is_some()
}

pub fn read(text: &str, context: Context<'_>) -> Result<Edges> {
    let file = context.file;
    let mut graph = Graph::new(context);
    let lines = (1..).zip(text.lines()).skip(file.spelling.skip.unwrap_or(0));
    for (number, line) in lines.filter(|(_, line)| !line.trim().is_empty()) {
        let edge = Line::parse(line);
        if line.trim_start().starts_with('#') {
            match (file.spelling.comments, &edge) {
                (Some(true), _) | (_, None) => continue,
                (Some(false), Some(_)) => {}
                (None, Some(_)) => {
                    return Err(file
                        .error_at(number, "this line starts like a comment, and has the form of an edge")
                        .hint("set `comments: false` if ids start with `#`, or `comments: true` if it is struck out"));
                }
            }
        }

        let edge = edge.ok_or_else(|| file.error_at(number, "expected two ids and `{...}`"))?;
        let [from, to] = edge.ends.map(|id| graph.undeclared_node(id, number));
        let pair = if context.source.swaps_ends() { (to, from) } else { (from, to) };
        graph.add_edge(pair, false, &edge.attributes(), number)?;
    }

    // The same lines are written for a graph and a digraph.
    let edges = graph.finish()?;
    Ok(Edges { direction: None, numbering: numbering(&edges.ids), ..edges })
}

/// NetworkX writes the names that its nodes were given. Those that it makes up itself count from 0.
pub fn numbering(ids: &Ids) -> Numbering {
    if ids.find("0").is_some() { Numbering::Unknown } else { Numbering::Ids }
}
