//! A line that was read as an edge, and may be a header.

use crate::data::checks::filter_hint;
use crate::data::file::File;
use crate::data::ids::small_number;
use crate::data::network::edges::Edges;
use crate::data::notation::is_number;

/// Adds a warning, or a note where an edge is the likelier reading.
pub fn doubtful_header(edges: &Edges, file: &File, notes: &mut Vec<String>, warnings: &mut Vec<String>) {
    let Some((&(from, to), others)) = edges.pairs.split_first().filter(|_| edges.may_have_header) else {
        return;
    };
    let [first, second] = [from, to].map(|node| small_number(edges.ids.name(node as usize)));
    let remark = |what: &str| {
        format!(
            "The first line of {} was read as an edge, and may be {what}. If it is, set `header: true`; if it is \
             an edge, set `header: false`.",
            file.name
        )
    };

    let counts_nodes = first.is_some_and(|nodes| nodes + 2 >= edges.ids.count());
    if counts_nodes && second == Some(others.len()) && others.len() > 2 {
        warnings.push(remark("the numbers of nodes and edges"));
    } else if (first, second) == (Some(0), Some(1)) {
        let recurs = others.iter().any(|pair| [pair.0, pair.1].iter().any(|&end| end == from || end == to));
        let remarks = if file.extension() == "csv" || !recurs { warnings } else { notes };
        remarks.push(remark("the header `0,1` that pandas writes"));
    }
}

/// A warning, if the header comes again among the edges, as it does where two files were put end to end.
pub fn repeated_header(edges: &Edges, file: &File) -> Option<String> {
    let [from, to] = edges.end_names.as_ref().filter(|[from, _]| !is_number(from))?;
    let pair = (edges.ids.find(from)?, edges.ids.find(to)?);

    edges.pairs.contains(&pair).then(|| {
        format!(
            "The header of {} comes again on {}, so the file may hold two networks. Keep the one that is meant, or if \
             both are, {}.",
            file.name,
            file.line_name(edges.ids.line(pair.0 as usize)),
            filter_hint(from, from)
        )
    })
}
