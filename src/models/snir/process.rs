//! Simulating from the model.

use std::sync::Arc;

use faer::Mat;
use faer::linalg::solvers::Solve;
use indexmap::IndexMap;
use rand::RngExt;
use rand::seq::IndexedRandom;
use schemars::JsonSchema;
use serde::Deserialize;

use super::design::{Problem, edges_into};
use super::full::{among, system};
use super::output::term_name;
use super::score::TrueInfluence;
use super::select::{default_candidates, select};
use super::{Snir, StdErrors, refit};
use crate::data::{Dataset, Needs};
use crate::error::{Error, Result, require};
use crate::expression::Expr;
use crate::formula::INTERCEPT;
use crate::models::memo::Memo;
use crate::models::simulate::{Draw, correlated_normals};
use crate::models::{Process, Sample};
use crate::network::Network;
use crate::numeric::describe::{add_scaled, largest, variance};
use crate::numeric::random::{Stream, normals};
use crate::system::limits::require_memory;

/// A few nodes move their followers. Writes `y`, `influential` and any covariates `x1`, `x2`, ...
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Influence {
    /// How many influential nodes to choose.
    influential: usize,
    #[serde(default)]
    choose: Choose,
    /// Each chosen node's influence. In a list, the last entry serves the remaining nodes.
    rho: Vec<Draw>,
    /// The mean of an influential node's response, before any influence on it.
    #[serde(default)]
    mean: f64,
    /// A column of the real data, or an expression of columns: influential nodes keep these responses.
    response: Option<String>,
    /// Adds the nodes that the paper's method selects from `response`, with their estimated influences.
    #[serde(default)]
    keep_fitted: bool,
    /// Makes every other node follow one influential node, chosen at random.
    #[serde(default)]
    extra_edges: bool,
    /// Each node's noise has this standard deviation. Default: 1.
    noise_sd: Option<Draw>,
    covariates: Option<Covariates>,
    #[serde(skip)]
    fitted: Memo<Vec<(usize, f64)>>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Choose {
    /// At random from the n^(2/3) nodes of largest in-degree, passing over responses of zero.
    #[default]
    Random,
    InDegree,
    /// The largest values of `response`.
    Response,
}

/// Standard normal, with correlation `correlation^|j - k|`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Covariates {
    count: usize,
    coefficient: f64,
    #[serde(default)]
    correlation: f64,
    /// Adds their effect after influence has spread, so that followers do not feel it.
    #[serde(default)]
    after_influence: bool,
}

impl Process for Influence {
    fn check(&self) -> Result<()> {
        require(!self.rho.is_empty(), "rho", "needs a value")?;
        self.rho.iter().try_for_each(|rho| rho.check("rho"))?;
        self.noise_sd.iter().try_for_each(|sd| sd.check_spread("noise_sd"))?;
        require(self.influential > 0 || !self.extra_edges, "extra_edges", "needs an influential node")?;
        require(self.response.is_some() || self.choose != Choose::Response, "choose", "needs a `response`")?;
        require(self.response.is_some() || !self.keep_fitted, "keep_fitted", "needs a `response`")?;
        self.response
            .iter()
            .try_for_each(|text| Expr::parse(text).map(drop).map_err(|error| error.about("response")))
    }

    fn needs(&self) -> Needs {
        Needs::default().with_expression(self.response.as_deref())
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let n = data.network()?.nodes();
        let real = self.response.as_ref().map(|text| data.table.evaluate(&Expr::parse(text)?)).transpose()?;
        require(
            real.iter().flatten().all(|y| y.is_finite()),
            "response",
            "is not a finite number for every node",
        )?;
        let (nodes, rho): (Vec<usize>, Vec<f64>) =
            self.choose(&data, real.as_deref(), rng)?.into_iter().unzip();
        let mut marks = vec![0.0; n];
        nodes.iter().for_each(|&node| marks[node] = 1.0);
        if self.extra_edges {
            data.network = Some(Arc::new(with_extra_edges(data.network()?, &nodes, &marks, rng)));
        }
        let mut y = normals(rng, n);
        if let Some(sd) = &self.noise_sd {
            y.iter_mut().for_each(|noise| *noise *= sd.draw(rng));
        }
        let noise_variance = variance(&y);
        let (mut terms, effect) = self.add_covariates(&mut data, rng)?;
        let after_influence = self.covariates.as_ref().is_some_and(|covariates| covariates.after_influence);
        add_scaled(&mut y, f64::from(!after_influence), &effect);
        let own: Vec<f64> = match &real {
            Some(real) => nodes.iter().map(|&node| real[node]).collect(),
            None => solve_among(data.network()?, &nodes, &rho, |node| self.mean + y[node])?,
        };
        let received = spread(data.network()?, &nodes, |at| rho[at] * own[at]);
        add_scaled(&mut y, 1.0, &received);
        nodes.iter().zip(own).for_each(|(&node, response)| y[node] = response);
        add_scaled(&mut y, f64::from(after_influence), &effect);
        terms.extend(real.is_none().then(|| ("mu".to_owned(), self.mean)));
        let truth = TrueInfluence {
            rho: nodes.iter().map(|&node| term_name(&data, node)).zip(rho).collect(),
            chosen: self.influential,
            terms,
            signal_to_noise: variance(&received) / noise_variance,
        };
        data.table.set("y", y);
        data.table.set("influential", marks);
        data.table.hide("influential");
        Ok(Sample { data, truth: Box::new(truth) })
    }
}

impl Influence {
    /// Nodes with their influences: those chosen here, then any kept from the real fit.
    fn choose(&self, data: &Dataset, real: Option<&[f64]>, rng: &mut Stream) -> Result<Vec<(usize, f64)>> {
        let network = data.network()?;
        let kept = match real.filter(|_| self.keep_fitted) {
            Some(real) => self.fitted.get(data.shared_network()?, || fit_real(data, real))?.to_vec(),
            None => Vec::new(),
        };
        let is_free = |&node: &usize| {
            kept.iter().all(|(taken, _)| *taken != node) && real.is_none_or(|y| y[node] != 0.0)
        };
        let (ranking, pool) = match (self.choose, real) {
            (Choose::Response, Some(real)) => (real.to_vec(), data.nodes()),
            (Choose::Random, _) => (network.in_degrees(), default_candidates(data.nodes())),
            _ => (network.in_degrees(), data.nodes()),
        };
        let pool: Vec<usize> = largest(&ranking, pool).into_iter().filter(is_free).collect();
        require(
            self.influential <= pool.len(),
            "influential",
            format_args!("is more than the {} nodes to choose from", pool.len()),
        )?;
        let chosen: Vec<usize> = match self.choose {
            Choose::Random => pool.sample(rng, self.influential).copied().collect(),
            _ => pool[..self.influential].to_vec(),
        };
        let rho = (0..chosen.len()).map(|at| self.rho[at.min(self.rho.len() - 1)].draw(rng));
        Ok(chosen.iter().copied().zip(rho).chain(kept).collect())
    }

    /// Returns the true values of the terms, and the covariates' effect on each node.
    fn add_covariates(
        &self,
        data: &mut Dataset,
        rng: &mut Stream,
    ) -> Result<(IndexMap<String, f64>, Vec<f64>)> {
        let mut terms = IndexMap::from([(INTERCEPT.to_owned(), 0.0)]);
        let Some(covariates) = &self.covariates else { return Ok((terms, Vec::new())) };
        let mut effect = vec![0.0; data.nodes()];
        for (column, j) in correlated_normals(rng, data.nodes(), covariates.count, covariates.correlation)?
            .into_iter()
            .zip(1..)
        {
            add_scaled(&mut effect, covariates.coefficient, &column);
            terms.insert(format!("x{j}"), covariates.coefficient);
            data.table.set(format!("x{j}"), column);
        }
        Ok((terms, effect))
    }
}

fn fit_real(data: &Dataset, y: &[f64]) -> Result<Vec<(usize, f64)>> {
    let (settings, periods) = (Snir::default(), [vec![true; y.len()]]);
    let problem = Problem { network: data.network()?, y, covariates: &settings.formula.design(&data)? };
    let supports = select(&settings, data, &problem, &periods)?.supports;
    let refits = refit::conditional(&problem, &periods, &supports, StdErrors::Classical)?;
    Ok(refits.into_iter().flat_map(|refit| refit.nodes.into_iter().zip(refit.coefficients)).collect())
}

/// What each node receives, given what the influential `nodes` send to each follower.
fn spread(network: &Network, nodes: &[usize], sent: impl Fn(usize) -> f64) -> Vec<f64> {
    let (mut received, sent) = (vec![0.0; network.nodes()], Vec::from_iter((0..nodes.len()).map(sent)));
    edges_into(network, nodes, |follower, at, weight| received[follower] += weight * sent[at]);
    received
}

fn with_extra_edges(network: &Network, nodes: &[usize], marks: &[f64], rng: &mut Stream) -> Network {
    let mut followee = |node: usize| {
        (marks[node] == 0.0).then(|| nodes[rng.random_range(0..nodes.len() as u32) as usize] as u32)
    };
    Network::from_adjacency(network.with_one_more(&mut followee), true)
}

/// The influential nodes may follow each other, so their responses solve (I - A_SS D) y = `own`.
fn solve_among(
    network: &Network,
    nodes: &[usize],
    rho: &[f64],
    own: impl Fn(usize) -> f64,
) -> Result<Vec<f64>> {
    require_memory(40.0 * (nodes.len() as f64).powi(2), "this many influential nodes")?;
    let among = among(network, nodes);
    let mut responses = Mat::from_fn(nodes.len(), 1, |at, _| own(nodes[at]));
    if among.norm_max() > 0.0 {
        // B^4096 vanishes only if the spectral radius of B is below 1.
        let step = Mat::from_fn(nodes.len(), nodes.len(), |i, j| among[(i, j)] * rho[j]);
        let power = (0..12).fold(step, |power, _| &power * &power);
        if !(power.is_all_finite() && power.norm_max() < 0.5) {
            return Err(Error::unfit(
                "the influential nodes follow each other so strongly that their responses explode",
            ));
        }
        responses = system(&among, rho).partial_piv_lu().solve(&responses);
    }
    Ok(responses.col_as_slice(0).to_vec())
}
