//! Sorting rows into levels: of an axis, of the colours and of the panels.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::palette::{Look, ORDERED};
use crate::data::{Column, Factor, Table};
use crate::error::{Error, Result};
use crate::numeric::describe::{quantile, sorted};
use crate::text::{count, significant};

const MISSING: &str = "(missing)";
const MOST_SERIES: usize = 16;
/// A column with more distinct numbers than this is coloured by ranges.
const MOST_NUMBERED_SERIES: usize = 12;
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

fn distinct(values: &[f64]) -> Vec<f64> {
    let mut distinct = sorted(values);
    distinct.retain(|value| !value.is_nan());
    distinct.dedup();
    distinct
}

/// The name and look of each series, and each row's series.
pub struct Series {
    pub keys: Vec<(String, Look)>,
    pub codes: Vec<usize>,
}

impl Series {
    pub fn single(rows: usize) -> Self {
        Self { keys: vec![(String::new(), Look::distinct(0))], codes: vec![0; rows] }
    }

    /// Text that spells whole numbers, as the names of groups do, is ordered by value.
    pub fn of(column: &Column) -> Self {
        if let Column::Numbers(values) = column
            && distinct(values).len() > MOST_NUMBERED_SERIES
        {
            return Self::ranges(values);
        }
        let is_numbered =
            matches!(column, Column::Text(texts) if texts.iter().all(|text| text.parse::<u32>().is_ok()));
        let Factor { levels, codes } = if is_numbered { column.factor() } else { levels(column) };
        let others = if levels.len() > MOST_SERIES { levels.len() + 1 - MOST_SERIES } else { 0 };
        let named = levels.len() - others;
        let look = |name: &str, i| if name == MISSING { Look::NEUTRAL } else { Look::distinct(i) };
        let mut keys: Vec<_> =
            levels[..named].iter().zip(0..).map(|(n, i)| (n.clone(), look(n, i))).collect();
        keys.extend((others > 0).then(|| (count(others, "other"), Look::NEUTRAL)));
        Self { keys, codes: codes.into_iter().map(|code| code.min(named)).collect() }
    }

    /// Classes of about equal size, cut at numbers as round as will keep them apart.
    fn ranges(values: &[f64]) -> Self {
        let mut known = sorted(values);
        known.retain(|value| value.is_finite());
        let spread = quantile(&known, 0.8) - quantile(&known, 0.2);
        let cut = |class: usize| {
            let exact = quantile(&known, class as f64 / ORDERED.len() as f64);
            let mut roundings = (2..10).filter_map(|digits| significant(exact, digits).parse::<f64>().ok());
            roundings.find(|rounded| (rounded - exact).abs() <= spread / 20.0).unwrap_or(exact)
        };
        let mut cuts: Vec<f64> = (1..ORDERED.len()).map(cut).collect();
        cuts.dedup();
        let shown = |i: usize| significant(cuts[i], 9).replace('-', "−");
        let name = |class: usize| match class {
            0 => format!("up to {}", shown(0)),
            _ if class == cuts.len() => format!("over {}", shown(class - 1)),
            _ => format!("{} to {}", shown(class - 1), shown(class)),
        };
        let classes = cuts.len() + 1;
        let mut keys: Vec<_> =
            (0..classes).map(|class| (name(class), Look::ordered(class, classes))).collect();
        keys.extend(values.iter().any(|value| value.is_nan()).then(|| (MISSING.to_owned(), Look::NEUTRAL)));
        let code = |v: &f64| if v.is_nan() { classes } else { cuts.partition_point(|cut| cut < v) };
        Self { keys, codes: values.iter().map(code).collect() }
    }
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
