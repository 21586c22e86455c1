//! The full likelihood for a given support S: every node's equation, a mean mu for the nodes in S,
//! and the Jacobian log det(I - A_SS diag(rho)).

use faer::Mat;
use faer::linalg::solvers::Solve;

use super::degrees_of_freedom;
use super::design::Problem;
use super::refit::{Identified, Refit, identify};
use crate::error::{Error, Result};
use crate::network::Network;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::likelihood::residual_log_lik;

const MAX_ITERATIONS: usize = 100;

/// A_SS.
pub fn among(network: &Network, nodes: &[usize]) -> Mat<f64> {
    Mat::from_fn(nodes.len(), nodes.len(), |i, j| network.get(nodes[i], nodes[j]))
}

/// I - A_SS diag(rho).
pub fn system(among: &Mat<f64>, rho: &[f64]) -> Mat<f64> {
    Mat::from_fn(rho.len(), rho.len(), |i, j| f64::from(i == j) - among[(i, j)] * rho[j])
}

pub fn maximise(problem: &Problem<'_>, support: &[usize]) -> Result<Refit> {
    let n = problem.y.len();
    let mut covariates = problem.covariates.clone();
    if !support.is_empty() {
        covariates.matrix.resize_with(n, covariates.names.len() + 1, |_, _| 0.0);
        support.iter().for_each(|&node| covariates.matrix[(node, covariates.names.len())] = 1.0);
        covariates.names.push("mu".to_owned());
    }
    let p = covariates.names.len();
    let found = identify(&Problem { covariates: &covariates, ..*problem }, &vec![true; n], support)?;
    let degrees = degrees_of_freedom(n, found.design.columns())?;
    let likelihood = Likelihood { among: among(problem.network, &found.nodes), found: &found, p };
    let least_squares = found.factor.solve(&found.design.cross(&found.design.y));
    // Least squares may lie where the determinant is negative. No influence at all never does.
    let mut theta = if likelihood.value(&least_squares).is_finite() {
        least_squares
    } else {
        vec![0.0; least_squares.len()]
    };
    for _ in 0..MAX_ITERATIONS {
        let (score, information) = likelihood.derivatives(&theta);
        let curvature = LeastSquares::from_gram(information.as_ref());
        let step = match &curvature {
            Ok(factor) => factor.solve(&score),
            Err(_) => {
                found.factor.solve(&score).iter().map(|step| step * likelihood.variance(&theta)).collect()
            }
        };
        let log_lik = likelihood.value(&theta);
        if let Ok(factor) = curvature
            && dot(&step, &score) < 1e-12 * n as f64
        {
            let inverse = factor.inverse();
            let errors = (0..theta.len()).map(|j| (inverse[(j, j)].sqrt(), degrees)).collect();
            let residuals = found.design.residuals(&theta);
            let Identified { nodes, unidentified, design, .. } = found;
            let names = covariates.names;
            return Ok(Refit {
                names,
                nodes,
                unidentified,
                coefficients: theta,
                errors,
                degrees,
                design,
                residuals,
                log_lik,
            });
        }
        let trial = |halvings| {
            let mut trial = theta.clone();
            add_scaled(&mut trial, 0.5f64.powi(halvings), &step);
            trial
        };
        let Some(better) = (0..40).map(trial).find(|trial| likelihood.value(trial) > log_lik) else { break };
        theta = better;
    }
    Err(Error::unfit("the full likelihood has no clear maximum for this support")
        .hint("use `likelihood: conditional`"))
}

struct Likelihood<'a> {
    found: &'a Identified,
    among: Mat<f64>,
    /// The coefficients before the influences.
    p: usize,
}

impl Likelihood<'_> {
    /// With the variance profiled out. NaN where the determinant is negative.
    fn value(&self, theta: &[f64]) -> f64 {
        let determinant =
            if theta.len() == self.p { 1.0 } else { system(&self.among, &theta[self.p..]).determinant() };
        residual_log_lik(&self.found.design.residuals(theta)) + determinant.ln()
    }

    fn variance(&self, theta: &[f64]) -> f64 {
        let residuals = self.found.design.residuals(theta);
        dot(&residuals, &residuals) / residuals.len() as f64
    }

    /// The score and the observed information. With M = (I - A_SS D)^-1 A_SS, the log-determinant
    /// has gradient -M_jj and Hessian -M_jk M_kj.
    fn derivatives(&self, theta: &[f64]) -> (Vec<f64>, Mat<f64>) {
        let (design, p, variance) = (&self.found.design, self.p, self.variance(theta));
        let mut score: Vec<f64> =
            design.cross(&design.residuals(theta)).iter().map(|cross| cross / variance).collect();
        let m = system(&self.among, &theta[p..]).partial_piv_lu().solve(&self.among);
        let information = Mat::from_fn(theta.len(), theta.len(), |j, k| {
            let jacobian = if j >= p && k >= p { m[(j - p, k - p)] * m[(k - p, j - p)] } else { 0.0 };
            self.found.gram[(j, k)] / variance - 2.0 * score[j] * score[k] / design.rows.len() as f64
                + jacobian
        });
        score[p..].iter_mut().enumerate().for_each(|(j, slope)| *slope -= m[(j, j)]);
        (score, information)
    }
}
