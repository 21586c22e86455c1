//! A simulated experiment: one draw of a design, and the outcomes of a response.

use schemars::JsonSchema;
use serde::Deserialize;

use super::design::Design;
use super::graph::{Graph, check_k};
use super::response::{Estimands, Outcomes, Response};
use super::score::Population;
use crate::data::{Dataset, Needs};
use crate::error::Result;
use crate::models::memo::Memo;
use crate::models::{Process, Sample};
use crate::numeric::random::Stream;

/// Adds the columns `treatment` and `outcome`. A draw that leaves an arm empty is kept as it is.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Experiment {
    /// The number of treated neighbours that makes a node exposed.
    k: usize,
    #[serde(default)]
    design: Design,
    #[serde(default)]
    response: Response,
    #[serde(skip)]
    last_population: Memo<Population>,
}

impl Process for Experiment {
    fn check(&self) -> Result<()> {
        check_k(self.k)?;
        self.design.check()?;
        self.response.check()
    }

    fn needs(&self) -> Needs {
        self.response.needs()
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let population = self.last_population.get(data.shared_network()?, || self.population(&data))?;

        let treated = self.design.on(&population.graph)?.draw(&population.graph, rng);
        let outcome = population.outcomes.draw(&treated, rng);

        data.table.set("treatment", Vec::from_iter(treated.into_iter().map(f64::from)));
        data.table.set("outcome", outcome);
        Ok(Sample { data, truth: Box::new(population) })
    }
}

impl Experiment {
    fn population(&self, data: &Dataset) -> Result<Population> {
        let graph = Graph::new(data.shared_network()?, self.k);
        let outcomes = Outcomes::new(&self.response, &graph, &data.table)?;
        let estimands = Estimands::new(&graph, &outcomes)?;
        Ok(Population { graph, outcomes, estimands })
    }
}
