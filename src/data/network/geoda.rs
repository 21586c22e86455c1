//! GeoDa's neighbour lists (GAL) and weights (GWT).

use super::lines::Lines;
use super::{Edges, Weighting};
use crate::data::file::quoted;
use crate::data::ids::{Ids, small_number};
use crate::data::sheet::is_number;
use crate::error::{Error, Result};
use crate::text::count;

/// The nodes in `n`, or in `0 n name key`, where the name may have spaces.
fn header(lines: &Lines<'_>) -> Result<usize> {
    match (lines.words(), lines.word(0)) {
        (1, _) => lines.claimed_nodes(0),
        (_, "0") => lines.claimed_nodes(1),
        _ => Err(lines.expected("a header such as `49` or `0 49 name id`")),
    }
}

fn miscounted(lines: &Lines<'_>, header_line: usize, claimed: usize, found: usize) -> Error {
    lines.file.error_at(
        header_line,
        format!("the header says {}, and the file has {found}", count(claimed, "node")),
    )
}

/// Each node has a line `id count`, then its neighbours.
pub fn gal(text: &str, weighting: Weighting<'_>) -> Result<Edges> {
    weighting.refuse("a GAL file")?;
    let mut lines = Lines::new(weighting.file, text);
    lines.require_line("its header")?;
    let (claimed, header_line) = (header(&lines)?, lines.line);
    let (mut edges, mut entries) = (Edges::default(), Vec::new());
    while lines.advance()? {
        let entry = "an id and its number of neighbours";
        let mut left = if lines.words() == 2 { lines.whole(1, entry)? } else { Err(lines.expected(entry))? };
        let node = lines.id(0, &mut edges.ids)?;
        entries.resize(edges.ids.count(), None);
        if let Some(first) = entries[node as usize].replace(lines.line) {
            return Err(lines.error(format!("{} also has an entry on line {first}", quoted(lines.word(0)))));
        }
        let promised = format!("the {} promised on line {}", count(left, "neighbour"), lines.line);
        while left > 0 {
            lines.require_line(&promised)?;
            left = left.checked_sub(lines.words()).ok_or_else(|| lines.expected(&promised))?;
            for at in 0..lines.words() {
                edges.pairs.push((node, lines.id(at, &mut edges.ids)?));
            }
        }
    }
    let found = entries.iter().flatten().count();
    if found != claimed {
        return Err(miscounted(&lines, header_line, claimed, found));
    }
    entries.resize(edges.ids.count(), None);
    if let Some(stranger) = entries.iter().position(Option::is_none) {
        let cause = format!("the neighbour {} has no entry of its own", quoted(edges.ids.name(stranger)));
        return Err(weighting.file.error_at(edges.ids.line(stranger), cause));
    }
    Ok(edges)
}

/// Each edge has a line `from to value`. GeoDa's value is a distance, and other writers' a weight.
pub fn gwt(
    text: &str,
    weighting: Weighting<'_>,
    known: Option<&Ids>,
    notes: &mut Vec<String>,
) -> Result<Edges> {
    weighting.require_unnamed()?;
    let mut lines = Lines::new(weighting.file, text);
    lines.require_line("its header")?;
    let headless = lines.words() == 3 && is_number(lines.word(2));
    let (claimed, header_line) = (if headless { None } else { Some(header(&lines)?) }, lines.line);
    let mut edges = Edges::default();
    let mut more = headless || lines.advance()?;
    while more {
        if lines.words() != 3 {
            return Err(lines.expected("two ids and a value"));
        }
        let pair = (lines.id(0, &mut edges.ids)?, lines.id(1, &mut edges.ids)?);
        edges.push_unnamed(pair, lines.number(2)?, lines.line, weighting)?;
        more = lines.advance()?;
    }
    let (found, claimed) = (edges.ids.count(), claimed.unwrap_or(edges.ids.count()));
    // An id that is not among the nodes is the better thing to report, and the join does that.
    let all_known = known.is_none_or(|known| edges.ids.names().all(|id| known.find(id).is_some()));
    if found > claimed && all_known {
        return Err(miscounted(&lines, header_line, claimed, found));
    }
    if found < claimed && known.is_none() {
        if edges.ids.names().all(|id| small_number(id).is_some_and(|number| (1..=claimed).contains(&number)))
        {
            (1..=claimed).for_each(|number| _ = edges.ids.add(&number.to_string(), header_line));
        } else {
            let isolates = count(claimed - found, "isolate");
            notes
                .push(format!("Left out: {isolates} that {} counts and does not name.", weighting.file.name));
        }
    }
    Ok(edges)
}
