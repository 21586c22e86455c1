//! Simulating from the model.

use std::sync::Arc;

use faer::Mat;
use faer::linalg::solvers::Solve;
use indexmap::IndexMap;
use rand::RngExt;
use rand::seq::IndexedRandom;
use schemars::JsonSchema;
use serde::Deserialize;

use super::estimate::design::{Problem, edges_into};
use super::estimate::full_likelihood::{system, weights_among};
use super::estimate::periods::Periods;
use super::estimate::refit;
use super::estimate::select::by_forward_addition;
use super::output::term_name;
use super::score::TrueInfluence;
use super::settings::{Snir, StdErrors, default_candidates};
use crate::data::{Dataset, Needs};
use crate::error::{Error, Result, require};
use crate::expression::Expr;
use crate::formula::INTERCEPT;
use crate::models::given::{Noise, ProcessColumns, given_or, numbered};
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
    /// A column to take the place of the standard normal noise. `noise_sd` still multiplies it.
    #[serde(default)]
    noise: Noise,
    covariates: Option<Covariates>,
    #[serde(skip)]
    fitted: Memo<RealFit>,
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

/// The influential nodes, and the influence of each.
#[derive(Debug, Clone, Default)]
struct Support {
    nodes: Vec<usize>,
    rho: Vec<f64>,
}

/// What the paper's method finds in some responses.
struct RealFit {
    responses: Vec<f64>,
    support: Support,
}

impl Process for Influence {
    fn check(&self) -> Result<()> {
        require(!self.rho.is_empty(), "rho", "needs a value")?;
        for rho in &self.rho {
            rho.check("rho")?;
        }
        if let Some(sd) = &self.noise_sd {
            sd.check_spread("noise_sd")?;
        }
        require(self.influential > 0 || !self.extra_edges, "extra_edges", "needs an influential node")?;

        match &self.response {
            Some(text) => Expr::parse(text).map(drop).map_err(|error| error.about("response")),
            None => {
                require(self.choose != Choose::Response, "choose", "needs a `response`")?;
                require(!self.keep_fitted, "keep_fitted", "needs a `response`")
            }
        }
    }

    fn needs(&self) -> Needs {
        Needs::default().with_expression(self.response.as_deref())
    }

    fn columns(&self) -> ProcessColumns {
        ProcessColumns {
            covariates: numbered("x", self.covariates.as_ref().map_or(0, |covariates| covariates.count)),
            noise: self.noise.clone(),
            outcomes: vec!["y".to_owned(), "influential".to_owned()],
            periods: None,
        }
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let nodes = data.network()?.nodes();
        let real = self.real_responses(&data)?;
        let support = self.choose(&data, real.as_deref(), rng)?;
        let mut marks = vec![0.0; nodes];
        for &node in &support.nodes {
            marks[node] = 1.0;
        }
        if self.extra_edges {
            data.network = Some(Arc::new(with_extra_edges(data.network()?, &support.nodes, &marks, rng)));
        }

        let mut y = self.draw_noise(&data, rng)?;
        let noise_variance = variance(&y);
        let mut terms = IndexMap::from([(INTERCEPT.to_owned(), 0.0)]);
        let effect = self.add_covariates(&mut data, &mut terms, rng)?;
        let effect_comes_last = self.covariates.as_ref().is_some_and(|covariates| covariates.after_influence);
        if !effect_comes_last {
            add_scaled(&mut y, 1.0, &effect);
        }

        let own: Vec<f64> = match &real {
            Some(real) => support.nodes.iter().map(|&node| real[node]).collect(),
            None => {
                terms.insert("mu".to_owned(), self.mean);
                support.own_responses(data.network()?, |node| self.mean + y[node])?
            }
        };
        let received = support.spread(data.network()?, &own);
        add_scaled(&mut y, 1.0, &received);
        for (&node, response) in support.nodes.iter().zip(own) {
            y[node] = response;
        }
        if effect_comes_last {
            add_scaled(&mut y, 1.0, &effect);
        }

        if self.noise.is_given() {
            // Both depend on the mean of the noise.
            terms.retain(|name, _| name != INTERCEPT && name != "mu");
        }

        let truth = TrueInfluence {
            rho: support.nodes.iter().map(|&node| term_name(&data, node)).zip(support.rho).collect(),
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
    fn real_responses(&self, data: &Dataset) -> Result<Option<Vec<f64>>> {
        let Some(text) = &self.response else { return Ok(None) };
        let responses = data.table.evaluate(&Expr::parse(text)?)?;
        let are_finite = responses.iter().all(|y| y.is_finite());
        require(are_finite, "response", "is not a finite number for every node")?;
        Ok(Some(responses))
    }

    /// The nodes chosen here, and then any kept from the real fit.
    fn choose(&self, data: &Dataset, real: Option<&[f64]>, rng: &mut Stream) -> Result<Support> {
        let kept = match real {
            Some(real) if self.keep_fitted => self.fitted_support(data, real)?,
            _ => Support::default(),
        };

        let mut pool = match (self.choose, real) {
            (Choose::Response, Some(real)) => largest(real, data.nodes()),
            (Choose::Random, _) => largest(&data.network()?.in_degrees(), default_candidates(data.nodes())),
            _ => largest(&data.network()?.in_degrees(), data.nodes()),
        };
        pool.retain(|node| !kept.nodes.contains(node) && real.is_none_or(|y| y[*node] != 0.0));
        require(
            self.influential <= pool.len(),
            "influential",
            format_args!("is more than the {} nodes to choose from", pool.len()),
        )?;

        let mut nodes: Vec<usize> = match self.choose {
            Choose::Random => pool.sample(rng, self.influential).copied().collect(),
            _ => pool[..self.influential].to_vec(),
        };
        let last_entry = self.rho.len() - 1;
        let mut rho: Vec<f64> = (0..nodes.len()).map(|at| self.rho[at.min(last_entry)].draw(rng)).collect();

        nodes.extend(&kept.nodes);
        rho.extend(&kept.rho);
        Ok(Support { nodes, rho })
    }

    /// Real responses are the same in every replicate, and so are fitted once. Drawn ones are not.
    fn fitted_support(&self, data: &Dataset, responses: &[f64]) -> Result<Support> {
        let fit = || Ok(RealFit { responses: responses.to_vec(), support: fit_real(data, responses)? });
        let known = self.fitted.get(data.shared_network()?, fit)?;
        if known.responses == responses { Ok(known.support.clone()) } else { fit_real(data, responses) }
    }

    fn draw_noise(&self, data: &Dataset, rng: &mut Stream) -> Result<Vec<f64>> {
        let mut noise = self.noise.or(data, normals(rng, data.nodes()))?;
        if let Some(sd) = &self.noise_sd {
            for value in &mut noise {
                *value *= sd.draw(rng);
            }
        }
        Ok(noise)
    }

    /// Adds their true coefficients to `terms`, and returns their effect on each node: empty for none.
    fn add_covariates(
        &self,
        data: &mut Dataset,
        terms: &mut IndexMap<String, f64>,
        rng: &mut Stream,
    ) -> Result<Vec<f64>> {
        let Some(covariates) = &self.covariates else { return Ok(Vec::new()) };
        let columns = correlated_normals(rng, data.nodes(), covariates.count, covariates.correlation)?;

        let mut effect = vec![0.0; data.nodes()];
        for (name, drawn) in numbered("x", covariates.count).into_iter().zip(columns) {
            let column = given_or(data, &name, drawn)?;
            add_scaled(&mut effect, covariates.coefficient, &column);
            terms.insert(name.clone(), covariates.coefficient);
            data.table.set(name, column);
        }
        Ok(effect)
    }
}

impl Support {
    /// The influential nodes may follow each other, so their responses solve (I - A_SS D) y = `uninfluenced`.
    fn own_responses(&self, network: &Network, uninfluenced: impl Fn(usize) -> f64) -> Result<Vec<f64>> {
        let size = self.nodes.len();
        require_memory(40.0 * (size as f64).powi(2), "this many influential nodes")?;
        let among = weights_among(network, &self.nodes);

        let mut responses = Mat::from_fn(size, 1, |at, _| uninfluenced(self.nodes[at]));
        if among.norm_max() > 0.0 {
            self.require_stable(&among)?;
            responses = system(&among, &self.rho).partial_piv_lu().solve(&responses);
        }
        Ok(responses.col_as_slice(0).to_vec())
    }

    /// (A_SS D)^4096 vanishes only if the spectral radius is below 1.
    fn require_stable(&self, among: &Mat<f64>) -> Result<()> {
        let mut power = Mat::from_fn(among.nrows(), among.ncols(), |i, j| among[(i, j)] * self.rho[j]);
        for _ in 0..12 {
            power = &power * &power;
        }

        if power.is_all_finite() && power.norm_max() < 0.5 {
            return Ok(());
        }
        Err(Error::unfit("the influential nodes follow each other so strongly that their responses explode"))
    }

    /// What each node receives, given the influential nodes' own responses.
    fn spread(&self, network: &Network, own: &[f64]) -> Vec<f64> {
        let sent: Vec<f64> = self.rho.iter().zip(own).map(|(rho, response)| rho * response).collect();

        let mut received = vec![0.0; network.nodes()];
        edges_into(network, &self.nodes, |follower, at, weight| received[follower] += weight * sent[at]);
        received
    }
}

fn fit_real(data: &Dataset, y: &[f64]) -> Result<Support> {
    let settings = Snir::default();
    let periods = Periods::single(y.len());
    let problem = Problem {
        network: data.network()?,
        y,
        covariates: &settings.formula.design(data)?,
        adjustment: 0..0,
    };

    let supports = by_forward_addition(&settings, &problem, &periods)?.supports;
    let refit = refit::conditional(&problem, &periods, &supports, StdErrors::Classical)?.remove(0);
    Ok(Support { rho: refit.influences().to_vec(), nodes: refit.nodes })
}

fn with_extra_edges(network: &Network, influential: &[usize], marks: &[f64], rng: &mut Stream) -> Network {
    let followee = |node: usize| {
        if marks[node] != 0.0 {
            return None;
        }
        let place = rng.random_range(0..influential.len() as u32);
        Some(influential[place as usize] as u32)
    };
    Network::from_adjacency(network.with_one_more(followee), true)
}
