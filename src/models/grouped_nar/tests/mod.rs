mod awkward_panels;
mod estimators;
mod forecasts;
mod repairs;
mod scores;

use super::process::GroupedProcess;
use super::settings::GroupedNar;
use crate::data::Dataset;
use crate::models::{Fit, Sample};
use crate::testing::{self, drawn_network, load_columns};

const THREE_GROUPS: &str = "groups: [
    {share: 0.2, network: 0.1, momentum: 0.3, covariates: 1},
    {share: 0.3, intercept: 0.2, network: -0.3, momentum: 0.2, covariates: -1},
    {share: 0.5, intercept: 0.5, network: 0.2, momentum: 0.7, noise_sd: 1.5}]";

/// On a random network in which a node follows three others on average.
fn simulate(nodes: usize, process: &str) -> Sample {
    let network = format!("kind: erdos_renyi, nodes: {nodes}, probability: 3 / {nodes}");
    testing::simulate::<GroupedProcess>(process, drawn_network(&network, 1), 2)
}

fn three_groups(nodes: usize, periods: usize) -> Sample {
    simulate(nodes, &format!("periods: {periods}, sizes: exact, {THREE_GROUPS}"))
}

fn germany() -> Dataset {
    let source = "table: nodes.csv, panel: panel.csv, network: {path: edges.csv, weight: weight}";
    load_columns("data/germany_pm10", source, &["value", "pm10", "imputed", "lon", "lat"])
}

fn fit(data: &Dataset, model: &str) -> Fit {
    testing::fit::<GroupedNar>(model, data)
}

fn values(data: &mut Dataset) -> &mut Vec<f64> {
    &mut data.panel.as_mut().unwrap().values["value"]
}

/// The complete rows (period, predictors, response) of a model with one network lag and two own.
fn stacked(data: &Dataset, nodes: std::ops::Range<usize>) -> Vec<(usize, [f64; 5], f64)> {
    let periods: Vec<&[f64]> = data.panel().unwrap().values["value"].chunks(data.nodes()).collect();
    let (weights, x) = (data.network().unwrap().row_standardised(), data.table.numbers("x1").unwrap());
    let mut rows = Vec::new();
    for (t, window) in (2..).zip(periods.windows(3)) {
        let followed = weights.multiply(window[1]);
        rows.extend(
            nodes.clone().map(|i| (t, [1.0, followed[i], window[1][i], window[0][i], x[i]], window[2][i])),
        );
    }
    rows.retain(|(_, x, y)| !(x.iter().sum::<f64>() + y).is_nan());
    rows
}
