//! Slips of data entry that read without error, and yet change a fit.

use std::collections::{BTreeMap, BTreeSet};

use super::file::quoted;
use super::{Column, Needs, Table};
use crate::text::{count, examples};

/// What survey software writes for "no answer".
const MISSING_CODES: [f64; 4] = [-99.0, -999.0, -9999.0, -99999.0];

/// A sentence for each doubtful column among those that models read.
pub fn find(table: &Table, needs: &Needs) -> Vec<String> {
    let read = table.columns().filter(|(name, _)| {
        needs.columns.contains(*name) || (needs.includes(name) && !table.is_hidden(name))
    });
    let doubt = |(name, column): (&str, &Column)| match column {
        Column::Numbers(values) => missing_code(name, values),
        Column::Text(labels) => respelled_level(name, labels),
    };
    read.filter_map(doubt).collect()
}

/// A code stands out if nothing else is half as far below zero.
fn missing_code(name: &str, values: &[f64]) -> Option<String> {
    let least = values.iter().copied().fold(0.0, f64::min);
    let stands_out = || values.iter().all(|&value| value == least || value > least / 2.0);
    (MISSING_CODES.contains(&least) && stands_out()).then(|| {
        let rows = count(values.iter().filter(|&&value| value == least).count(), "row");
        format!(
            "{} is {least} in {rows}. If that means missing, give the table `na: [NA, {least}]`.",
            quoted(name)
        )
    })
}

fn respelled_level(name: &str, labels: &[String]) -> Option<String> {
    let mut spellings: BTreeMap<String, Vec<&String>> = BTreeMap::new();
    for level in BTreeSet::from_iter(labels) {
        spellings.entry(level.to_lowercase()).or_default().push(level);
    }
    let twins = spellings.into_values().find(|spellings| spellings.len() > 1)?;
    let twins = examples(twins.into_iter().map(|level| quoted(level)), 4);
    Some(format!("{} has the levels {twins}, which differ only in case and are kept apart.", quoted(name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_doubtful_columns_that_models_read_are_named() {
        let table = Table::default()
            .with("age", vec![31.0, -999.0, -999.0])
            .with("balance", vec![-80.0, -99.0, 12.0])
            .with("unused", vec![1.0, -99.0, 2.0])
            .with("region", ["south", "north", "South"].map(String::from).to_vec());
        assert_eq!(
            find(&table, &Needs::default().with_columns(["age", "balance", "region"])),
            [
                "`age` is -999 in 2 rows. If that means missing, give the table `na: [NA, -999]`.",
                "`region` has the levels `South` and `south`, which differ only in case and are kept apart."
            ]
        );
    }
}
