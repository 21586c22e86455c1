//! One chain: a conjugate regression given the influences, then the influences given the regression.

use faer::MatRef;
use rand::RngExt;
use rand_distr::Gamma;
use schemars::JsonSchema;
use serde::Deserialize;

use super::influence::Conditional;
use super::problem::{Parameters, Problem};
use super::{Linear, marginal};
use crate::error::{Error, Result};
use crate::models::peer_effects::response::poisson;
use crate::numeric::describe::dot;
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::random::{Stream, fill_normal};

/// How the unseen influences are handled.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Sampler {
    /// Each is drawn from its exact conditional distribution.
    #[default]
    Gibbs,
    /// Each takes a Metropolis–Hastings step of 1, as in the paper.
    Walk,
    /// They are summed out, and the parameters are proposed from a t fitted to a Gibbs warm-up.
    Marginal,
}

/// The kept draws of one chain, on the problem's scale.
pub fn run(settings: &Linear, problem: &Problem, rng: &mut Stream) -> Result<Vec<Parameters>> {
    let mut chain = Chain::new(settings, problem, rng);
    let mut advance = |sweeps: usize| (0..sweeps).map(|_| chain.sweep(rng)).collect::<Result<Vec<_>>>();
    let warmup = advance(settings.warmup)?;
    match settings.sampler {
        Sampler::Marginal => marginal::run(problem, &warmup[warmup.len() / 4..], settings.sweeps, rng),
        _ => advance(settings.sweeps),
    }
}

struct Chain<'a> {
    settings: &'a Linear,
    problem: &'a Problem,
    /// The nodes with a treated neighbour. At the others S is 0.
    influenced: Vec<usize>,
    /// S less the problem's origin.
    column: Vec<f64>,
    /// The sums of z, z y, y and y^2, which no sweep changes.
    sums: [f64; 4],
}

impl<'a> Chain<'a> {
    /// Starts from the influences' prior, so that chains start apart.
    fn new(settings: &'a Linear, problem: &'a Problem, rng: &mut Stream) -> Self {
        let Problem { y, z, kappa, origin, .. } = problem;
        Self {
            settings,
            problem,
            influenced: (0..y.len()).filter(|&node| kappa[node] > 0.0).collect(),
            column: kappa.iter().map(|&kappa| poisson(kappa, rng) - origin).collect(),
            sums: [z.iter().sum(), dot(z, y), y.iter().sum(), dot(y, y)],
        }
    }

    fn sweep(&mut self, rng: &mut Stream) -> Result<Parameters> {
        let parameters = self.regress(rng).ok_or_else(|| {
            Error::unfit("influence is the same at every node, so gamma cannot be told from mu")
                .about("model")
        })?;
        let (mut conditional, origin) = (Conditional::new(self.problem, parameters), self.problem.origin);
        for &node in &self.influenced {
            let s = (self.column[node] + origin + 0.5) as usize;
            let next = match self.settings.sampler {
                Sampler::Walk => conditional.walk(node, s, rng),
                _ => conditional.draw(node, s, rng),
            };
            self.column[node] = next as f64 - origin;
        }
        Ok(parameters)
    }

    /// With V = (I / prior variance + X'X)^-1 and m = V X'y, draws sigma^2 from its inverse gamma and then the
    /// coefficients from N(m, sigma^2 V).
    fn regress(&self, rng: &mut Stream) -> Option<Parameters> {
        let (Problem { y, z, prior, .. }, s) = (self.problem, &self.column);
        let ([treated, zy, total, yy], n) = (self.sums, y.len() as f64);
        let (zs, sum, ridge) = (dot(z, s), s.iter().sum::<f64>(), 1.0 / prior.variance);
        let gram = [[treated + ridge, zs, treated], [zs, dot(s, s) + ridge, sum], [treated, sum, n + ridge]];
        let factor = LeastSquares::from_gram(MatRef::from_column_major_array(&gram)).ok()?;
        let mut beta = [zy, dot(s, y), total];
        factor.forward(&mut beta);
        let squares = (yy - dot(&beta, &beta)).max(0.0);
        let sigma2 = (prior.scale + 0.5 * squares) / rng.sample(Gamma::new(prior.shape + 0.5 * n, 1.0).ok()?);
        let (spread, mut noise) = (if self.settings.corrected { sigma2.sqrt() } else { 1.0 }, [0.0; 3]);
        fill_normal(rng, &mut noise);
        beta.iter_mut().zip(noise).for_each(|(value, noise)| *value += spread * noise);
        factor.backward(&mut beta);
        Some(Parameters { tau: beta[0], gamma: beta[1], mu: beta[2], sigma2 })
    }
}
