//! A figure that a study asks for, with its rows found and its defaults filled in.

use super::table::varying_keys;
use crate::data::Table;
use crate::error::{Error, Result};
use crate::models::plot::{Figure, Mark, Plot};
use crate::study::{FigureView, Selection, Study};
use crate::summary::Summary;

/// The axis that carries results, and the other one.
fn axes(plot: &mut Plot) -> [(&mut Option<String>, &mut Option<String>); 2] {
    let (x, y) = ((&mut plot.x, &mut plot.x_label), (&mut plot.y, &mut plot.y_label));
    if matches!(plot.kind, Mark::Histogram | Mark::Density | Mark::Intervals) { [x, y] } else { [y, x] }
}

/// The selection with a measure written on an axis moved into `show`, and any on the other axis.
pub fn selection(study: &Study, view: &FigureView) -> (Selection, Option<String>) {
    let (mut selection, mut plot) = (view.selection.clone(), view.plot.clone());
    if !selection.is_long() {
        return (selection, None);
    }
    let [(result, _), (other, _)] = axes(&mut plot);
    if let Some(measure) = result.as_ref().filter(|_| selection.show.is_empty()) {
        selection.show.insert(measure.clone(), measure.clone());
    }
    let is_key = |name: &String| name == "replicate" || study.result_keys().any(|key| key == name);
    (selection, other.take().filter(|name| !is_key(name)))
}

pub fn figure(summary: &Summary, view: &FigureView) -> Result<Figure> {
    let (selection, beside) = selection(summary.study(), view);
    let mut plot = view.plot.clone();
    if selection.is_long() && selection.show.is_empty() {
        return Err(Error::input("this figure shows nothing").hint("give it a measure, as in `y: mean(tpr)`"));
    }
    let mut table = summary.select(&selection, beside.as_deref())?;
    if selection.is_long() {
        place_results(&mut plot, &selection);
    }
    for name in [&plot.x, &plot.y, &plot.low, &plot.high, &plot.colour, &plot.label]
        .into_iter()
        .flatten()
        .chain(&plot.panels)
    {
        let column =
            if table.rows() == 0 { Vec::<f64>::new().into() } else { table.column_or_expression(name)? };
        table.set(name, column);
    }
    place_other_keys(summary, &table, &mut plot, beside.is_some());
    Ok(Figure::new(selection.caption.unwrap_or_default(), plot, table))
}

fn place_results(plot: &mut Plot, selection: &Selection) {
    let [(result, label), _] = axes(plot);
    *result = Some("value".to_owned());
    if selection.show.len() == 1 && label.is_none() {
        *label = selection.show.keys().next().cloned();
    }
    if selection.from.is_none() && plot.low.is_none() && matches!(plot.kind, Mark::Line | Mark::Intervals) {
        (plot.low, plot.high) = (Some("low".to_owned()), Some("high".to_owned()));
    }
}

/// Results that differ in a key must not be drawn as one series: the model takes the colour if it
/// is free, and the rest take panels. With a measure on each axis, factors make the points.
fn place_other_keys(summary: &Summary, table: &Table, plot: &mut Plot, factors_make_points: bool) {
    for key in varying_keys(summary, table) {
        let placed = [&plot.x, &plot.y, &plot.colour, &plot.label]
            .into_iter()
            .flatten()
            .chain(&plot.panels)
            .any(|name| name == key);
        let is_factor = summary.study().factors.iter().any(|factor| factor == key);
        if placed || (is_factor && factors_make_points) {
            continue;
        }
        if key == "model" && plot.colour.is_none() {
            plot.colour = Some(key.to_owned());
        } else {
            plot.panels.push(key.to_owned());
        }
    }
}
