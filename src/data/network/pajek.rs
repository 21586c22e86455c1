//! Pajek's networks. A vertex's label is its id, or else its number is.

use super::lines::Lines;
use super::{Edges, Weighting};
use crate::data::file::quoted;
use crate::data::ids::Ids;
use crate::data::sheet::is_number;
use crate::error::Result;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    /// A line for each edge.
    Pairs,
    /// A line for each node, with all its neighbours.
    Lists,
    /// With the number of cells read so far.
    Matrix(usize),
}

pub fn read(text: &str, weighting: Weighting<'_>) -> Result<Edges> {
    weighting.require_unnamed()?;
    let mut lines = Lines::new(weighting.file, text);
    let (ids, mut more) = vertices(&mut lines, weighting.source.by_row)?;
    let nodes = ids.count();
    let (mut edges, mut mutual) = (Edges { ids, ..Edges::default() }, Vec::new());
    while more {
        let (mut section, undirected) = match lines.word(0).to_lowercase().as_str() {
            "*arcs" => (Section::Pairs, false),
            "*edges" => (Section::Pairs, true),
            "*arcslist" => (Section::Lists, false),
            "*edgeslist" => (Section::Lists, true),
            "*matrix" => (Section::Matrix(0), false),
            // These describe the vertices, and follow the network in a project file.
            "*partition" | "*vector" | "*permutation" | "*cluster" => break,
            _ => return Err(lines.expected("`*Arcs`, `*Edges`, `*Arcslist`, `*Edgeslist` or `*Matrix`")),
        };
        loop {
            more = lines.advance()?;
            if !more || lines.word(0).starts_with('*') {
                break;
            }
            read_line(&lines, &mut section, &mut edges, weighting)?;
        }
        if matches!(section, Section::Matrix(cells) if cells != nodes * nodes) {
            return Err(lines.error(format!("the matrix is not {nodes} by {nodes}")));
        }
        mutual.resize(edges.pairs.len(), undirected);
    }
    edges.settle_direction(&mutual, weighting.source);
    Ok(edges)
}

/// Reads up to the next section, and says whether there is one.
fn vertices(lines: &mut Lines<'_>, by_number: bool) -> Result<(Ids, bool)> {
    lines.require_line("`*Vertices`")?;
    if lines.word(0).eq_ignore_ascii_case("*network") {
        lines.require_line("`*Vertices`")?;
    }
    if !lines.word(0).eq_ignore_ascii_case("*vertices") {
        return Err(lines.expected("`*Vertices` and their number"));
    }
    let (nodes, header_line) = (lines.claimed_nodes(1)?, lines.line);
    let mut labels: Vec<Option<(String, usize)>> = vec![None; nodes];
    let mut more = lines.advance()?;
    while more && !lines.word(0).starts_with('*') {
        let label = if by_number || lines.word(1).is_empty() { lines.word(0) } else { lines.word(1) };
        if let Some((_, first)) =
            labels[lines.node(0, nodes)? as usize].replace((label.to_owned(), lines.line))
        {
            return Err(lines.error(format!("vertex {} is also on line {first}", lines.word(0))));
        }
        more = lines.advance()?;
    }
    let mut ids = Ids::default();
    for (vertex, label) in labels.into_iter().enumerate() {
        let (label, line) = label.unwrap_or_else(|| ((vertex + 1).to_string(), header_line));
        let first = ids.add(&label, line) as usize;
        if first != vertex {
            let cause =
                format!("vertices {} and {} are both called {}", first + 1, vertex + 1, quoted(&label));
            return Err(lines.file.error_at(line, cause).hint("labels are ids, so each must be distinct"));
        }
    }
    Ok((ids, more))
}

fn read_line(
    lines: &Lines<'_>,
    section: &mut Section,
    edges: &mut Edges,
    weighting: Weighting<'_>,
) -> Result<()> {
    let nodes = edges.ids.count();
    match section {
        Section::Pairs => {
            // Drawing options, such as `c Blue`, come in pairs after the value if there is one.
            let has_value = lines.words() == 3 || is_number(lines.word(2));
            let value = if has_value { lines.number(2)? } else { 1.0 };
            edges.push_unnamed((lines.node(0, nodes)?, lines.node(1, nodes)?), value, lines.line, weighting)
        }
        Section::Lists => (1..lines.words()).try_for_each(|at| {
            edges.push_unnamed((lines.node(0, nodes)?, lines.node(at, nodes)?), 1.0, lines.line, weighting)
        }),
        Section::Matrix(cells) => (0..lines.words()).try_for_each(|at| {
            if *cells == nodes * nodes {
                return Err(lines.error(format!("the matrix is not {nodes} by {nodes}")));
            }
            let pair = ((*cells / nodes) as u32, (*cells % nodes) as u32);
            *cells += 1;
            edges.push_entry(pair, lines.number(at)?, lines.line, weighting)
        }),
    }
}
