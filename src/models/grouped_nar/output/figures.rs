//! The groups over time, and on a map.

use std::collections::BTreeSet;

use crate::data::Table;
use crate::error::Result;
use crate::models::Fit;
use crate::models::grouped_nar::estimate::Estimate;
use crate::models::grouped_nar::estimate::group_means::GroupMean;
use crate::models::grouped_nar::estimate::problem::Problem;
use crate::models::grouped_nar::estimate::search::Found;
use crate::models::grouped_nar::series::Series;
use crate::models::plot::{Figure, Mark, Plot};

/// Past this, colours cannot be told apart.
const MOST_LINES: usize = 10;

pub fn add(fit: &mut Fit, problem: &Problem<'_>, found: &Found, estimate: &Estimate) -> Result<()> {
    let occupied: BTreeSet<usize> = found.grouping.labels.iter().copied().collect();
    if let Some(details) = &estimate.details
        && (2..=MOST_LINES).contains(&occupied.len())
    {
        fit.add_figure("group_means", group_means(&problem.series, found, &details.group_means));
    }

    if let Some(columns) = &problem.settings.map {
        let figure = map(&problem.data.table, columns, found).map_err(|error| error.about("map"))?;
        fit.add_figure("map", figure);
    }
    Ok(())
}

fn group_means(series: &Series<'_>, found: &Found, means: &[GroupMean]) -> Figure {
    // Periods that are dates are counted from the first.
    let numbers: Option<Vec<f64>> = series.labels.iter().map(|label| label.parse().ok()).collect();
    let time = |period: usize| numbers.as_ref().map_or(period as f64, |numbers| numbers[period]);
    let axis =
        if numbers.is_some() { "Period".to_owned() } else { format!("Periods after {}", series.labels[0]) };

    let table = Table::default()
        .with("period", means.iter().map(|row| time(row.period)).collect::<Vec<_>>())
        .with("mean", means.iter().map(|row| row.mean).collect::<Vec<_>>())
        .with("group", means.iter().map(|row| found.names[row.group].clone()).collect::<Vec<_>>());
    let plot = Plot::new(Mark::Line).x("period", &axis).y("mean", series.name).colour("group");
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

    let scatter = Plot::new(Mark::Scatter).x("x", x).y("y", y).colour("group");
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
