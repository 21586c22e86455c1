//! The model's settings, and which question they ask.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::chances::Chances;
use super::contrast::Estimator;
use super::design::{Design, Draws};
use super::exposure::Exposure;
use super::graph::{Graph, check_k};
use super::linear::Linear;
use super::response::Response;
use super::{analysis, plan};
use crate::data::{Column, Dataset, Needs};
use crate::error::{Error, Result, require, require_between};
use crate::models::checks::require_response;
use crate::models::memo::Memo;
use crate::models::{Context, Fit, Model};
use crate::yaml::NumberOr;

/// The default number of draws visits about this many nodes and edges, which takes a few seconds.
const DEFAULT_WORK: f64 = 1e9;

/// Without `treatment`, plans an experiment and draws its assignment. With `treatment` and `outcome`,
/// estimates the primary and peer effects.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PeerEffects {
    /// The number of treated neighbours that makes a node exposed.
    k: usize,
    /// The column, or a comparison, that says who was treated. Without `outcome`, the assignment is only described.
    treatment: Option<String>,
    /// The column of outcomes.
    outcome: Option<String>,
    /// How the treated are, or were, chosen. A plan's default is `ssr`.
    pub design: Option<Design>,
    /// By default `hajek` in a plan or when a design is stated, and else `difference`.
    estimator: Option<Estimator>,
    /// A model of the outcomes, in place of `estimator`.
    model: Option<OutcomeModel>,
    /// For a plan: the outcomes to assume, in order to find the bias and the spread.
    pub response: Option<Response>,
    /// How many assignments to draw from the design, or `exact` to enumerate them on a small network.
    /// By default 10,000, and fewer where they are slow.
    draws: Option<NumberOr<Exact, usize>>,
    #[serde(skip)]
    graph: Memo<Graph>,
    #[serde(skip)]
    chances: Memo<Arc<Chances>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(tag = "kind")]
enum OutcomeModel {
    Linear(Linear),
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Exact {
    Exact,
}

impl PeerEffects {
    pub fn linear(&self) -> Option<&Linear> {
        self.model.as_ref().map(|OutcomeModel::Linear(linear)| linear)
    }

    pub fn estimator(&self) -> Estimator {
        let has_design = self.design.is_some() || self.treatment.is_none();
        self.estimator.unwrap_or(if has_design { Estimator::Hajek } else { Estimator::Difference })
    }

    /// `work` is the cost of one draw, in nodes and edges visited.
    pub fn draws(&self, work: f64) -> Draws {
        match self.draws {
            Some(NumberOr::Number(draws)) => Draws::Sampled(draws),
            Some(NumberOr::Other(Exact::Exact)) => Draws::Exact,
            None => {
                let affordable = |&draws: &usize| draws as f64 * work <= DEFAULT_WORK;
                Draws::Sampled(
                    [10_000, 5000, 2000, 1000, 500, 200, 100].into_iter().find(affordable).unwrap_or(50),
                )
            }
        }
    }

    /// Computed once for all of a dataset's models, and for all replicates on one network.
    pub fn chances(&self, design: &Design, graph: &Graph, data: &Dataset) -> Result<Arc<Chances>> {
        let draws = self.draws(design.work(graph));
        let key = || format!("{design:?} {draws:?} {}", self.k);
        let compute = || data.shared.get(&key(), || Chances::new(design, graph, draws));
        Ok(Arc::clone(&*self.chances.get(&graph.network, compute)?))
    }

    fn check_question(&self) -> Result<()> {
        let (planning, analysing) = (self.treatment.is_none(), self.outcome.is_some());
        require(!(planning && analysing), "outcome", "needs `treatment` beside it")?;
        require(!analysing || self.treatment != self.outcome, "outcome", "must differ from `treatment`")?;
        require(planning || self.response.is_none(), "response", "is for a plan, which has no `treatment`")?;
        for (key, given) in [("model", self.model.is_some()), ("estimator", self.estimator.is_some())] {
            let used = analysing || self.response.is_some();
            require(used || !given, key, "needs an `outcome` to analyse, or a `response` to plan for")?;
        }
        require(
            self.model.is_none() || self.estimator.is_none(),
            "estimator",
            "and `model` exclude each other",
        )?;
        require(
            planning || self.design.is_some() || self.estimator() == Estimator::Difference,
            "estimator",
            "weights by the chances of exposure, so it needs the `design` that was used",
        )
    }
}

impl Model for PeerEffects {
    fn check(&self) -> Result<()> {
        check_k(self.k)?;
        self.check_question()?;
        match self.draws(0.0) {
            Draws::Sampled(draws) => {
                require_between("draws", draws, 2, 100_000_000)?;
            }
            Draws::Exact => require(self.model.is_none(), "draws", "cannot be `exact` for the linear model")?,
        }
        self.design.as_ref().map_or(Ok(()), Design::check)?;
        self.linear().map_or(Ok(()), Linear::check)?;
        self.response.as_ref().map_or(Ok(()), Response::check)
    }

    fn needs(&self) -> Needs {
        let assumed = self.response.as_ref().map(Response::needs).unwrap_or_default();
        assumed.with_columns(&self.outcome).with_expression(self.treatment.as_deref())
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let network = data.shared_network()?;
        let graph = self.graph.get(network, || Graph::new(network, self.k))?;
        self.design.as_ref().map_or(Ok(()), |design| design.check_on(&graph))?;
        let treated = self.treatment.as_ref().map(|name| read_treatment(data, name)).transpose()?;
        let outcome = self.outcome.as_ref().map(|name| read_outcome(data, name)).transpose()?;
        let mut fit = Fit::default();
        if network.is_directed() {
            fit.notes.push("Direction is ignored: an edge either way makes two nodes neighbours.".to_owned());
        }
        graph.describe(&mut fit);
        if fit.failure.is_some() {
            return Ok(fit);
        }
        let Some(treated) = treated else {
            plan::plan(self, &graph, data, context, &mut fit)?;
            return Ok(fit);
        };
        let exposure = Exposure::new(&graph, &treated);
        self.design
            .iter()
            .try_for_each(|design| design.check_count(graph.nodes(), exposure.treated_count()))?;
        exposure.describe(&mut fit, context.detailed);
        match (outcome, self.linear()) {
            (Some(outcome), Some(linear)) => linear.fit(&exposure, outcome, context, &mut fit)?,
            (Some(outcome), None) => {
                analysis::compare(self, &exposure, outcome, data, context.detailed, &mut fit)?
            }
            (None, _) => analysis::audit(self, &exposure, data, context.detailed, &mut fit)?,
        }
        Ok(fit)
    }
}

fn read_treatment(data: &Dataset, name: &str) -> Result<Vec<bool>> {
    let column = &data.table.column_or_expression(name).map_err(|error| error.about("treatment"))?;
    let read = |node: usize| match column {
        Column::Numbers(values) => [0.0, 1.0].contains(&values[node]).then(|| values[node] == 1.0),
        Column::Text(values) => match values[node].to_lowercase().as_str() {
            "1" | "true" | "yes" | "treated" | "treatment" => Some(true),
            "0" | "false" | "no" | "control" => Some(false),
            _ => None,
        },
    };
    let refuse = |node: usize| {
        Error::input(format!("the treatment `{name}` is `{}` at node {}", column.label(node), data.id(node)))
            .hint("write 1 and 0, true and false, yes and no, or treated and control; or compare, as in `arm == 2`")
            .about("treatment")
    };
    (0..data.nodes()).map(|node| read(node).ok_or_else(|| refuse(node))).collect()
}

fn read_outcome<'a>(data: &'a Dataset, name: &str) -> Result<&'a [f64]> {
    let outcome = data.table.numbers(name).map_err(|error| error.about("outcome"))?;
    require_response(name, outcome).map_err(|error| Error::unfit(error.cause()).about("outcome"))?;
    Ok(outcome)
}
