//! How the nodes were found: the path of one search, or what each of several selected.

use std::collections::BTreeSet;

use crate::data::{Dataset, Table};
use crate::models::Fit;
use crate::models::plot::{Figure, Mark, Plot};
use crate::models::snir::estimate::select::{Search, Selection};

/// The path's table goes this far past the step that was chosen.
const LISTED_PAST_BEST: usize = 3;

pub fn add(fit: &mut Fit, data: &Dataset, selection: &Selection) {
    match selection.searches.as_slice() {
        [] => {}
        [search] => add_path(fit, data, search),
        _ => fit.add_detail("searches", "The nodes that each search selected.", comparison(data, selection)),
    }
}

fn add_path(fit: &mut Fit, data: &Dataset, search: &Search) {
    let path = &search.path;
    let steps: Vec<f64> = (0..path.rss.len()).map(|step| step as f64).collect();
    let mut added = vec![String::new()];
    added.extend(path.columns.iter().map(|&column| data.id(search.candidates[column]).into_owned()));
    let table = Table::default()
        .with("step", steps)
        .with("node added", added)
        .with("rss", path.rss.clone())
        .with("ebic", path.ebic.clone());

    let last_listed = (path.best + LISTED_PAST_BEST).min(path.columns.len());
    let listed: Vec<usize> = (0..=last_listed).collect();
    let caption = format!("Forward addition. The EBIC is least after step {}.", path.best);
    fit.add_detail("path", caption, table.take(&listed));

    let line = Plot::new(Mark::Line).x("step", "Nodes added").y("ebic", "Extended BIC");
    let plot = Plot { x_lines: vec![path.best as f64], ..line };
    fit.add_figure("ebic", Figure::new("The extended BIC along the path, and the step chosen.", plot, table));
}

/// A row for each node that any search selected, and a column for each search.
fn comparison(data: &Dataset, selection: &Selection) -> Table {
    let nodes: BTreeSet<usize> = selection.searches.iter().flat_map(Search::selected).collect();
    let ids: Vec<String> = nodes.iter().map(|&node| data.id(node).into_owned()).collect();

    let mut table = Table::default().with("id", ids);
    for search in &selection.searches {
        let mut heading = format!("{} candidates", search.size);
        if selection.supports.len() > 1 {
            heading = format!("period {}, {heading}", search.period + 1);
        }
        let mark = |&node: &usize| if search.selected().any(|chosen| chosen == node) { "yes" } else { "" };
        table.set(heading, nodes.iter().map(mark).map(str::to_owned).collect::<Vec<_>>());
    }
    table
}
