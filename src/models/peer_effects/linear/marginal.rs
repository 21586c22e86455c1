//! An independence sampler for (tau, gamma, mu, log sigma^2), with the influences summed out.

use faer::MatRef;
use rand::RngExt;
use rand_distr::Exp1;

use super::influence::Conditional;
use super::problem::{Parameters, Problem};
use crate::error::{Error, Result};
use crate::numeric::describe::dot;
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::random::{Stream, fill_normal};

/// Of the proposal's t.
const DEGREES: usize = 5;
/// A proposal this far from the warm-up, in squared standard deviations, is refused unseen: it has
/// no posterior mass to speak of, and its influences' modes could be very far to seek.
const FARTHEST: f64 = 900.0;

type Point = [f64; 4];

fn parameters(&[tau, gamma, mu, log_sigma2]: &Point) -> Parameters {
    Parameters { tau, gamma, mu, sigma2: log_sigma2.exp() }
}

fn log_posterior(problem: &Problem, point: &Point) -> f64 {
    let (at, n, prior) = (parameters(point), problem.y.len(), problem.prior);
    let mut conditional = Conditional::new(problem, at);
    let likelihood: f64 = (0..n).map(|node| conditional.log_marginal(node)).sum();
    let penalty = prior.scale + 0.5 * dot(&point[..3], &point[..3]) / prior.variance;
    likelihood - (prior.shape + 0.5 * (n + 3) as f64) * point[3] - penalty / at.sigma2
}

/// Proposes from a t with the warm-up's mean and covariance, and starts where the warm-up ended.
pub fn run(
    problem: &Problem,
    warmup: &[Parameters],
    sweeps: usize,
    rng: &mut Stream,
) -> Result<Vec<Parameters>> {
    let points: Vec<Point> = warmup.iter().map(|at| [at.tau, at.gamma, at.mu, at.sigma2.ln()]).collect();
    let average = |value: &dyn Fn(&Point) -> f64| points.iter().map(value).sum::<f64>() / points.len() as f64;
    let centre: Point = std::array::from_fn(|a| average(&|point| point[a]));
    let covariance: [Point; 4] = std::array::from_fn(|a| {
        std::array::from_fn(|b| average(&|point| (point[a] - centre[a]) * (point[b] - centre[b])))
    });
    let factor = LeastSquares::from_gram(MatRef::from_column_major_array(&covariance)).map_err(|_| {
        Error::unfit("the warm-up barely moved, so it gives no proposal")
            .hint("use the gibbs sampler")
            .about("sampler")
    })?;
    let log_weight = |point: &Point, distance: f64| {
        log_posterior(problem, point) + 0.5 * (DEGREES + 4) as f64 * (distance / DEGREES as f64).ln_1p()
    };
    let mut current = points[points.len() - 1];
    let mut standard: Point = std::array::from_fn(|a| current[a] - centre[a]);
    factor.forward(&mut standard);
    let mut weight = log_weight(&current, dot(&standard, &standard));
    let sweep = |_| {
        let mut step = standard_t(rng);
        let distance = dot(&step, &step);
        // With covariance R'R, the step R' t is the covariance times R^-1 t.
        factor.backward(&mut step);
        let proposal: Point = std::array::from_fn(|a| centre[a] + dot(&covariance[a], &step));
        let proposed = if distance < FARTHEST { log_weight(&proposal, distance) } else { f64::NEG_INFINITY };
        if rng.sample::<f64, _>(Exp1) > weight - proposed {
            (current, weight) = (proposal, proposed);
        }
        parameters(&current)
    };
    Ok((0..sweeps).map(sweep).collect())
}

fn standard_t(rng: &mut Stream) -> Point {
    let mut normals = [0.0; 4 + DEGREES];
    fill_normal(rng, &mut normals);
    let scale = (DEGREES as f64 / dot(&normals[4..], &normals[4..])).sqrt();
    std::array::from_fn(|a| scale * normals[a])
}
