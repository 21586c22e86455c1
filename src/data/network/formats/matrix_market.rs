//! Matrix Market files, whose nodes are numbered from 1.

use super::lines::Lines;
use crate::data::ids::Ids;
use crate::data::join::Numbering;
use crate::data::network::edges::{Context, Direction, Edge, Edges};
use crate::error::Result;

struct Banner {
    dense: bool,
    has_values: bool,
    /// Only the lower triangle is stored.
    symmetric: bool,
}

impl Banner {
    fn read(text: &str) -> Option<Self> {
        let line = text.trim_start().lines().next()?.to_lowercase();
        let words = Vec::from_iter(line.trim_start_matches('%').split_whitespace());
        let ["matrixmarket", "matrix", storage, field, symmetry] = words[..] else { return None };

        let is_known = matches!(storage, "coordinate" | "array")
            && matches!(field, "real" | "double" | "integer" | "unsigned-integer" | "pattern")
            && matches!(symmetry, "general" | "symmetric");
        is_known.then(|| Self {
            dense: storage == "array",
            has_values: field != "pattern",
            symmetric: symmetry == "symmetric",
        })
    }

    /// The number of words on the line of an entry, and what they are.
    fn entry(&self) -> (usize, &'static str) {
        match (self.dense, self.has_values) {
            (true, _) => (1, "one value"),
            (false, false) => (2, "a row and a column"),
            (false, true) => (3, "a row, a column and a value"),
        }
    }
}

struct Size {
    nodes: usize,
    entries: usize,
    line: usize,
}

impl Size {
    fn read(lines: &mut Lines<'_>, banner: &Banner) -> Result<Self> {
        lines.require_line("the size of the matrix")?;
        let (words, what) = if banner.dense {
            (2, "the size line, with the numbers of rows and columns")
        } else {
            (3, "the size line, with the numbers of rows, columns and entries")
        };
        let absent = "if it is missing or starts with `%`, put it above the entries without a `%`";
        if lines.words() < words {
            return Err(lines.expected(what).hint(format!("a file needs this line: {absent}")));
        }

        let nodes = lines.claimed_nodes(0)?;
        if lines.whole(1, what)? != nodes {
            let hint = format!("a two-mode network is not read. This should be the size line: {absent}");
            return Err(lines.expected("as many columns as rows").hint(hint));
        }
        let entries = match (banner.dense, banner.symmetric) {
            (false, _) => lines.whole(2, what)?,
            (true, false) => nodes * nodes,
            (true, true) => nodes * (nodes + 1) / 2,
        };
        Ok(Self { nodes, entries, line: lines.line })
    }
}

pub fn read(text: &str, context: Context<'_>) -> Result<Edges> {
    let mut lines = Lines::new(context.file, text);
    let banner = Banner::read(text).ok_or_else(|| {
        lines
            .error("expected a first line like `%%MatrixMarket matrix coordinate real general`")
            .hint("the matrix must be real, integer or a pattern, and general or symmetric")
    })?;
    if banner.has_values {
        context.require_unnamed_values()?;
    } else {
        context.refuse_values("a pattern matrix")?;
    }
    let size = Size::read(&mut lines, &banner)?;

    let mut edges = Edges {
        ids: Ids::numbered(size.nodes, size.line),
        direction: banner.symmetric.then_some(Direction::Undirected),
        numbering: Numbering::Positions { nodes: size.nodes },
        ..Edges::default()
    };
    let side = size.nodes as u32;
    let first_row = |column| if banner.symmetric { column } else { 0 };
    let mut by_column = (0..side).flat_map(|column| (first_row(column)..side).map(move |row| (row, column)));
    let (words, entry) = banner.entry();

    let mut found = 0;
    while lines.advance()? {
        if lines.words() != words {
            return Err(lines.expected(entry));
        }
        let pair = if banner.dense {
            by_column.next()
        } else {
            Some((lines.node(0, size.nodes)?, lines.node(1, size.nodes)?))
        };
        let value = if banner.has_values { lines.number(words - 1)? } else { 1.0 };
        found += 1;
        if let Some(pair) = pair {
            edges.push_entry(Edge { pair, value: Some(value), line: lines.line }, context)?;
        }
    }

    if found != size.entries {
        let cause = format!("the entries should number {}, and there are {found}", size.entries);
        return Err(context.file.error_at(size.line, cause));
    }
    Ok(edges)
}
