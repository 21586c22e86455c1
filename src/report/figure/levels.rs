//! Sorting rows into levels: of an axis and of the panels.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use crate::data::{Column, Factor, Table};
use crate::error::{Error, Result};
use crate::numeric::describe::sorted;
use crate::text::significant;

pub const MISSING: &str = "(missing)";
const MOST_PANELS: usize = 60;
const MOST_ACROSS: usize = 4;

/// Text in order of first appearance, and numbers by value.
pub fn levels(column: &Column) -> Factor {
    match column {
        Column::Text(texts) => {
            let mut seen = IndexSet::new();
            let codes = texts.iter().map(|text| seen.insert_full(text.as_str()).0).collect();
            let name = |text: &str| if text.is_empty() { MISSING } else { text }.to_owned();
            Factor { levels: seen.into_iter().map(name).collect(), codes }
        }
        Column::Numbers(values) => {
            let distinct = distinct(values);
            let mut levels: Vec<String> = distinct.iter().map(|&value| significant(value, 8)).collect();
            levels.extend(values.iter().any(|value| value.is_nan()).then(|| MISSING.to_owned()));
            let code =
                |v: &f64| if v.is_nan() { distinct.len() } else { distinct.partition_point(|d| d < v) };
            Factor { levels, codes: values.iter().map(code).collect() }
        }
    }
}

pub fn distinct(values: &[f64]) -> Vec<f64> {
    let mut distinct = sorted(values);
    distinct.retain(|value| !value.is_nan());
    distinct.dedup();
    distinct
}

/// Each panel's title and rows, in reading order.
pub struct Facets {
    pub panels: Vec<(String, Vec<usize>)>,
    pub across: usize,
}

impl Facets {
    pub fn of(table: &Table, names: &[String]) -> Result<Self> {
        let factor = |name: &String| table.column(name).map(levels).map_err(|error| error.about("panels"));
        let factors = names.iter().map(factor).collect::<Result<Vec<_>>>()?;
        if factors.is_empty() || table.rows() == 0 {
            return Ok(Self { panels: vec![(String::new(), (0..table.rows()).collect())], across: 1 });
        }
        let mut groups: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
        for row in 0..table.rows() {
            groups.entry(factors.iter().map(|factor| factor.codes[row]).collect()).or_default().push(row);
            if groups.len() > MOST_PANELS {
                return Err(Error::setting("panels", format!("would make more than {MOST_PANELS} panels"))
                    .hint("split the figure by a column with fewer levels"));
            }
        }
        let title = |codes: &[usize]| {
            let parts = names.iter().zip(&factors).zip(codes);
            parts
                .map(|((name, factor), &code)| heading(name, &factor.levels[code]))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let across = across(groups.len(), &factors);
        Ok(Self { panels: groups.into_iter().map(|(codes, rows)| (title(&codes), rows)).collect(), across })
    }
}

/// A level that says nothing by itself is shown with its column's name.
fn heading(name: &str, level: &str) -> String {
    let is_bare = level.parse::<f64>().is_ok() || matches!(level, "true" | "false" | "yes" | "no" | MISSING);
    if is_bare { format!("{name}\u{a0}=\u{a0}{level}") } else { level.to_owned() }
}

/// Crossed columns make a grid with the last one running across; otherwise panels fill rows.
fn across(panels: usize, factors: &[Factor]) -> usize {
    let last = factors.last().map_or(1, |factor| factor.levels.len());
    match panels {
        _ if last < panels && (2..=MOST_ACROSS).contains(&last) && panels.is_multiple_of(last) => last,
        4 => 2,
        8 | 10.. => MOST_ACROSS,
        _ => panels.min(3),
    }
}
