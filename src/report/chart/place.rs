//! Drawing a study's or a fit's figure into the report.

use super::{measures, nodes, zip};
use crate::error::{Error, Result};
use crate::models::plot::{Figure, Mark, Plot};
use crate::report::draft::{Draft, caption_or_name};
use crate::report::picture::Picture;
use crate::report::rich::Rich;
use crate::report::table::comparison;
use crate::study::{Selection, Study};
use crate::summary::{Outcome, check_selection};

/// Whether the rows are nodes, which get their edges or polygons.
fn is_picture(selection: &Selection, plot: &Plot) -> bool {
    match (plot.kind, selection.from.as_deref()) {
        (Mark::Map, _) | (Mark::Network, Some("nodes")) => true,
        (Mark::Network, None) => selection.show.is_empty(),
        (Mark::Network, Some(_)) => plot.x.is_none(),
        _ => false,
    }
}

/// The rows that a figure needs, and the measure on its other axis if it has one.
pub fn selection(study: &Study, selection: &Selection, plot: &Plot) -> (Selection, Option<String>) {
    let from = |rows: &str| Selection {
        from: selection.from.clone().or(Some(rows.to_owned())),
        ..selection.clone()
    };
    match plot.kind {
        Mark::Zip => (from("replicates"), None),
        _ if is_picture(selection, plot) => (from("nodes"), None),
        _ => measures::selection(study, selection, plot),
    }
}

/// Finds the mistakes that show before there are results.
pub fn check(study: &Study, written: &Selection, plot: &Plot) -> Result<()> {
    plot.check()?;

    if is_picture(written, plot) && study.is_simulation() {
        return Err(Error::input("a simulation keeps no nodes to draw")
            .hint("`netstudy replay` writes one replicate as a study of its own, which can draw them"));
    }
    if plot.kind == Mark::Zip {
        if !study.is_simulation() {
            return Err(Error::input(
                "a zip plot shows the replicates of a simulation, and this study has none",
            )
            .hint("for the intervals of fits to real data, use `kind: intervals`"));
        }
        zip::check(written, plot)?;
    }

    let (selection, _) = selection(study, written, plot);
    check_selection(study, &selection, plot.colour.iter().chain(&plot.panels))
}

pub fn of_study(draft: &Draft, name: &str, written: &Selection, plot: &Plot) -> Result<String> {
    let summary = &draft.summary;
    let (selection, beside) = selection(draft.study(), written, plot);

    let mut plot = plot.clone();
    for label in [&mut plot.x_label, &mut plot.y_label, &mut plot.colour_label, &mut plot.size_label] {
        *label = label.as_deref().map(|text| Rich::with_formulas(text).to_plain());
    }
    measures::mark_comparison(&mut plot, &selection, summary, &draft.names);

    let picture = match plot.kind {
        Mark::Zip => plain(zip::figure(summary, &selection, plot)?),
        _ if is_picture(written, &plot) => nodes::of_study(summary, &selection, plot)?,
        _ => plain(measures::figure(summary, &selection, beside.as_deref(), plot)?),
    };
    let caption =
        caption_or_name(selection.caption.as_deref(), name).then(comparison(&selection, &draft.names));
    draw(draft, name, caption, picture)
}

/// `caption` takes the place of the figure's own.
pub fn of_fit(
    draft: &Draft,
    name: &str,
    caption: Rich,
    figure: &Figure,
    outcome: &Outcome,
) -> Result<String> {
    let picture = match &outcome.fit {
        Some(fit) if figure.is_of_nodes => nodes::of_fit(figure, fit, draft.summary.data_of(outcome.cell))?,
        _ => plain(figure.clone()),
    };
    draw(draft, name, caption, picture)
}

fn plain(figure: Figure) -> Picture<'static> {
    Picture { drawing: boxes_as_shares(figure).into(), remarks: Vec::new() }
}

fn draw(draft: &Draft, name: &str, caption: Rich, picture: Picture) -> Result<String> {
    draft.figure(name, &caption.then_sentence(&picture.remarks.join(" ")), picture.drawing)
}

/// Boxes say nothing of a 0/1 outcome.
fn boxes_as_shares(mut figure: Figure) -> Figure {
    let Figure { plot, table, .. } = &mut figure;
    let Some(column) =
        plot.y.as_ref().filter(|_| matches!(plot.kind, Mark::Box | Mark::Shares) && !plot.y_log)
    else {
        return figure;
    };
    let values = table.numbers(column).unwrap_or_default();
    let is_binary = values.iter().all(|&value| value == 0.0 || value == 1.0 || value.is_nan());

    if plot.kind == Mark::Box && is_binary && values.contains(&0.0) && values.contains(&1.0) {
        plot.kind = Mark::Shares;
        plot.y_label = Some(format!("{}: share of ones", plot.y_label.as_ref().unwrap_or(column)));
    } else if plot.kind == Mark::Shares && plot.y_label.is_none() {
        plot.y_label = Some(format!("{column}: share of ones"));
    }
    figure
}
