//! Figures of the panel itself, as in the paper's case studies, and the table of autocovariances.

use super::figures::{TimeAxis, node_picture};
use crate::data::Table;
use crate::models::Fit;
use crate::models::grouped_nar::estimate::autocovariances::Comparison;
use crate::models::grouped_nar::estimate::descriptive::PanelMeans;
use crate::models::grouped_nar::estimate::problem::Problem;
use crate::models::grouped_nar::estimate::search::Found;
use crate::models::grouped_nar::series::Series;
use crate::models::plot::{Figure, Mark, Plot};

pub fn add_figures(fit: &mut Fit, problem: &Problem<'_>, means: &PanelMeans, found: Option<&Found>) {
    let series = &problem.series;
    fit.add_figure("period_means", period_means(series, means));
    fit.add_figure("values", histogram(series));

    if let Some(plot) = node_picture(problem) {
        let plot = plot.colour("mean").colour_label(series.name);
        let table = Table::default().with("mean", means.by_node.clone());
        fit.add_figure("node_means", Figure::of_nodes("Each node's mean over the periods.", plot, table));
    }
    if let Some(found) = found.filter(|found| found.names.len() > 1) {
        fit.add_figure("group_values", boxes(series, found));
    }
}

fn period_means(series: &Series<'_>, means: &PanelMeans) -> Figure {
    let axis = TimeAxis::new(series);
    let plot = Plot::new(Mark::Line).x("period", &axis.label).y("mean", series.name);
    let table = Table::default().with("period", axis.times).with("mean", means.by_period.clone());
    Figure::new("The mean over the nodes in each period.", plot, table)
}

fn histogram(series: &Series<'_>) -> Figure {
    let values: Vec<f64> =
        series.during(0..series.periods()).iter().copied().filter(|y| !y.is_nan()).collect();
    let plot = Plot::new(Mark::Histogram).x("value", series.name);
    Figure::new("The values of all nodes in all periods.", plot, Table::default().with("value", values))
}

fn boxes(series: &Series<'_>, found: &Found) -> Figure {
    let labels = &found.grouping.labels;
    let mut nodes: Vec<usize> = (0..series.nodes).collect();
    nodes.sort_by_key(|&node| labels[node]);

    let mut groups = Vec::new();
    let mut values = Vec::new();
    for node in nodes {
        for value in (0..series.periods()).map(|period| series.at(period)[node]).filter(|y| !y.is_nan()) {
            groups.push(found.names[labels[node]].clone());
            values.push(value);
        }
    }

    let plot = Plot::new(Mark::Box).x("group", "Group").y("value", series.name);
    Figure::new(
        "The values in each group.",
        plot,
        Table::default().with("group", groups).with("value", values),
    )
}

pub fn add_autocovariances(fit: &mut Fit, comparison: &Comparison, has_network: bool) {
    let Comparison { model_means, sample_means, .. } = comparison;
    let lags: Vec<f64> = (0..model_means.own.len()).map(|lag| lag as f64).collect();
    let mut table = Table::default()
        .with("lag", lags)
        .with("own_model", model_means.own.clone())
        .with("own_sample", sample_means.own.clone());

    let mut caption = "The covariance of a node's value with its own at each lag".to_owned();
    if has_network {
        table.set("followees_model", model_means.followed.clone());
        table.set("followees_sample", sample_means.followed.clone());
        caption += ", and with its followees' mean";
    }
    caption += ": in the fitted model and in the sample, averaged over the nodes.";
    fit.add_detail("autocovariances", caption, table);
}
