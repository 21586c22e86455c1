//! A figure of selected rows, with its defaults filled in.

use indexmap::IndexSet;

use crate::data::Table;
use crate::error::{Error, Result};
use crate::models::plot::{Figure, Mark, Plot};
use crate::report::names::Names;
use crate::report::table::varying_keys;
use crate::study::{Compare, Selection, Study};
use crate::summary::Summary;

/// One axis of a plot.
struct Axis<'a> {
    column: &'a mut Option<String>,
    label: &'a mut Option<String>,
    lines: &'a mut Vec<f64>,
}

/// The axis that carries results, and the other one.
fn axes(plot: &mut Plot) -> [Axis<'_>; 2] {
    let x = Axis { column: &mut plot.x, label: &mut plot.x_label, lines: &mut plot.x_lines };
    let y = Axis { column: &mut plot.y, label: &mut plot.y_label, lines: &mut plot.y_lines };
    if matches!(plot.kind, Mark::Histogram | Mark::Density | Mark::Intervals) { [x, y] } else { [y, x] }
}

/// The selection with a measure written on an axis moved into `show`, and any on the other axis.
pub fn selection(study: &Study, selection: &Selection, plot: &Plot) -> (Selection, Option<String>) {
    let mut selection = selection.clone();
    if !selection.is_long() {
        return (selection, None);
    }

    let mut plot = plot.clone();
    let [result, other] = axes(&mut plot);
    if let Some(measure) = result.column.as_ref().filter(|_| selection.show.is_empty()) {
        selection.show.insert(measure.clone(), measure.clone());
    }

    let is_key = |name: &String| name == "replicate" || study.result_keys().any(|key| key == name);
    (selection, other.column.take().filter(|name| !is_key(name)))
}

/// `beside` is the measure on the other axis.
pub fn figure(
    summary: &Summary,
    selection: &Selection,
    beside: Option<&str>,
    mut plot: Plot,
) -> Result<Figure> {
    if selection.is_long() && selection.show.is_empty() {
        return Err(Error::input("this figure shows nothing").hint("give it a measure, as in `y: mean(tpr)`"));
    }

    let mut table = summary.select(selection, beside)?;
    if selection.is_long() {
        place_results(&mut plot, selection);
    }
    add_columns(&mut table, &plot)?;
    place_other_keys(summary, &table, &mut plot, beside.is_some());
    Ok(Figure::new("", plot, table))
}

/// With `versus`, the axis of the results says that they are compared, and has a line where two models tie.
pub fn mark_comparison(plot: &mut Plot, selection: &Selection, summary: &Summary, names: &Names) {
    let Some(baseline) = &selection.versus else { return };
    let (relation, tie) = match selection.compare {
        Compare::Difference => ("minus", 0.0),
        Compare::Ratio => ("over", 1.0),
    };

    let shown = summary.outcomes.iter().filter(|outcome| selection.only.admits(&outcome.keys));
    let others: IndexSet<&String> =
        shown.map(|outcome| &outcome.keys["model"]).filter(|model| *model != baseline).collect();
    let model_name = |model: &str| names.level("model", model).to_plain();
    let other = if others.len() == 1 { model_name(others[0]) } else { "each model".to_owned() };

    let measure = match Vec::from_iter(selection.show.keys())[..] {
        [only] => format!("{}: ", names.name(only).to_plain()),
        _ => String::new(),
    };
    let label = format!("{measure}{other} {relation} {}", model_name(baseline));

    let [result, _] = axes(plot);
    result.label.get_or_insert(label);
    if result.lines.is_empty() {
        result.lines.push(tie);
    }
}

/// Gives each expression that the plot names a column.
pub fn add_columns(table: &mut Table, plot: &Plot) -> Result<()> {
    for name in plot.columns() {
        let column =
            if table.rows() == 0 { Vec::<f64>::new().into() } else { table.column_or_expression(name)? };
        table.set(name, column);
    }
    Ok(())
}

fn place_results(plot: &mut Plot, selection: &Selection) {
    let [result, _] = axes(plot);
    *result.column = Some("value".to_owned());
    if selection.show.len() == 1 && result.label.is_none() {
        *result.label = selection.show.keys().next().cloned();
    }

    if selection.from.is_none() && plot.low.is_none() && matches!(plot.kind, Mark::Line | Mark::Intervals) {
        plot.low = Some("low".to_owned());
        plot.high = Some("high".to_owned());
    }
}

/// Results that differ in a key must not be drawn as one series: the model takes the colour if it
/// is free, and the rest take panels. With a measure on each axis, factors make the points.
fn place_other_keys(summary: &Summary, table: &Table, plot: &mut Plot, factors_make_points: bool) {
    for key in varying_keys(summary, table) {
        let is_placed = plot.columns().any(|name| name == key);
        let is_factor = summary.study().factors.iter().any(|factor| factor == key);
        if is_placed || (is_factor && factors_make_points) {
            continue;
        }

        if key == "model" && plot.colour.is_none() {
            plot.colour = Some(key.to_owned());
        } else {
            plot.panels.push(key.to_owned());
        }
    }
}
