//! GeoDa's neighbour lists (GAL) and weights (GWT).

use super::lines::Lines;
use crate::data::file::quoted;
use crate::data::ids::{Ids, counts_up, small_number};
use crate::data::join::Numbering;
use crate::data::network::edges::{Context, Edge, Edges};
use crate::data::notation::is_number;
use crate::error::{Error, Result};
use crate::text::count;

/// What spdep and libpysal write for a key that they were not given.
const NO_KEY: [&str; 4] = ["unknown", "null", "na", "none"];

/// `n`, or `0 n name key`, where the name may have spaces.
struct Header {
    nodes: usize,
    key: Option<String>,
    line: usize,
}

impl Header {
    fn read(lines: &Lines<'_>) -> Result<Self> {
        let words = lines.words();
        // Some writers put another flag in place of the 0.
        let has_flag = lines.word(0) == "0" || (words >= 4 && small_number(lines.word(0)).is_some());
        if words > 1 && !has_flag {
            return Err(lines.expected("a header such as `49` or `0 49 name id`"));
        }

        let last = lines.word(words - 1);
        let names_key = words >= 4 && !NO_KEY.contains(&last.to_lowercase().as_str());
        let nodes = lines.claimed_nodes(usize::from(words > 1))?;
        Ok(Self { nodes, key: names_key.then(|| last.to_owned()), line: lines.line })
    }

    fn miscounted(&self, context: Context<'_>, found: usize) -> Error {
        let cause = format!("the header says {}, and the file has {found}", count(self.nodes, "node"));
        context.file.error_at(self.line, cause)
    }
}

/// Each node has a line `id count`, then its neighbours.
pub fn gal(text: &str, context: Context<'_>) -> Result<Edges> {
    context.refuse_values("a GAL file")?;
    let mut lines = Lines::new(context.file, text);
    lines.require_line("its header")?;
    let header = Header::read(&lines)?;
    lines.start_ids();

    let mut edges = Edges::default();
    let mut entries = Vec::new();
    let mut entry_lines = Vec::new();
    while lines.advance()? {
        let entry = "an id and its number of neighbours";
        if lines.words() != 2 {
            return Err(lines.expected(entry));
        }
        let neighbours = lines.whole(1, entry)?;
        let node = lines.id(0, &mut edges.ids)?;

        entry_lines.resize(edges.ids.count(), None);
        if let Some(first) = entry_lines[node as usize].replace(lines.line) {
            return Err(lines.error(format!("{} also has an entry on line {first}", quoted(lines.word(0)))));
        }
        entries.push(node);
        read_neighbours(&mut lines, node, neighbours, &mut edges)?;
    }

    if entries.len() != header.nodes {
        return Err(header.miscounted(context, entries.len()));
    }
    entry_lines.resize(edges.ids.count(), None);
    if let Some(stranger) = entry_lines.iter().position(Option::is_none) {
        let cause = format!("the neighbour {} has no entry of its own", quoted(edges.ids.name(stranger)));
        return Err(context.file.error_at(edges.ids.line(stranger), cause));
    }

    if counts_up(entries.iter().map(|&node| edges.ids.name(node as usize))) {
        edges.numbering = Numbering::Positions { nodes: header.nodes };
    }
    Ok(Edges { key: header.key, ..edges })
}

fn read_neighbours(lines: &mut Lines<'_>, node: u32, neighbours: usize, edges: &mut Edges) -> Result<()> {
    let promised = format!("the {} promised on line {}", count(neighbours, "neighbour"), lines.line);
    let mut left = neighbours;
    while left > 0 {
        lines.require_line(&promised)?;
        left = left.checked_sub(lines.words()).ok_or_else(|| lines.expected(&promised))?;
        for position in 0..lines.words() {
            edges.pairs.push((node, lines.id(position, &mut edges.ids)?));
        }
    }
    Ok(())
}

/// Each edge has a line `from to value`. GeoDa's value is a distance, and other writers' a weight.
pub fn gwt(text: &str, context: Context<'_>, notes: &mut Vec<String>) -> Result<Edges> {
    context.require_unnamed_values()?;
    let mut lines = Lines::new(context.file, text);
    lines.start_ids();
    lines.require_line("its header")?;
    let starts_with_edge = lines.words() == 3 && is_number(lines.word(2));
    let header = if starts_with_edge { None } else { Some(Header::read(&lines)?) };

    let mut edges = Edges { numbering: Numbering::Unknown, ..Edges::default() };
    let mut more = starts_with_edge || lines.advance()?;
    while more {
        if lines.words() != 3 {
            return Err(lines.expected("two ids and a value"));
        }
        let pair = (lines.id(0, &mut edges.ids)?, lines.id(1, &mut edges.ids)?);
        edges.push_unnamed(Edge { pair, value: Some(lines.number(2)?), line: lines.line }, context)?;
        more = lines.advance()?;
    }

    let Some(header) = header else { return Ok(edges) };
    // An id that is not among the nodes is the better thing to report, and the join does that.
    let all_known = context.known.is_none() || edges.ids.names().all(|id| context.knows(id));
    if edges.ids.count() > header.nodes && all_known {
        return Err(header.miscounted(context, edges.ids.count()));
    }
    if context.known.is_none() {
        add_isolates(&mut edges.ids, &header, context, notes);
    }

    let is_position = |id: &str| small_number(id).is_some_and(|number| number <= header.nodes);
    let is_numbered = edges.ids.names().all(is_position);
    let numbering = if is_numbered { Numbering::Positions { nodes: header.nodes } } else { Numbering::Ids };
    Ok(Edges { numbering, key: header.key, ..edges })
}

/// A GWT file counts its isolates without naming them. Their ids are plain only if all are numbers.
fn add_isolates(ids: &mut Ids, header: &Header, context: Context<'_>, notes: &mut Vec<String>) {
    let isolates = header.nodes.saturating_sub(ids.count());
    if isolates == 0 {
        return;
    }

    let numbers = 1..=header.nodes;
    if ids.names().all(|id| small_number(id).is_some_and(|number| numbers.contains(&number))) {
        for number in numbers {
            ids.add(&number.to_string(), header.line);
        }
    } else {
        let isolates = count(isolates, "isolate");
        notes.push(format!("Left out: {isolates} that {} counts and does not name.", context.file.name));
    }
}
