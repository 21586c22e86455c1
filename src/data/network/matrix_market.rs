//! Matrix Market files, whose nodes are numbered from 1.

use super::lines::Lines;
use super::{Edges, Weighting};
use crate::data::ids::Ids;
use crate::error::Result;

struct Banner {
    dense: bool,
    has_values: bool,
    /// Only the lower triangle is stored.
    symmetric: bool,
}

fn banner(text: &str) -> Option<Banner> {
    let line = text.trim_start().lines().next()?.to_lowercase();
    let words = Vec::from_iter(line.trim_start_matches('%').split_whitespace());
    let ["matrixmarket", "matrix", storage, field, symmetry] = words[..] else { return None };
    let known = matches!(storage, "coordinate" | "array")
        && matches!(field, "real" | "double" | "integer" | "unsigned-integer" | "pattern")
        && matches!(symmetry, "general" | "symmetric");
    known.then(|| Banner {
        dense: storage == "array",
        has_values: field != "pattern",
        symmetric: symmetry == "symmetric",
    })
}

pub fn read(text: &str, weighting: Weighting<'_>) -> Result<Edges> {
    let mut lines = Lines::new(weighting.file, text);
    let banner = banner(text).ok_or_else(|| {
        let error = lines.error("expected a first line like `%%MatrixMarket matrix coordinate real general`");
        error.hint("the matrix must be real, integer or a pattern, and general or symmetric")
    })?;
    if banner.has_values {
        weighting.require_unnamed()?
    } else {
        weighting.refuse("a pattern matrix")?
    }
    lines.require_line("the size of the matrix")?;
    let (nodes, size_line) = (lines.claimed_nodes(0)?, lines.line);
    if lines.whole(1, "the numbers of rows and columns")? != nodes {
        return Err(lines.expected("as many columns as rows"));
    }
    let claimed = match (banner.dense, banner.symmetric) {
        (false, _) => lines.whole(2, "the numbers of rows, columns and entries")?,
        (true, false) => nodes * nodes,
        (true, true) => nodes * (nodes + 1) / 2,
    };
    let mut edges =
        Edges { ids: Ids::numbered(nodes, size_line), undirected: banner.symmetric, ..Edges::default() };
    let size = nodes as u32;
    let mut by_column =
        (0..size).flat_map(|j| (if banner.symmetric { j } else { 0 }..size).map(move |i| (i, j)));
    let words = if banner.dense { 1 } else { 2 + usize::from(banner.has_values) };
    let mut found = 0;
    while lines.advance()? {
        if lines.words() != words {
            return Err(
                lines.expected(["one value", "a row and a column", "a row, a column and a value"][words - 1])
            );
        }
        let pair = if banner.dense {
            by_column.next()
        } else {
            Some((lines.node(0, nodes)?, lines.node(1, nodes)?))
        };
        let value = if banner.has_values { lines.number(words - 1)? } else { 1.0 };
        found += 1;
        if let Some(pair) = pair {
            edges.push_entry(pair, value, lines.line, weighting)?;
        }
    }
    if found != claimed {
        return Err(weighting
            .file
            .error_at(size_line, format!("the entries should number {claimed}, and there are {found}")));
    }
    Ok(edges)
}
