//! How the nodes were found: the path of one search, or what each of several selected.

use std::collections::BTreeSet;

use crate::data::{Dataset, Table};
use crate::models::Fit;
use crate::models::plot::{Figure, Mark, Plot};
use crate::models::snir::estimate::forward::Path;
use crate::models::snir::estimate::lasso::{LassoPath, LassoSet};
use crate::models::snir::estimate::permutation::PermutationPath;
use crate::models::snir::estimate::search::{Search, Selection, Trace};
use crate::text::brief;

/// A path's table goes this far past the step that was chosen.
const LISTED_PAST_BEST: usize = 3;

pub fn add_stats(fit: &mut Fit, selection: &Selection) {
    let [search] = selection.searches.as_slice() else { return };
    fit.set_stat("candidates", search.size as f64);

    match &search.trace {
        Trace::Forward(path) => fit.set_stat("ebic", path.ebic[path.best]),
        Trace::Lasso(path) => fit.set_stat("ebic", path.sets[path.best].ebic),
        Trace::Permutation(path) => {
            fit.set_stat("threshold", path.test.map_or(f64::NAN, |test| test.threshold));
            fit.set_stat("permutation_p", path.test.map_or(f64::NAN, |test| test.p_value));
        }
    }
}

pub fn add_details(fit: &mut Fit, data: &Dataset, selection: &Selection) {
    match selection.searches.as_slice() {
        [] => {}
        [search] => {
            let ids = |columns: &[usize]| -> Vec<String> {
                columns.iter().map(|&column| data.id(search.candidates[column]).into_owned()).collect()
            };
            match &search.trace {
                Trace::Forward(path) => add_forward_path(fit, path, ids(&path.columns)),
                Trace::Permutation(path) => add_permutation_path(fit, path, ids(&path.columns)),
                Trace::Lasso(path) => add_lasso_path(fit, path),
            }
        }
        _ => fit.add_detail("searches", "The nodes that each search selected.", comparison(data, selection)),
    }
}

fn add_forward_path(fit: &mut Fit, path: &Path, mut added: Vec<String>) {
    let steps: Vec<f64> = (0..path.rss.len()).map(|step| step as f64).collect();
    added.insert(0, String::new());
    let table = Table::default()
        .with("step", steps)
        .with("node added", added)
        .with("rss", path.rss.clone())
        .with("ebic", path.ebic.clone());

    let caption = format!("Forward addition. The EBIC is least after step {}.", path.best);
    fit.add_detail("path", caption, up_to_past_best(&table, path.best));

    let line = Plot::new(Mark::Line).x("step", "Nodes added").y("ebic", "Extended BIC");
    let plot = Plot { x_lines: vec![path.best as f64], ..line };
    fit.add_figure("ebic", Figure::new("The extended BIC along the path, and the step chosen.", plot, table));
}

fn add_permutation_path(fit: &mut Fit, path: &PermutationPath, tried: Vec<String>) {
    let Some(test) = path.test else { return };
    let steps = 1..=tried.len();
    let added = steps.clone().map(|step| if step <= path.added { "yes" } else { "no" }.to_owned());
    let table = Table::default()
        .with("step", steps.map(|step| step as f64).collect::<Vec<_>>())
        .with("best candidate", tried)
        .with("statistic", path.statistics.clone())
        .with("added", added.collect::<Vec<_>>());

    let caption = format!("Forward addition, while the statistic exceeds {}.", brief(test.threshold));
    fit.add_detail("path", caption, table);
}

fn add_lasso_path(fit: &mut Fit, path: &LassoPath) {
    let column = |value: fn(&LassoSet) -> f64| path.sets.iter().map(value).collect::<Vec<f64>>();
    let table = Table::default()
        .with("lambda", column(|set| set.lambda))
        .with("nodes", column(|set| set.columns.len() as f64))
        .with("rss", column(|set| set.rss))
        .with("ebic", column(|set| set.ebic));

    let caption =
        "The lasso's sets of nodes, each refitted by least squares. The one of least EBIC is chosen.";
    fit.add_detail("path", caption, up_to_past_best(&table, path.best));
}

fn up_to_past_best(table: &Table, best: usize) -> Table {
    let rows: Vec<usize> = (0..table.rows()).take(best + LISTED_PAST_BEST + 1).collect();
    table.take(&rows)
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
