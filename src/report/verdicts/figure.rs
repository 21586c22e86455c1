//! Ours drawn against print.

use indexmap::IndexSet;

use crate::data::Table;
use crate::models::plot::{Figure, Mark, Plot};
use crate::report::figure::Drawing;
use crate::summary::{Judgement, Verdict};

/// With fewer cells the table says it all.
const LEAST_CELLS: usize = 6;
const MAX_PANELS: usize = 12;
/// A panel needs this many cells on average to show a pattern.
const LEAST_CELLS_PER_PANEL: usize = 3;
/// In the order of the palette, which starts with blue and red.
const COLOURED: [&str; 4] = ["agrees", "differs", "agrees, inferred", "inconclusive"];

pub fn ours_against_print(judgements: &[Judgement]) -> Option<Drawing<'static>> {
    let mut cells: Vec<&Judgement> = judgements.iter().filter(|cell| cell.ours.value.is_finite()).collect();
    if cells.len() < LEAST_CELLS {
        return None;
    }

    let measure = |cell: &Judgement| cell.identity.get("measure").cloned().unwrap_or_default();
    let measures: IndexSet<String> = cells.iter().map(|cell| measure(cell)).collect();

    // Colours and panels both follow the order of the rows.
    cells.sort_by_key(|cell| {
        let verdict = Verdict::ALL.iter().position(|verdict| *verdict == cell.verdict);
        (verdict, measures.get_index_of(&measure(cell)))
    });

    let table = Table::default()
        .with("published", Vec::from_iter(cells.iter().map(|cell| cell.published)))
        .with("ours", Vec::from_iter(cells.iter().map(|cell| cell.ours.value)))
        .with("verdict", Vec::from_iter(cells.iter().map(|cell| cell.verdict.name().replace('_', ", "))))
        .with("measure", Vec::from_iter(cells.iter().map(|cell| measure(cell))));

    let mut plot = Plot::new(Mark::Scatter).x("published", "Printed").y("ours", "Ours").colour("verdict");
    plot.diagonal = true;

    let most_panels = MAX_PANELS.min(cells.len() / LEAST_CELLS_PER_PANEL);
    if (2..=most_panels).contains(&measures.len()) {
        plot.panels = vec!["measure".to_owned()];
        plot.free_scales = true;
    }

    let caption = "Our values against the printed ones. A point on the line is an exact match.";
    Some(Drawing { fixed_levels: &COLOURED, ..Figure::new(caption, plot, table).into() })
}
