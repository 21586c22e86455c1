//! The model's settings, and which question they ask.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::linear::Linear;
use crate::data::{Dataset, Needs};
use crate::error::{Error, Result, require, require_between};
use crate::formula::{Expression, Predictors};
use crate::models::memo::Memo;
use crate::models::peer_effects::design::{Design, Draws, Randomisation};
use crate::models::peer_effects::graph::{Graph, check_k};
use crate::models::peer_effects::probabilities::ExposureProbabilities;
use crate::models::peer_effects::response::Response;
use crate::yaml::NumberOr;

/// The default number of draws visits about this many nodes and edges, which takes a few seconds.
const DEFAULT_WORK: f64 = 1e9;
/// The default is the first of these that stays within that work.
const DEFAULT_DRAWS: [usize; 7] = [10_000, 5000, 2000, 1000, 500, 200, 100];
const FEWEST_DEFAULT_DRAWS: usize = 50;

/// Without `treatment`, plans an experiment and draws its assignment. With `treatment` and `outcome`,
/// estimates the primary and peer effects.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PeerEffects {
    /// The number of treated neighbours that makes a node exposed.
    k: usize,
    /// The column, or a comparison such as `arm == 'T2'`, that says who was treated. Without `outcome`,
    /// the assignment is only described.
    pub treatment: Option<String>,
    /// The column of outcomes.
    pub outcome: Option<String>,
    /// How the treated are, or were, chosen. A plan's default is `ssr`.
    pub design: Option<Design>,
    /// By default `hajek` in a plan or when a design is stated, and else `difference`.
    estimator: Option<Estimator>,
    /// For `estimator: adjusted`: what to adjust for besides degree, such as `age + factor(region)`.
    pub covariates: Option<Predictors>,
    /// The nodes whose outcomes are analysed, such as `wave == 2`. All count in their neighbours' exposure.
    pub subset: Option<Expression>,
    /// A model of the outcomes, in place of `estimator`.
    model: Option<OutcomeModel>,
    /// For a plan: the outcomes to assume, in order to find the bias and the spread.
    pub response: Option<Response>,
    /// How many assignments to draw from the design, or `exact` to enumerate them on a small network.
    /// By default 10,000, and fewer where they are slow.
    draws: Option<NumberOr<Exact, usize>>,
    #[serde(skip)]
    last_graph: Memo<Graph>,
    #[serde(skip)]
    last_probabilities: Memo<Arc<ExposureProbabilities>>,
}

/// How the two arms are compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Estimator {
    /// The plain difference in means, as in the paper.
    Difference,
    /// Outcomes divided by their chance under the design. Noisy, and unbiased unless an arm can be empty.
    HorvitzThompson,
    /// The same weights, scaled to sum to 1 in each arm.
    Hajek,
    /// Hájek's weights in a regression on degree and any `covariates`, with an interval from redrawing
    /// the design. The safest where nodes differ much in degree.
    Adjusted,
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

    fn is_plan(&self) -> bool {
        self.treatment.is_none()
    }

    pub fn estimator(&self) -> Estimator {
        match self.estimator {
            Some(estimator) => estimator,
            None if self.is_plan() || self.design.is_some() => Estimator::Hajek,
            None => Estimator::Difference,
        }
    }

    /// The estimators that are shown side by side.
    pub fn compared_estimators(&self) -> Vec<Estimator> {
        let mut estimators = vec![Estimator::Difference, Estimator::HorvitzThompson, Estimator::Hajek];
        if self.estimator() == Estimator::Adjusted {
            estimators.push(Estimator::Adjusted);
        }
        if self.subset_reads_treatment() {
            estimators.retain(|&estimator| estimator != Estimator::HorvitzThompson);
        }
        estimators
    }

    /// As `arm != 'T1'` does. The subset is then drawn with the assignment, and is no population to divide by.
    fn subset_reads_treatment(&self) -> bool {
        let of_treatment = Needs::default().with_expression(self.treatment.as_deref());
        self.subset.as_ref().is_some_and(|subset| !subset.needs().columns.is_disjoint(&of_treatment.columns))
    }

    /// `work` is the cost of one draw, in nodes and edges visited.
    pub fn draws(&self, work: f64) -> Draws {
        match self.draws {
            Some(NumberOr::Number(draws)) => Draws::Sampled(draws),
            Some(NumberOr::Other(Exact::Exact)) => Draws::Exact,
            None => {
                let affordable = DEFAULT_DRAWS.into_iter().find(|&draws| draws as f64 * work <= DEFAULT_WORK);
                Draws::Sampled(affordable.unwrap_or(FEWEST_DEFAULT_DRAWS))
            }
        }
    }

    pub fn columns(&self) -> Needs {
        let assumed = self.response.as_ref().map(Response::needs).unwrap_or_default();
        let of_design = self.design.as_ref().map(Design::needs).unwrap_or_default();
        let needs = assumed.and(of_design).with_expression(self.treatment.as_deref());

        let covariates = self.covariates.as_ref().map(Predictors::needs).unwrap_or_default();
        if self.is_plan() {
            return needs.and(covariates);
        }

        // A node that lacks one of these stays in the network, since its treatment still reaches its neighbours.
        let subset = self.subset.as_ref().map(Expression::needs).unwrap_or_default();
        needs.with_optional_columns(covariates.and(subset).with_columns(&self.outcome).columns)
    }

    /// Computed once for all replicates on one network.
    pub fn graph(&self, data: &Dataset) -> Result<Arc<Graph>> {
        let network = data.shared_network()?;
        self.last_graph.get(network, || Ok(Graph::new(network, self.k)))
    }

    /// Computed once for all of a dataset's models, and for all replicates on one network.
    pub fn probabilities(
        &self,
        randomisation: &Randomisation,
        graph: &Graph,
        data: &Dataset,
    ) -> Result<Arc<ExposureProbabilities>> {
        let draws = self.draws(randomisation.work(graph));
        let compute = || {
            // Stratified and clustered designs take their numbers treated from the assignment.
            let counts_from =
                self.treatment.as_ref().filter(|_| matches!(randomisation, Randomisation::Grouped(_)));
            let key = format!("{:?} {:?} {draws:?} {}", self.design, counts_from, self.k);
            data.shared.get(&key, || ExposureProbabilities::new(randomisation, graph, draws))
        };

        // Strata that a simulation draws can change while the network does not.
        let last = self.last_probabilities.get(&graph.network, compute)?;
        if last.randomisation == *randomisation { Ok(Arc::clone(&last)) } else { compute() }
    }

    pub fn check_keys(&self) -> Result<()> {
        check_k(self.k)?;
        self.check_question()?;
        self.check_estimator()?;
        self.check_covariates()?;

        match self.draws(0.0) {
            Draws::Sampled(draws) => require_between("draws", draws, 2, 100_000_000)?,
            Draws::Exact => require(self.model.is_none(), "draws", "cannot be `exact` for the linear model")?,
        }
        if let Some(design) = &self.design {
            design.check()?;
            if self.is_plan() {
                design.require_counts()?;
            }
        }
        if let Some(linear) = self.linear() {
            linear.check()?;
        }
        if let Some(response) = &self.response {
            response.check()?;
        }
        Ok(())
    }

    fn check_question(&self) -> Result<()> {
        if self.outcome.is_some() {
            require(!self.is_plan(), "outcome", "needs `treatment` beside it")?;
            require(self.treatment != self.outcome, "outcome", "must differ from `treatment`")?;
        }
        if self.subset.is_some() {
            require(
                self.outcome.is_some(),
                "subset",
                "chooses whose outcomes to analyse, so it needs an `outcome`",
            )?;
        }
        if self.response.is_some() {
            require(self.is_plan(), "response", "is for a plan, which has no `treatment`")?;
        }
        Ok(())
    }

    fn check_covariates(&self) -> Result<()> {
        let Some(covariates) = &self.covariates else { return Ok(()) };
        require(self.estimator() == Estimator::Adjusted, "covariates", "need `estimator: adjusted`")?;

        let read = covariates.needs();
        require(!read.all_columns, "covariates", "must be named, since `.` would take in the outcome")?;

        let experimental =
            Needs::default().with_columns(&self.outcome).with_expression(self.treatment.as_deref());
        match read.columns.intersection(&experimental.columns).next() {
            Some(name) => {
                Err(Error::setting("covariates", format!("read `{name}`, which the experiment sets"))
                    .hint("adjust only for what was fixed before anyone was treated"))
            }
            None => Ok(()),
        }
    }

    fn check_estimator(&self) -> Result<()> {
        if self.outcome.is_none() && self.response.is_none() {
            let problem = "needs an `outcome` to analyse, or a `response` to plan for";
            require(self.model.is_none(), "model", problem)?;
            require(self.estimator.is_none(), "estimator", problem)?;
        }
        if self.model.is_some() {
            require(self.estimator.is_none(), "estimator", "and `model` exclude each other")?;
        }
        if !self.is_plan() && self.estimator() != Estimator::Difference {
            let problem = "weights by the chances of exposure, so it needs the `design` that was used";
            require(self.design.is_some(), "estimator", problem)?;
        }
        if self.estimator() == Estimator::HorvitzThompson && self.subset_reads_treatment() {
            let problem = "cannot be `horvitz_thompson` when `subset` reads the treatment";
            return Err(Error::setting("estimator", problem).hint("use `hajek` or `adjusted`"));
        }
        Ok(())
    }
}
