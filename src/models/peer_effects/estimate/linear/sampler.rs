//! One chain: a conjugate regression given the influences, then the influences given the regression.

use faer::MatRef;
use rand::RngExt;
use rand_distr::Gamma;

use super::influence::Conditional;
use super::marginal;
use super::problem::{Parameters, Problem};
use crate::error::{Error, Result};
use crate::models::peer_effects::response::poisson;
use crate::models::peer_effects::settings::{Linear, Sampler};
use crate::numeric::describe::dot;
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::random::{Stream, fill_normal};

/// The kept draws of one chain, on the problem's scale.
pub fn run(settings: &Linear, problem: &Problem, rng: &mut Stream) -> Result<Vec<Parameters>> {
    let mut chain = Chain::new(settings, problem, rng);
    let warmup = chain.advance(settings.warmup, rng)?;

    match settings.sampler {
        Sampler::Marginal => marginal::run(problem, &warmup[warmup.len() / 4..], settings.sweeps, rng),
        Sampler::Gibbs | Sampler::Walk => chain.advance(settings.sweeps, rng),
    }
}

struct Chain<'a> {
    settings: &'a Linear,
    problem: &'a Problem,
    /// The nodes with a treated neighbour. At the others S is 0.
    influenced: Vec<usize>,
    /// Each node's S, less the problem's origin.
    influences: Vec<f64>,
    sums: FixedSums,
}

/// The sums that no sweep changes.
struct FixedSums {
    z: f64,
    zy: f64,
    y: f64,
    yy: f64,
}

impl<'a> Chain<'a> {
    /// Starts from the influences' prior, so that chains start apart.
    fn new(settings: &'a Linear, problem: &'a Problem, rng: &mut Stream) -> Self {
        let Problem { y, z, kappa, scaling, .. } = problem;
        Self {
            settings,
            problem,
            influenced: (0..y.len()).filter(|&node| kappa[node] > 0.0).collect(),
            influences: kappa.iter().map(|&kappa| poisson(kappa, rng) - scaling.origin).collect(),
            sums: FixedSums { z: z.iter().sum(), zy: dot(z, y), y: y.iter().sum(), yy: dot(y, y) },
        }
    }

    fn advance(&mut self, sweeps: usize, rng: &mut Stream) -> Result<Vec<Parameters>> {
        (0..sweeps).map(|_| self.sweep(rng)).collect()
    }

    fn sweep(&mut self, rng: &mut Stream) -> Result<Parameters> {
        let Some(parameters) = self.draw_parameters(rng) else {
            let cause = "influence is the same at every node, so gamma cannot be told from mu";
            return Err(Error::unfit(cause).about("model"));
        };
        self.draw_influences(parameters, rng);
        Ok(parameters)
    }

    fn draw_influences(&mut self, parameters: Parameters, rng: &mut Stream) {
        let origin = self.problem.scaling.origin;
        let mut conditional = Conditional::new(self.problem, parameters);

        for &node in &self.influenced {
            let count = (self.influences[node] + origin + 0.5) as usize;
            let next = match self.settings.sampler {
                Sampler::Walk => conditional.walk(node, count, rng),
                Sampler::Gibbs | Sampler::Marginal => conditional.draw(node, count, rng),
            };
            self.influences[node] = next as f64 - origin;
        }
    }

    /// With V = (I / prior variance + X'X)^-1 and m = V X'y, draws sigma^2 from its inverse gamma and then the
    /// coefficients from N(m, sigma^2 V).
    fn draw_parameters(&self, rng: &mut Stream) -> Option<Parameters> {
        let Problem { y, prior, .. } = self.problem;
        let factor = LeastSquares::from_gram(MatRef::from_column_major_array(&self.precision())).ok()?;

        // With R'R the precision, R m has independent entries.
        let mut coefficients = [self.sums.zy, dot(&self.influences, y), self.sums.y];
        factor.forward(&mut coefficients);

        let squares = (self.sums.yy - dot(&coefficients, &coefficients)).max(0.0);
        let shape = prior.shape + 0.5 * y.len() as f64;
        let sigma2 = (prior.scale + 0.5 * squares) / rng.sample(Gamma::new(shape, 1.0).ok()?);

        let spread = if self.settings.corrected { sigma2.sqrt() } else { 1.0 };
        let mut noise = [0.0; 3];
        fill_normal(rng, &mut noise);
        for (coefficient, noise) in coefficients.iter_mut().zip(noise) {
            *coefficient += spread * noise;
        }

        factor.backward(&mut coefficients);
        let [tau, gamma, mu] = coefficients;
        Some(Parameters { tau, gamma, mu, sigma2 })
    }

    /// V^-1, for the columns z, S and 1.
    fn precision(&self) -> [[f64; 3]; 3] {
        let ridge = 1.0 / self.problem.prior.variance;
        let nodes = self.influences.len() as f64;

        let z = self.sums.z;
        let s: f64 = self.influences.iter().sum();
        let zs = dot(&self.problem.z, &self.influences);
        let ss = dot(&self.influences, &self.influences);

        [[z + ridge, zs, z], [zs, ss + ridge, s], [z, s, nodes + ridge]]
    }
}
