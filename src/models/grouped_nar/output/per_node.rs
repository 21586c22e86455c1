//! The values of each node.

use crate::data::Table;
use crate::models::grouped_nar::estimate::Estimate;
use crate::models::grouped_nar::estimate::coefficients::Coefficients;
use crate::models::grouped_nar::estimate::forecasts::Forecast;
use crate::models::grouped_nar::estimate::problem::Problem;
use crate::models::grouped_nar::estimate::search::Found;

pub fn table(problem: &Problem<'_>, estimate: &Estimate) -> Table {
    let mut table = match &estimate.coefficients {
        Coefficients::ByGroup(grouped) => group_columns(&grouped.found, problem.settings.labels.is_some()),
        Coefficients::ByNode(fits) => Table::default().with("sigma2", fits.variances.clone()),
    };
    estimate.dynamics.write(&mut table);

    if let Some(details) = &estimate.details {
        if let Some(means) = &details.long_run.means {
            table.set("long_run_mean", means.clone());
        }
        add_forecasts(&mut table, &details.forecasts);
        if let Some(comparison) = &details.autocovariances {
            for (lag, values) in comparison.model.own.iter().enumerate() {
                table.set(format!("autocovariance_{lag}"), values.clone());
            }
        }
    }
    table
}

fn add_forecasts(table: &mut Table, forecasts: &[Forecast]) {
    for (forecast, step) in forecasts.iter().zip(1..) {
        table.set(format!("forecast_{step}"), forecast.means.clone());
    }
    for (forecast, step) in forecasts.iter().zip(1..) {
        for (end, sign) in [("low", -1.0), ("high", 1.0)] {
            let ends =
                forecast.means.iter().zip(&forecast.half_widths).map(|(mean, half)| mean + sign * half);
            table.set(format!("forecast_{step}_{end}"), ends.collect::<Vec<_>>());
        }
    }
}

/// Known groups keep their labels, and estimated ones are numbered.
fn group_columns(found: &Found, labels_known: bool) -> Table {
    let labels = found.grouping.labels.iter();
    let mut table = Table::default();
    if labels_known {
        table.set("group", labels.map(|&label| found.names[label].clone()).collect::<Vec<_>>());
    } else {
        table.set("group", labels.map(|&label| label as f64 + 1.0).collect::<Vec<_>>());
    }

    for (name, probabilities) in found.names.iter().zip(found.grouping.membership.iter().flatten()) {
        table.set(format!("probability_{name}"), probabilities.clone());
    }
    table
}
