//! The groups over time, in the network, and on a map.

use std::collections::BTreeSet;

use crate::data::Table;
use crate::error::Result;
use crate::models::Fit;
use crate::models::grouped_nar::estimate::descriptive::GroupMean;
use crate::models::grouped_nar::estimate::problem::Problem;
use crate::models::grouped_nar::estimate::search::Found;
use crate::models::grouped_nar::series::Series;
use crate::models::plot::{Figure, Mark, Plot};

/// Past this, colours cannot be told apart.
const MOST_COLOURS: usize = 10;

pub fn add(fit: &mut Fit, problem: &Problem<'_>, found: &Found, means: &[GroupMean]) -> Result<()> {
    let occupied: BTreeSet<usize> = found.grouping.labels.iter().copied().collect();
    let can_be_coloured = (2..=MOST_COLOURS).contains(&occupied.len());
    if can_be_coloured {
        fit.add_main_figure("group_means", group_means(&problem.series, found, means));
    }

    if let Some(columns) = &problem.settings.map {
        let figure = map(&problem.data.table, columns, found).map_err(|error| error.about("map"))?;
        fit.add_main_figure("map", figure);
    } else if can_be_coloured && let Some(plot) = node_picture(problem) {
        let names: Vec<String> =
            found.grouping.labels.iter().map(|&label| found.names[label].clone()).collect();
        let plot = plot.colour("fitted_group").colour_label("Group");
        let table = Table::default().with("fitted_group", names);
        fit.add_main_figure("groups", Figure::of_nodes("The nodes, coloured by group.", plot, table));
    }
    Ok(())
}

/// The nodes at the coordinates of `map`, or else as polygons or a network. `None` if they have no place.
pub fn node_picture(problem: &Problem<'_>) -> Option<Plot> {
    let Some([x, y]) = &problem.settings.map else {
        return problem.data.network.is_some().then(|| Plot::new(Mark::Map));
    };
    let aspect = Some(aspect(y, problem.data.table.numbers(y).ok()?));
    Some(Plot { aspect, ..Plot::new(Mark::Scatter).x(x, x).y(y, y) })
}

/// Each period's place along a figure. Periods that are dates are counted from the first.
pub struct TimeAxis {
    pub times: Vec<f64>,
    pub label: String,
}

impl TimeAxis {
    pub fn new(series: &Series<'_>) -> Self {
        match series.labels.iter().map(|label| label.parse().ok()).collect() {
            Some(times) => Self { times, label: "Period".to_owned() },
            None => Self {
                times: (0..series.periods()).map(|period| period as f64).collect(),
                label: format!("Periods after {}", series.labels[0]),
            },
        }
    }
}

fn group_means(series: &Series<'_>, found: &Found, means: &[GroupMean]) -> Figure {
    let axis = TimeAxis::new(series);
    let table = Table::default()
        .with("period", means.iter().map(|row| axis.times[row.period]).collect::<Vec<_>>())
        .with("mean", means.iter().map(|row| row.mean).collect::<Vec<_>>())
        .with("group", means.iter().map(|row| found.names[row.group].clone()).collect::<Vec<_>>());
    let plot = Plot::new(Mark::Line)
        .x("period", &axis.label)
        .y("mean", series.name)
        .colour("group")
        .colour_label("Group");
    Figure::new("The mean of each group in each period.", plot, table)
}

fn map(nodes: &Table, [x, y]: &[String; 2], found: &Found) -> Result<Figure> {
    let across = nodes.numbers(x)?;
    let up = nodes.numbers(y)?;
    let labels = &found.grouping.labels;
    let names: Vec<String> = labels.iter().map(|&label| found.names[label].clone()).collect();

    // The legend lists the groups in the order of their first rows.
    let mut rows: Vec<usize> = (0..labels.len()).collect();
    rows.sort_by_key(|&row| labels[row]);
    let table = Table::default().with("x", across.to_vec()).with("y", up.to_vec()).with("group", names);

    let scatter = Plot::new(Mark::Scatter).x("x", x).y("y", y).colour("group").colour_label("Group");
    let plot = Plot { aspect: Some(aspect(y, up)), ..scatter };
    Ok(Figure::new("The nodes at their coordinates, by group.", plot, table.take(&rows)))
}

/// Away from the equator a degree of latitude is longer than one of longitude.
fn aspect(name: &str, up: &[f64]) -> f64 {
    let is_latitude = name.to_lowercase().starts_with("lat") && up.iter().all(|degrees| degrees.abs() < 85.0);
    if !is_latitude {
        return 1.0;
    }
    let middle = up.iter().sum::<f64>() / up.len() as f64;
    middle.to_radians().cos().recip()
}
