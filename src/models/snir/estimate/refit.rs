//! Conditional least squares for a given support: the paper's equation (5).

use faer::Mat;

use super::design::{Problem, Regressors};
use super::periods::Periods;
use crate::error::{Error, Result};
use crate::models::snir::settings::StdErrors;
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
    pub errors: Vec<StdError>,
    /// Of the residuals.
    pub degrees: f64,
    pub design: Regressors,
    pub residuals: Vec<f64>,
    pub log_lik: f64,
}

#[derive(Clone, Copy)]
pub struct StdError {
    pub value: f64,
    /// Of Student's t.
    pub degrees: f64,
}

/// A design of full rank, with its Gram matrix and that matrix's factor.
pub struct Identified {
    pub nodes: Vec<usize>,
    pub unidentified: Vec<usize>,
    pub design: Regressors,
    pub gram: Mat<f64>,
    pub factor: LeastSquares,
}

impl Refit {
    /// The coefficients of `nodes`.
    pub fn influences(&self) -> &[f64] {
        &self.coefficients[self.names.len()..]
    }
}

impl StdError {
    /// Those of the covariance matrix `scale * matrix`.
    pub fn from_diagonal(matrix: &Mat<f64>, scale: f64, degrees: f64) -> Vec<Self> {
        (0..matrix.ncols()).map(|j| Self { value: (scale * matrix[(j, j)]).sqrt(), degrees }).collect()
    }
}

/// One regression for each period, on its nodes that were not selected.
pub fn conditional(
    problem: &Problem<'_>,
    periods: &Periods,
    supports: &[Vec<usize>],
    std_errors: StdErrors,
) -> Result<Vec<Refit>> {
    let selected = supports.concat();

    let mut refits = Vec::new();
    for (period, support) in supports.iter().enumerate() {
        let is_row = periods.rows_without(period, &selected);
        refits.push(regress(problem, &is_row, support, std_errors)?);
    }
    Ok(refits)
}

fn regress(
    problem: &Problem<'_>,
    is_row: &[bool],
    support: &[usize],
    std_errors: StdErrors,
) -> Result<Refit> {
    let Identified { nodes, unidentified, design, factor, .. } = identify(problem, is_row, support)?;
    let degrees = degrees_of_freedom(design.rows.len(), design.columns())?;

    let coefficients = factor.solve(&design.cross(&design.y));
    let residuals = design.residuals(&coefficients);
    let log_lik = residual_log_lik(&residuals);

    let inverse = factor.inverse();
    let variance = dot(&residuals, &residuals) / degrees;
    let errors = match std_errors {
        StdErrors::Classical => StdError::from_diagonal(&inverse, variance, degrees),
        StdErrors::Robust => robust_errors(&design, &inverse, &residuals, variance),
    };

    let names = design.names.clone();
    Ok(Refit { names, nodes, unidentified, coefficients, errors, degrees, design, residuals, log_lik })
}

/// Sets aside the nodes of `support` whose columns add nothing. Collinear covariates are an error.
pub fn identify(problem: &Problem<'_>, is_row: &[bool], support: &[usize]) -> Result<Identified> {
    let columns = problem.covariates.names.len() + support.len();
    require_memory(32.0 * (columns as f64).powi(2), "a support of this size")?;

    let mut support = support.to_vec();
    support.sort_unstable();
    let mut design = problem.regressors(is_row, &support);
    let covariates = design.names.len();
    let whole_gram = design.gram();
    LeastSquares::from_gram(whole_gram.submatrix(0, 0, covariates, covariates))
        .map_err(|fault| fault.explain(&design.names))?;

    let (factor, kept) = LeastSquares::from_gram_skipping(whole_gram.as_ref());
    let mut nodes = Vec::new();
    let mut unidentified = Vec::new();
    for (place, node) in support.into_iter().enumerate() {
        if kept.contains(&(covariates + place)) {
            nodes.push(node);
        } else {
            unidentified.push(node);
        }
    }
    if !unidentified.is_empty() {
        design = problem.regressors(is_row, &nodes);
    }

    let gram = restricted(whole_gram.as_ref(), &kept);
    Ok(Identified { nodes, unidentified, design, gram, factor })
}

pub fn degrees_of_freedom(rows: usize, columns: usize) -> Result<f64> {
    if rows > columns {
        return Ok((rows - columns) as f64);
    }
    Err(Error::unfit(format!("{rows} responses are too few to estimate {columns} terms and their errors")))
}

/// For a coefficient sum a_i y_i, with leverages h_i.
#[derive(Clone, Copy, Default)]
struct SandwichSums {
    /// sum a_i^2 e_i^2 / (1 - h_i).
    variance: f64,
    /// sum a_i^2.
    squares: f64,
    /// sum a_i^4 / (1 - h_i).
    fourth_powers: f64,
}

/// HC2 errors (MacKinnon and White, 1985). A coefficient is a weighted sum of responses, sum a_i y_i,
/// and often rests on a handful of followers, so it gets Satterthwaite's degrees of freedom
/// (sum a_i^2)^2 / sum (a_i^4 / (1 - h_i)). For the mean of k followers, that is k - 1.
fn robust_errors(design: &Regressors, inverse: &Mat<f64>, residuals: &[f64], pooled: f64) -> Vec<StdError> {
    let mut sums = vec![SandwichSums::default(); design.columns()];
    let mut weights = vec![0.0; design.columns()];

    for (row, residual) in design.by_row().zip(residuals).filter(|(row, _)| !row.is_empty()) {
        weights.fill(0.0);
        for &(j, x) in &row {
            add_scaled(&mut weights, x, inverse.col_as_slice(j));
        }
        let leverage: f64 = row.iter().map(|&(j, x)| x * weights[j]).sum();

        // A row that is fitted exactly says nothing of its own variance.
        let is_exact = 1.0 - leverage <= 1e-8;
        let variance = if is_exact { pooled } else { residual * residual / (1.0 - leverage) };
        let inflation = if is_exact { 0.0 } else { 1.0 / (1.0 - leverage) };

        for (sums, weight) in sums.iter_mut().zip(&weights) {
            let square = weight * weight;
            sums.variance += square * variance;
            sums.squares += square;
            sums.fourth_powers += square * square * inflation;
        }
    }

    let residual_degrees = (residuals.len() - design.columns()) as f64;
    let std_error = |sums: SandwichSums| StdError {
        value: sums.variance.sqrt(),
        degrees: (sums.squares * sums.squares / sums.fourth_powers).clamp(1.0, residual_degrees),
    };
    sums.into_iter().map(std_error).collect()
}
