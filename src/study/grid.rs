//! The grid: factors that are crossed, paired or listed, expanded to cells.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::levels::{Level, Levels};
use super::{RESULT_COLUMNS, range};
use crate::error::Result;
use crate::models::Term;
use crate::text::label_number;
use crate::yaml::{Content, Node};

const MAX_CELLS: usize = 100_000;

/// Columns that results already have, beside those of terms and of verdicts.
const RESERVED: [&str; 14] = [
    "id",
    "stat",
    "model",
    "measure",
    "term",
    "value",
    "low",
    "high",
    "replicate",
    "replicates",
    "failed",
    "absent",
    "part",
    "name",
];

pub fn expand(grid: Option<&Node>) -> Result<Vec<Levels>> {
    let Some(grid) = grid else { return Ok(vec![Levels::new()]) };
    let cells = blocks(grid)?;

    let mut seen = HashSet::new();
    if let Some(repeated) = cells.iter().find(|&cell| !seen.insert(identity(cell))) {
        let written =
            Vec::from_iter(repeated.iter().map(|(factor, level)| format!("{factor} = {}", level.label)));
        return Err(grid.error(format!("the grid has this cell twice: {}", written.join(", "))));
    }
    Ok(cells)
}

/// The same whatever the order of the factors and the spelling of their numbers.
fn identity(cell: &Levels) -> BTreeMap<&String, String> {
    let spelling = |label: &str| label_number(label).map_or(label.to_owned(), |number| number.to_string());
    cell.iter().map(|(factor, level)| (factor, spelling(&level.label))).collect()
}

/// The cells of one block of crossed factors, or of several blocks in turn.
fn blocks(node: &Node) -> Result<Vec<Levels>> {
    let mut cells = Vec::new();
    for block in node.items() {
        let mut crossed = vec![Levels::new()];
        for (key, values) in block.entries()? {
            let part = if key.text() == Some("cells") { blocks(values)? } else { factor(key, values)? };
            limit(key, cells.len() + crossed.len() * part.len())?;

            let earlier: HashSet<&String> = crossed.iter().flat_map(Levels::keys).collect();
            if let Some(name) = part.iter().flat_map(Levels::keys).find(|name| earlier.contains(name)) {
                return Err(key.error(format!("the factor `{name}` is given twice")));
            }
            crossed = cross(&crossed, &part);
        }
        cells.extend(crossed);
    }
    if cells.is_empty() { Err(node.error("this list of cells is empty")) } else { Ok(cells) }
}

/// Every pair of a cell from each side, the right varying fastest.
fn cross(left: &[Levels], right: &[Levels]) -> Vec<Levels> {
    let join = |left: &Levels, right: &Levels| left.clone().into_iter().chain(right.clone()).collect();
    left.iter().flat_map(|left| right.iter().map(move |right| join(left, right))).collect()
}

fn limit(node: &Node, cells: usize) -> Result<()> {
    if cells <= MAX_CELLS {
        Ok(())
    } else {
        Err(node.error(format!("a grid may have {MAX_CELLS} cells at most")))
    }
}

/// `n: [1, 2]`, a range, `n, periods: [[1, 10], [2, 20]]`, or named levels `design: {small: ...}`.
fn factor(key: &Node, values: &Node) -> Result<Vec<Levels>> {
    let names: Vec<&str> = key.text().unwrap_or_default().split(',').map(str::trim).collect();
    names.iter().try_for_each(|name| check_name(key, name))?;

    let cell = |values: &[Node]| -> Levels {
        names.iter().zip(values).map(|(&name, value)| (name.to_owned(), level(value, value))).collect()
    };
    let cells: Vec<Levels> = match (names.as_slice(), &values.content) {
        ([_], _) if range::is_range(values) => {
            range::expand(values, MAX_CELLS)?.chunks(1).map(cell).collect()
        }
        ([name], Content::Map(named)) => {
            let named_cell = |(label, value): &(Node, Node)| [(name.to_string(), level(label, value))].into();
            named.iter().map(named_cell).collect()
        }
        ([_], _) => values.items().chunks(1).map(cell).collect(),
        _ => {
            if let Some(wrong) = values.items().iter().find(|tuple| tuple.items().len() != names.len()) {
                return Err(
                    wrong.error(format!("expected a list of {} values, one for each factor", names.len()))
                );
            }
            values.items().iter().map(|tuple| cell(tuple.items())).collect()
        }
    };

    if cells.is_empty() || values.text() == Some("") {
        return Err(key.error("this factor has no values"));
    }
    Ok(cells)
}

fn check_name(key: &Node, name: &str) -> Result<()> {
    if RESERVED.contains(&name) || RESULT_COLUMNS.contains(&name) || Term::COLUMNS.contains(&name) {
        return Err(key
            .error(format!("`{name}` is a column of the results"))
            .hint("give the factor another name"));
    }
    if !name.starts_with(char::is_alphabetic) || !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return Err(key.error(format!("`{name}` cannot name a factor")).hint("use letters, digits and `_`"));
    }
    Ok(())
}

fn level(label: &Node, value: &Node) -> Arc<Level> {
    Arc::new(Level {
        label: label.text().map_or_else(|| label.to_flow(), str::to_owned),
        value: value.clone(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(yaml: &str) -> Result<String> {
        let cells = expand(Some(&crate::yaml::parse(yaml, "grid.yaml".as_ref())?))?;
        let labels = |cell: &Levels| String::from_iter(cell.values().map(|level| level.label.as_str()));
        Ok(Vec::from_iter(cells.iter().map(labels)).join(" "))
    }

    #[test]
    fn factors_cross_pair_and_list() {
        assert_eq!(cells("{a: [1, 2], b: [x, y]}").unwrap(), "1x 1y 2x 2y");
        assert_eq!(cells("a, b: [[1, x], [2, y]]\nc: {p: 5, q: 6}").unwrap(), "1xp 1xq 2yp 2yq");
        assert_eq!(cells("[{a: 1, b: x}, {a: 2, b: [y, z]}]").unwrap(), "1x 2y 2z");
        assert_eq!(cells("{cells: [{a: 1}, {a: 2}], b: x}").unwrap(), "1x 2x");
    }

    #[test]
    fn a_range_gives_the_values_as_they_would_be_typed() {
        assert_eq!(cells("a: {from: -0.3, to: 0.3, by: 0.1}").unwrap(), "-0.3 -0.2 -0.1 0 0.1 0.2 0.3");
        assert_eq!(cells("a: {from: 500, to: 50, by: -200}").unwrap(), "500 300 100");
        assert_eq!(cells("a: {from: east, to: west}").unwrap(), "from to");

        let message = |yaml: &str| cells(yaml).unwrap_err().to_string();
        assert!(message("a: {from: 0, to: 1}").contains("`by` is missing"));
        assert!(message("a: {from: 0, to: 1, by: -1}").contains("leads away"));
        assert!(message("a: {from: 0, to: 1, by: 1e-300}").contains("cells at most"));
    }

    #[test]
    fn bad_grids_are_refused() {
        let message = |yaml: &str| cells(yaml).unwrap_err().to_string();
        assert!(message("a: [0.001, 1e-3]").contains("this cell twice"));
        assert!(message("{cells: [{u: 1}, {v: 2}], v: [5, 6]}").contains("`v` is given twice"));
        assert!(message("a: []").contains("no values"));
        assert!(message("a, b: [[1, 2], [3]]").contains("list of 2 values"));
        let huge: String = (0..20).map(|i| format!("f{i}: [1, 2]\n")).collect();
        assert!(message(&huge).contains("100000 cells at most"));
    }
}
