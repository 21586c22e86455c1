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

fn point(at: &Parameters) -> Point {
    [at.tau, at.gamma, at.mu, at.sigma2.ln()]
}

fn log_posterior(problem: &Problem, point: &Point) -> f64 {
    let at = parameters(point);
    let nodes = problem.y.len();
    let prior = problem.prior;

    let mut conditional = Conditional::new(problem, at);
    let log_likelihood: f64 = (0..nodes).map(|node| conditional.log_marginal(node)).sum();

    let [coefficients @ .., log_sigma2] = point;
    let power_of_sigma2 = prior.shape + 0.5 * (nodes + 3) as f64;
    let penalty = prior.scale + 0.5 * dot(coefficients, coefficients) / prior.variance;
    log_likelihood - power_of_sigma2 * log_sigma2 - penalty / at.sigma2
}

/// A multivariate t with the warm-up's mean and covariance.
struct Proposal {
    centre: Point,
    covariance: [Point; 4],
    /// R, with R'R the covariance.
    factor: LeastSquares,
}

/// A point, with its squared distance from the proposal's centre in standard deviations.
struct Candidate {
    point: Point,
    distance: f64,
}

impl Proposal {
    fn fitted_to(points: &[Point]) -> Result<Self> {
        let average =
            |value: &dyn Fn(&Point) -> f64| points.iter().map(value).sum::<f64>() / points.len() as f64;
        let centre: Point = std::array::from_fn(|a| average(&|point| point[a]));

        let entry = |a: usize, b: usize| average(&|point| (point[a] - centre[a]) * (point[b] - centre[b]));
        let covariance: [Point; 4] = std::array::from_fn(|a| std::array::from_fn(|b| entry(a, b)));

        let factor = LeastSquares::from_gram(MatRef::from_column_major_array(&covariance)).map_err(|_| {
            Error::unfit("the warm-up barely moved, so it gives no proposal")
                .hint("use the gibbs sampler")
                .about("sampler")
        })?;
        Ok(Self { centre, covariance, factor })
    }

    fn locate(&self, point: Point) -> Candidate {
        let mut standardised: Point = std::array::from_fn(|a| point[a] - self.centre[a]);
        self.factor.forward(&mut standardised);
        Candidate { point, distance: dot(&standardised, &standardised) }
    }

    fn draw(&self, rng: &mut Stream) -> Candidate {
        let mut step = standard_t(rng);
        let distance = dot(&step, &step);

        // With covariance R'R, the step R' t is the covariance times R^-1 t.
        self.factor.backward(&mut step);
        let point = std::array::from_fn(|a| self.centre[a] + dot(&self.covariance[a], &step));
        Candidate { point, distance }
    }
}

impl Candidate {
    /// The log of the posterior's density over the proposal's, up to a constant.
    fn log_weight(&self, problem: &Problem) -> f64 {
        let log_proposal = -0.5 * (DEGREES + 4) as f64 * (self.distance / DEGREES as f64).ln_1p();
        log_posterior(problem, &self.point) - log_proposal
    }
}

/// Starts where the warm-up ended.
pub fn run(
    problem: &Problem,
    warmup: &[Parameters],
    sweeps: usize,
    rng: &mut Stream,
) -> Result<Vec<Parameters>> {
    let points: Vec<Point> = warmup.iter().map(point).collect();
    let proposal = Proposal::fitted_to(&points)?;

    let mut current = proposal.locate(points[points.len() - 1]);
    let mut current_weight = current.log_weight(problem);

    let mut draws = Vec::with_capacity(sweeps);
    for _ in 0..sweeps {
        let candidate = proposal.draw(rng);
        let weight =
            if candidate.distance < FARTHEST { candidate.log_weight(problem) } else { f64::NEG_INFINITY };

        if rng.sample::<f64, _>(Exp1) > current_weight - weight {
            current = candidate;
            current_weight = weight;
        }
        draws.push(parameters(&current.point));
    }
    Ok(draws)
}

fn standard_t(rng: &mut Stream) -> Point {
    let mut normals = [0.0; 4 + DEGREES];
    fill_normal(rng, &mut normals);

    let (numerators, for_chi_square) = normals.split_at(4);
    let scale = (DEGREES as f64 / dot(for_chi_square, for_chi_square)).sqrt();
    std::array::from_fn(|a| scale * numerators[a])
}
