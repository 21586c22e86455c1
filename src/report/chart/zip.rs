//! The rows of a zip plot: each replicate's estimate and interval, less the true value.

use std::borrow::Cow;

use foldhash::HashMap;

use crate::data::{Column, Table};
use crate::error::{Error, Result, require};
use crate::models::plot::{Figure, Plot};
use crate::report::table::varying_keys;
use crate::study::Selection;
use crate::summary::Summary;

/// Refuses what a zip plot cannot do, before any results.
pub fn check(selection: &Selection, plot: &Plot) -> Result<()> {
    require(!selection.terms.is_empty(), "terms", "must name the terms whose intervals a zip plot shows")?;
    let is_pattern = selection.terms.values().any(|term| term.contains("[*]"));
    require(!is_pattern, "terms", "cannot hold `[*]` in a zip plot, which shows one term to a panel")?;

    let is_of_replicates = selection.from.as_deref().is_none_or(|from| from == "replicates");
    require(is_of_replicates, "from", "can only be `replicates` in a zip plot")?;

    let given =
        [("x", &plot.x), ("y", &plot.y), ("low", &plot.low), ("high", &plot.high), ("colour", &plot.colour)];
    for (key, column) in given {
        require(column.is_none(), key, "is set by a zip plot itself; name the terms under `terms`")?;
    }
    require(selection.show.is_empty(), "show", "is set by a zip plot itself; name the terms under `terms`")
}

pub fn figure(summary: &Summary, selection: &Selection, mut plot: Plot) -> Result<Figure> {
    let less_truth = |part: &str, selection: &Selection| {
        let show = [("error".to_owned(), format!("{part} - truth(term)"))].into();
        summary.select(&Selection { from: Some("replicates".to_owned()), show, ..selection.clone() }, None)
    };
    let mut table = less_truth("term", selection)?;

    let unfiltered = Selection { filter: None, limit: None, ..selection.clone() };
    for (name, part) in [("low", "conf_low(term)"), ("high", "conf_high(term)")] {
        let ends = matched(summary, &table, &less_truth(part, &unfiltered)?)?;
        table.set(name, ends);
    }

    let has_interval = |row: &usize| {
        ["low", "high"].iter().all(|end| table.numbers(end).is_ok_and(|ends| !ends[*row].is_nan()))
    };
    let rows: Vec<usize> = (0..table.rows()).filter(has_interval).collect();
    if rows.is_empty() && !summary.is_partial() {
        return Err(Error::input("no replicate has both an interval and a true value for these terms"));
    }
    let mut table = table.take(&rows);
    if rows.is_empty() {
        table.set("value", Vec::<f64>::new());
    }

    for key in varying_keys(summary, &table) {
        if !plot.panels.iter().any(|name| name == key) {
            plot.panels.push(key.to_owned());
        }
    }
    plot.x = Some("value".to_owned());
    plot.x_label.get_or_insert_with(|| "Interval minus the true value".to_owned());
    plot.colour_label.get_or_insert_with(|| "95% interval".to_owned());
    plot.x_lines.push(0.0);
    plot.y_lines.push(95.0);
    Ok(Figure::new("", plot.between("low", "high"), table))
}

/// For each row of `table`, the value in `other` for the same replicate of the same fit and term.
fn matched(summary: &Summary, table: &Table, other: &Table) -> Result<Vec<f64>> {
    fn identities<'a>(summary: &Summary, table: &'a Table) -> Vec<Vec<Cow<'a, str>>> {
        let keys = summary.study().result_keys().chain(["replicate"]);
        let columns: Vec<&Column> = keys.filter_map(|key| table.get(key)).collect();
        (0..table.rows()).map(|row| columns.iter().map(|column| column.label(row)).collect()).collect()
    }

    let values = if other.rows() == 0 { &[] } else { other.numbers("value")? };
    let known: HashMap<_, _> = identities(summary, other).into_iter().zip(values.iter().copied()).collect();
    Ok(identities(summary, table)
        .iter()
        .map(|identity| known.get(identity).copied().unwrap_or(f64::NAN))
        .collect())
}
