//! The full likelihood for a given support S: every node's equation, a mean mu for the nodes in S,
//! and the Jacobian log det(I - A_SS diag(rho)).

use faer::Mat;
use faer::linalg::solvers::Solve;

use super::design::Problem;
use super::refit::{Identified, Refit, StdError, degrees_of_freedom, identify};
use crate::error::{Error, Result};
use crate::formula::Design;
use crate::network::Network;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::likelihood::residual_log_lik;

const MAX_ITERATIONS: usize = 100;
const MAX_HALVINGS: i32 = 40;
/// Newton's method has converged once its step promises less than this for each node.
const TOLERANCE: f64 = 1e-12;

/// A_SS.
pub fn weights_among(network: &Network, nodes: &[usize]) -> Mat<f64> {
    Mat::from_fn(nodes.len(), nodes.len(), |i, j| network.get(nodes[i], nodes[j]))
}

/// I - A_SS diag(rho).
pub fn system(among: &Mat<f64>, rho: &[f64]) -> Mat<f64> {
    Mat::from_fn(rho.len(), rho.len(), |i, j| f64::from(i == j) - among[(i, j)] * rho[j])
}

pub fn maximise(problem: &Problem<'_>, support: &[usize]) -> Result<Refit> {
    let nodes = problem.y.len();
    let covariates = with_own_mean(problem.covariates, support);
    let problem = Problem { covariates: &covariates, adjustment: problem.adjustment.clone(), ..*problem };
    let identified = identify(&problem, &vec![true; nodes], support)?;
    let degrees = degrees_of_freedom(nodes, identified.design.columns())?;

    let likelihood = Likelihood {
        identified: &identified,
        among: weights_among(problem.network, &identified.nodes),
        covariates: identified.design.names.len(),
    };
    let Some(maximum) = likelihood.newton() else {
        return Err(Error::unfit("the full likelihood has no clear maximum for this support")
            .hint("use `likelihood: conditional`"));
    };

    Ok(Refit {
        names: identified.design.names.clone(),
        nodes: identified.nodes,
        unidentified: identified.unidentified,
        errors: StdError::from_diagonal(&maximum.covariance, 1.0, degrees),
        degrees,
        residuals: identified.design.residuals(&maximum.theta),
        design: identified.design,
        coefficients: maximum.theta,
        log_lik: maximum.log_lik,
    })
}

/// Adds the column of `mu`, which marks the support.
fn with_own_mean(covariates: &Design, support: &[usize]) -> Design {
    if support.is_empty() { covariates.clone() } else { covariates.with_indicator("mu", support) }
}

/// A function of theta: the covariates' coefficients, and then the influences.
struct Likelihood<'a> {
    identified: &'a Identified,
    among: Mat<f64>,
    covariates: usize,
}

struct Maximum {
    theta: Vec<f64>,
    log_lik: f64,
    covariance: Mat<f64>,
}

impl Likelihood<'_> {
    fn newton(&self) -> Option<Maximum> {
        let tolerance = TOLERANCE * self.identified.design.rows.len() as f64;
        let mut theta = self.start();

        for _ in 0..MAX_ITERATIONS {
            let log_lik = self.value(&theta);
            let (score, information) = self.derivatives(&theta);

            let step = match LeastSquares::from_gram(information.as_ref()) {
                Ok(factor) => {
                    let step = factor.solve(&score);
                    if dot(&step, &score) < tolerance {
                        return Some(Maximum { theta, log_lik, covariance: factor.inverse() });
                    }
                    step
                }
                // Where the likelihood is not concave, the curvature of least squares stands in.
                Err(_) => {
                    let variance = self.variance(&theta);
                    self.identified.factor.solve(&score).iter().map(|step| step * variance).collect()
                }
            };
            theta = self.line_search(&theta, &step, log_lik)?;
        }
        None
    }

    /// Least squares may lie where the determinant is negative. No influence at all never does.
    fn start(&self) -> Vec<f64> {
        let Identified { design, factor, .. } = self.identified;
        let least_squares = factor.solve(&design.cross(&design.y));
        if self.value(&least_squares).is_finite() { least_squares } else { vec![0.0; least_squares.len()] }
    }

    /// Halves the step until it gains on `log_lik`.
    fn line_search(&self, theta: &[f64], step: &[f64], log_lik: f64) -> Option<Vec<f64>> {
        for halvings in 0..MAX_HALVINGS {
            let mut trial = theta.to_vec();
            add_scaled(&mut trial, 0.5f64.powi(halvings), step);
            if self.value(&trial) > log_lik {
                return Some(trial);
            }
        }
        None
    }

    /// With the variance profiled out. NaN where the determinant is negative.
    fn value(&self, theta: &[f64]) -> f64 {
        let rho = &theta[self.covariates..];
        let determinant = if rho.is_empty() { 1.0 } else { system(&self.among, rho).determinant() };
        residual_log_lik(&self.identified.design.residuals(theta)) + determinant.ln()
    }

    fn variance(&self, theta: &[f64]) -> f64 {
        let residuals = self.identified.design.residuals(theta);
        dot(&residuals, &residuals) / residuals.len() as f64
    }

    /// The score and the observed information. With M = (I - A_SS D)^-1 A_SS, the log-determinant
    /// has gradient -M_jj and Hessian -M_jk M_kj.
    fn derivatives(&self, theta: &[f64]) -> (Vec<f64>, Mat<f64>) {
        let Identified { design, gram, .. } = self.identified;
        let first_rho = self.covariates;
        let rows = design.rows.len() as f64;
        let variance = self.variance(theta);

        // The part of the sum of squares.
        let cross = design.cross(&design.residuals(theta));
        let mut score: Vec<f64> = cross.iter().map(|cross| cross / variance).collect();
        let mut information = Mat::from_fn(theta.len(), theta.len(), |j, k| {
            gram[(j, k)] / variance - 2.0 * score[j] * score[k] / rows
        });

        // The part of the Jacobian.
        let m = system(&self.among, &theta[first_rho..]).partial_piv_lu().solve(&self.among);
        for j in 0..m.nrows() {
            score[first_rho + j] -= m[(j, j)];
            for k in 0..m.nrows() {
                information[(first_rho + j, first_rho + k)] += m[(j, k)] * m[(k, j)];
            }
        }
        (score, information)
    }
}
