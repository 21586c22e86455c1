mod behaviour;
mod oracles;

use std::path::Path;

use super::process::GroupedProcess;
use super::settings::GroupedNar;
use crate::data::{Dataset, Needs, Source};
use crate::error::Result;
use crate::models::{Context, Fit, Model, Process, Sample};
use crate::network::generate::Generator;
use crate::testing::{settings, stream};

const THREE_GROUPS: &str = "groups: [
    {share: 0.2, network: 0.1, momentum: 0.3, covariates: 1},
    {share: 0.3, intercept: 0.2, network: -0.3, momentum: 0.2, covariates: -1},
    {share: 0.5, intercept: 0.5, network: 0.2, momentum: 0.7, noise_sd: 1.5}]";

fn simulate(nodes: usize, process: &str) -> Sample {
    let network: Generator =
        settings(&format!("{{kind: erdos_renyi, nodes: {nodes}, probability: 3 / {nodes}}}"));
    let (process, mut rng) = (settings::<GroupedProcess>(&format!("{{{process}}}")), stream(1));
    process.check().unwrap();
    process.simulate(Dataset::from_network(network.draw(&mut rng)), &mut rng).unwrap()
}

fn three_groups(nodes: usize, periods: usize) -> Sample {
    simulate(nodes, &format!("periods: {periods}, sizes: exact, {THREE_GROUPS}"))
}

fn germany() -> Dataset {
    let source: Source =
        settings("{table: nodes.csv, panel: panel.csv, network: {path: edges.csv, weight: weight}}");
    let needs = Needs::default().with_columns(["value", "pm10", "imputed", "lon", "lat"]);
    source.load(Path::new("data/germany_pm10"), &needs).unwrap()
}

fn try_fit(data: &Dataset, model: &str) -> Result<Fit> {
    let model: GroupedNar = settings(&format!("{{{model}}}"));
    model.check()?;
    model.fit(data, &mut Context::for_test(1))
}

fn fit(data: &Dataset, model: &str) -> Fit {
    try_fit(data, model).unwrap()
}

fn estimate(fit: &Fit, term: &str) -> f64 {
    fit.term(term).unwrap().estimate
}

fn topics(fit: &Fit) -> Vec<&str> {
    fit.warnings.iter().map(|warning| warning.topic.as_str()).collect()
}

fn values(data: &mut Dataset) -> &mut Vec<f64> {
    &mut data.panel.as_mut().unwrap().values["value"]
}
