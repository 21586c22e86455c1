//! Figures whose rows are the dataset's nodes.

use std::borrow::Cow;

use foldhash::HashMap;
use indexmap::IndexMap;

use super::measures::add_columns;
use crate::data::{Column, Dataset, Table};
use crate::error::{Error, Result};
use crate::models::Fit;
use crate::models::plot::{Figure, Mark, Plot};
use crate::report::picture::{Picture, compose};
use crate::report::table::varying_keys;
use crate::study::Selection;
use crate::summary::Summary;

/// A network or map that a study asks for. Fits whose pictures differ take a panel each.
pub fn of_study<'a>(summary: &'a Summary, selection: &Selection, mut plot: Plot) -> Result<Picture<'a>> {
    let data = shared_data(summary, selection)?;
    if plot.kind == Mark::Map && data.outlines.is_none() {
        return Err(Error::input("a map needs polygons, and the data have none")
            .hint("read them with `network: {polygons: FILE}`, or draw `kind: network`"));
    }

    let mut table = summary.select(selection, None)?;
    if table.rows() == 0 {
        return Ok(Picture { drawing: empty(plot).into(), remarks: Vec::new() });
    }
    add_columns(&mut table, &plot)?;

    let table = without_repeats(summary, &table, &plot);
    for key in varying_keys(summary, &table) {
        if !plot.panels.iter().any(|name| name == key) {
            plot.panels.push(key.to_owned());
        }
    }

    let nodes = nodes_by_id(table.column("id")?, data)?;
    compose(Figure::new("", plot, table), nodes, data)
}

/// A figure that a model made with `Figure::of_nodes`.
pub fn of_fit<'a>(figure: &Figure, fit: &Fit, data: &'a Dataset) -> Result<Picture<'a>> {
    let mut table = Table::blank(data.nodes());
    for name in figure.plot.columns() {
        let column = match (figure.table.get(name).or(fit.per_node.get(name)), name.as_str()) {
            (Some(column), _) => column.clone(),
            (None, "id") => data.id_table().column("id")?.clone(),
            (None, "in_degree") => data.network()?.in_degrees().into(),
            (None, "out_degree") => data.network()?.out_degrees().into(),
            (None, _) => data.table.column(name)?.clone(),
        };
        table.set(name, column);
    }
    compose(Figure::of_nodes("", figure.plot.clone(), table), (0..data.nodes()).collect(), data)
}

/// The data of the selected fits, which must have the same nodes, edges and places.
fn shared_data<'a>(summary: &'a Summary, selection: &Selection) -> Result<&'a Dataset> {
    let mut outcomes = summary.outcomes.iter().filter(|outcome| selection.only.admits(&outcome.keys));
    let Some(first) = outcomes.next() else { return Ok(summary.data_of(0)) };
    let data = summary.data_of(first.cell);

    let is_alike = |other: &Dataset| {
        let has_same_places = data.outlines == other.outlines && data.positions == other.positions;
        std::ptr::eq(data, other)
            || (data.ids == other.ids && data.network == other.network && has_same_places)
    };
    let Some(other) = outcomes.find(|outcome| !is_alike(summary.data_of(outcome.cell))) else {
        return Ok(data);
    };

    let differing = first.keys.iter().filter(|(key, level)| *key != "model" && other.keys[*key] != **level);
    let choice: Vec<String> = differing.map(|(key, level)| format!("{key}: {level}")).collect();
    Err(Error::input("one picture cannot show cells that have different nodes or edges")
        .hint(format!("draw one for each, as with `where: {{{}}}`", choice.join(", "))))
}

fn empty(plot: Plot) -> Figure {
    let plain = Plot { width: plot.width, height: plot.height, ..Plot::new(Mark::Network) };
    Figure::new("", plain.x("x", "").y("x", ""), Table::default().with("x", Vec::<f64>::new()))
}

/// The rows of those fits that have something of their own to show: a picture of the data's columns
/// is the same for all, and one of a model's column is blank for the others.
fn without_repeats(summary: &Summary, table: &Table, plot: &Plot) -> Table {
    let keys: Vec<&Column> =
        varying_keys(summary, table).into_iter().filter_map(|key| table.get(key)).collect();
    let mut by_fit: IndexMap<Vec<Cow<str>>, Vec<usize>> = IndexMap::new();
    for row in 0..table.rows() {
        by_fit.entry(keys.iter().map(|key| key.label(row)).collect()).or_default().push(row);
    }

    let shown: Vec<&Column> = plot.columns().filter_map(|name| table.get(name)).collect();
    let is_blank =
        |rows: &[usize]| shown.iter().any(|column| rows.iter().all(|&row| column.label(row).is_empty()));
    let are_same = |first: &[usize], second: &[usize]| {
        let agree =
            |column: &Column| first.iter().zip(second).all(|(&a, &b)| column.label(a) == column.label(b));
        first.len() == second.len() && shown.iter().copied().chain(table.get("id")).all(agree)
    };

    let are_all_blank = by_fit.values().all(|rows| is_blank(rows));
    let mut kept: Vec<&[usize]> = Vec::new();
    for rows in by_fit.values().filter(|rows| are_all_blank || !is_blank(rows)) {
        if !kept.iter().any(|earlier| are_same(earlier, rows)) {
            kept.push(rows);
        }
    }
    table.take(&kept.concat())
}

fn nodes_by_id(ids: &Column, data: &Dataset) -> Result<Vec<usize>> {
    let known: HashMap<Cow<str>, usize> = (0..data.nodes()).map(|node| (data.id(node), node)).collect();
    let node = |row: usize| {
        let id = ids.label(row);
        known.get(&id).copied().ok_or_else(|| Error::input(format!("`{id}` is not the id of a node")))
    };
    (0..ids.rows()).map(node).collect()
}
