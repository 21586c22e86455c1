//! A simulated experiment: one draw of a design, and the outcomes of a response.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::design::Design;
use super::estimands::Estimands;
use super::graph::{Graph, check_k};
use super::response::{Outcomes, Response};
use crate::data::{Dataset, Needs};
use crate::error::Result;
use crate::models::memo::Memo;
use crate::models::{Fit, Process, Sample, Truth};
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
    setting: Memo<Setting>,
}

/// All that stays the same while the network does.
struct Setting {
    graph: Graph,
    outcomes: Outcomes,
    estimands: Estimands,
    parameters: Vec<(&'static str, f64)>,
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
        let network = data.shared_network()?.clone();
        let setting = self.setting.get(&network, || {
            let graph = Graph::new(&network, self.k)?;
            self.design.check_on(&graph)?;
            let outcomes = self.response.on(&graph, &data.table)?;
            let estimands = Estimands::new(&graph, &outcomes)?;
            Ok(Setting { graph, outcomes, estimands, parameters: self.response.parameters() })
        })?;
        let treated = self.design.draw(&setting.graph, rng);
        data.table.set("treatment", treated.iter().map(|&treated| f64::from(treated)).collect::<Vec<_>>());
        data.table.set("outcome", setting.outcomes.draw(&treated, rng));
        Ok(Sample { data, truth: Box::new(setting) })
    }
}

impl Setting {
    /// For a model that asks about another k than the design aimed at.
    fn estimands_at(&self, k: usize) -> Option<Estimands> {
        if k == self.graph.k {
            return Some(self.estimands);
        }
        Estimands::new(&Graph::new(&self.graph.network, k).ok()?, &self.outcomes).ok()
    }
}

impl Truth for Arc<Setting> {
    fn score(&self, _: &Dataset, fit: &mut Fit) {
        let k = fit.stats.get("k").map_or(self.graph.k, |&k| (k as usize).max(1));
        let Some(estimands) = self.estimands_at(k) else { return };
        let effects = [("primary", estimands.primary), ("peer", estimands.peer)];
        fit.set_truths(&[&effects, self.parameters.as_slice()].concat());
        // A plan has estimands of its own, from the response that it assumes.
        if !fit.stats.contains_key("true_peer") {
            estimands.describe(fit);
        }
    }
}
