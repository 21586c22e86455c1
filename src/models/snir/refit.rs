//! Conditional least squares for a given support: the paper's equation (5).

use faer::Mat;

use super::design::{Problem, Regressors};
use super::{StdErrors, degrees_of_freedom};
use crate::error::Result;
use crate::numeric::dense::restricted;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::likelihood::residual_log_lik;
use crate::system::limits::require_memory;

pub struct Refit {
    /// The covariates' names. Their coefficients come first, then the influences of `nodes`.
    pub names: Vec<String>,
    pub nodes: Vec<usize>,
    /// Selected nodes whose influence the data cannot show: their column is zero or repeats others.
    pub unidentified: Vec<usize>,
    pub coefficients: Vec<f64>,
    /// Each coefficient's standard error, and that error's degrees of freedom.
    pub errors: Vec<(f64, f64)>,
    /// Of the residuals.
    pub degrees: f64,
    pub design: Regressors,
    pub residuals: Vec<f64>,
    pub log_lik: f64,
}

/// A design of full rank, with its Gram matrix and that matrix's factor.
pub struct Identified {
    pub nodes: Vec<usize>,
    pub unidentified: Vec<usize>,
    pub design: Regressors,
    pub gram: Mat<f64>,
    pub factor: LeastSquares,
}

pub fn identify(problem: &Problem<'_>, is_row: &[bool], support: &[usize]) -> Result<Identified> {
    let names = &problem.covariates.names;
    require_memory(32.0 * ((names.len() + support.len()) as f64).powi(2), "a support of this size")?;
    let mut nodes = support.to_vec();
    nodes.sort_unstable();
    let design = problem.regressors(is_row, &nodes);
    let (whole, p) = (design.gram(), names.len());
    LeastSquares::from_gram(whole.submatrix(0, 0, p, p)).map_err(|fault| fault.explain(names))?;
    let (factor, kept) = LeastSquares::from_gram_skipping(whole.as_ref());
    let gram = restricted(whole.as_ref(), &kept);
    let unidentified: Vec<usize> =
        nodes.iter().zip(p..).filter(|(_, column)| !kept.contains(column)).map(|(&node, _)| node).collect();
    let nodes: Vec<usize> = kept[p..].iter().map(|column| nodes[column - p]).collect();
    let design = if unidentified.is_empty() { design } else { problem.regressors(is_row, &nodes) };
    Ok(Identified { nodes, unidentified, design, gram, factor })
}

/// One regression for each period, on its nodes that were not selected.
pub fn conditional(
    problem: &Problem<'_>,
    periods: &[Vec<bool>],
    supports: &[Vec<usize>],
    errors: StdErrors,
) -> Result<Vec<Refit>> {
    let refit = |(responds, support): (&Vec<bool>, &Vec<usize>)| {
        let mut is_row = responds.clone();
        supports.iter().flatten().for_each(|&node| is_row[node] = false);
        let Identified { nodes, unidentified, design, factor, .. } = identify(problem, &is_row, support)?;
        let degrees = degrees_of_freedom(design.rows.len(), design.columns())?;
        let coefficients = factor.solve(&design.cross(&design.y));
        let residuals = design.residuals(&coefficients);
        let (inverse, variance) = (factor.inverse(), dot(&residuals, &residuals) / degrees);
        let errors = match errors {
            StdErrors::Classical => {
                (0..design.columns()).map(|j| ((variance * inverse[(j, j)]).sqrt(), degrees)).collect()
            }
            StdErrors::Robust => robust_errors(&design, &inverse, &residuals, variance),
        };
        let (names, log_lik) = (problem.covariates.names.clone(), residual_log_lik(&residuals));
        Ok(Refit { names, nodes, unidentified, coefficients, errors, degrees, design, residuals, log_lik })
    };
    periods.iter().zip(supports).map(refit).collect()
}

/// HC2 errors (MacKinnon and White, 1985). A coefficient is a weighted sum of responses, sum a_i y_i,
/// and often rests on a handful of followers, so it gets Satterthwaite's degrees of freedom
/// (sum a_i^2)^2 / sum (a_i^4 / (1 - h_i)). For the mean of k followers, that is k - 1.
fn robust_errors(design: &Regressors, inverse: &Mat<f64>, residuals: &[f64], pooled: f64) -> Vec<(f64, f64)> {
    let (mut sums, mut weights) = (vec![[0.0; 3]; design.columns()], vec![0.0; design.columns()]);
    for (row, residual) in design.by_row().zip(residuals).filter(|(row, _)| !row.is_empty()) {
        weights.fill(0.0);
        row.iter().for_each(|&(j, x)| add_scaled(&mut weights, x, inverse.col_as_slice(j)));
        let freedom = 1.0 - row.iter().map(|&(j, x)| x * weights[j]).sum::<f64>();
        // A row that is fitted exactly says nothing of its own variance.
        let (variance, noisiness) =
            if freedom > 1e-8 { (residual * residual / freedom, 1.0 / freedom) } else { (pooled, 0.0) };
        for (sum, square) in sums.iter_mut().zip(weights.iter().map(|weight| weight * weight)) {
            *sum = [sum[0] + square * variance, sum[1] + square, sum[2] + square * square * noisiness];
        }
    }
    let most = (residuals.len() - design.columns()) as f64;
    sums.into_iter()
        .map(|[variance, squares, fourths]| (variance.sqrt(), (squares * squares / fourths).clamp(1.0, most)))
        .collect()
}
