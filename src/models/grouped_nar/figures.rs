//! The groups over time, and on a map.

use super::estimate::Problem;
use crate::data::{Factor, Table};
use crate::error::Result;
use crate::models::Fit;
use crate::models::plot::{Figure, Mark, Plot};

/// Past this, colours cannot be told apart.
const MOST_LINES: usize = 10;

pub fn add(problem: &Problem<'_>, fit: &mut Fit) -> Result<()> {
    let Some(groups) = fit.per_node.get("group").map(|column| column.factor()) else { return Ok(()) };
    if (2..=MOST_LINES).contains(&groups.levels.len()) {
        fit.add_figure("group_means", group_means(problem, &groups));
    }
    if let Some(columns) = &problem.settings.map {
        fit.add_figure(
            "map",
            map(&problem.data.table, columns, &groups).map_err(|error| error.about("map"))?,
        );
    }
    Ok(())
}

fn group_means(problem: &Problem<'_>, groups: &Factor) -> Figure {
    let series = problem.series;
    let numbers: Option<Vec<f64>> = series.labels.iter().map(|label| label.parse().ok()).collect();
    let (mut times, mut means, mut names) = (Vec::new(), Vec::new(), Vec::new());
    for period in 0..series.periods() {
        let mut totals = vec![(0.0, 0.0); groups.levels.len()];
        for (value, &group) in
            series.at(period).iter().zip(&groups.codes).filter(|(value, _)| !value.is_nan())
        {
            totals[group] = (totals[group].0 + value, totals[group].1 + 1.0);
        }
        for (name, (sum, count)) in groups.levels.iter().zip(totals).filter(|(_, (_, count))| *count > 0.0) {
            times.push(numbers.as_ref().map_or(period as f64, |numbers| numbers[period]));
            means.push(sum / count);
            names.push(name.clone());
        }
    }
    let axis =
        if numbers.is_some() { "Period".to_owned() } else { format!("Periods after {}", series.labels[0]) };
    let plot = Plot::new(Mark::Line).x("period", &axis).y("mean", series.name).colour("group");
    let table = Table::default().with("period", times).with("mean", means).with("group", names);
    Figure::new("The mean of each group in each period.", plot, table)
}

fn map(nodes: &Table, [x, y]: &[String; 2], groups: &Factor) -> Result<Figure> {
    let (across, up) = (nodes.numbers(x)?, nodes.numbers(y)?);
    let names: Vec<String> = groups.codes.iter().map(|&group| groups.levels[group].clone()).collect();
    let mut rows: Vec<usize> = (0..names.len()).collect();
    rows.sort_by_key(|&row| groups.codes[row]);
    let table =
        Table::default().with("x", across.to_vec()).with("y", up.to_vec()).with("group", names).take(&rows);
    // Away from the equator a degree of latitude is longer than one of longitude.
    let degrees = y.to_lowercase().starts_with("lat") && up.iter().all(|latitude| latitude.abs() < 85.0);
    let middle = up.iter().sum::<f64>() / up.len() as f64;
    let aspect = Some(if degrees { middle.to_radians().cos().recip() } else { 1.0 });
    let plot = Plot { aspect, ..Plot::new(Mark::Scatter).x("x", x).y("y", y).colour("group") };
    Ok(Figure::new("The nodes at their coordinates, by group.", plot, table))
}
