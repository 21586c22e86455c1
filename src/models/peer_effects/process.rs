//! A simulated experiment: one draw of a design, and the outcomes of a response.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::design::Design;
use super::graph::{Graph, check_k};
use super::response::{Estimands, Outcomes, Response, standard_normals};
use super::score::Population;
use crate::data::{Column, Dataset, Needs};
use crate::error::Result;
use crate::models::given::{Noise, ProcessColumns};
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
    #[serde(default)]
    noise: Noise,
    #[serde(skip)]
    last_population: Memo<Population>,
}

impl Process for Experiment {
    fn check(&self) -> Result<()> {
        check_k(self.k)?;
        self.design.check()?;
        self.design.require_counts()?;
        self.response.check()
    }

    fn needs(&self) -> Needs {
        self.response.needs().and(self.design.needs())
    }

    fn columns(&self) -> ProcessColumns {
        let outcomes = vec!["treatment".to_owned(), "outcome".to_owned()];
        ProcessColumns { noise: self.noise.clone(), outcomes, ..ProcessColumns::default() }
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let population = self.population(&data)?;
        let Population { graph, outcomes, .. } = &*population;

        let treated = self.design.on(graph, &data, None)?.draw(graph, rng);
        let signal = outcomes.draw_signal(&treated, rng);
        let errors = self.noise.or(&data, standard_normals(graph.nodes(), rng))?;

        data.table.set("treatment", Vec::from_iter(treated.into_iter().map(f64::from)));
        data.table.set("outcome", outcomes.add_noise(signal, &errors));
        Ok(Sample { data, truth: Box::new(population) })
    }
}

impl Experiment {
    /// Worked out once, while the network and the columns that the response reads stay the same.
    fn population(&self, data: &Dataset) -> Result<Arc<Population>> {
        let network = data.shared_network()?;
        let first_time = || self.respond(Arc::new(Graph::new(network, self.k)), data);
        let last = self.last_population.get(network, first_time)?;

        if last.inputs == self.inputs(data) {
            return Ok(last);
        }
        self.respond(last.graph.clone(), data).map(Arc::new)
    }

    fn inputs(&self, data: &Dataset) -> Vec<Option<Column>> {
        self.response.names().iter().map(|name| data.table.get(name).cloned()).collect()
    }

    fn respond(&self, graph: Arc<Graph>, data: &Dataset) -> Result<Population> {
        let outcomes = Outcomes::new(&self.response, &graph, data)?;
        Ok(Population {
            estimands: Estimands::new(&graph, &outcomes)?,
            outcomes,
            graph,
            inputs: self.inputs(data),
            noise_variance: (!self.noise.is_given()).then(|| self.response.noise_sd.powi(2)),
        })
    }
}
