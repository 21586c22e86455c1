//! The lasso's path as a rival to forward addition: the paper's section 3.4.
//!
//! The lasso only proposes the sets of nodes. Each is refitted by least squares and judged by the same
//! EBIC, so that the two methods differ in their paths alone.

use faer::Mat;

use super::design::Regressors;
use super::forward::{Limits, ebic_penalty, perfect_rss, possible_steps};
use super::sweep::Sweep;
use crate::error::{Error, Result};
use crate::numeric::describe::dot;
use crate::numeric::least_squares::GRAM_TOLERANCE;
use crate::numeric::penalised::{Descent, Penalty, Rows};
use crate::system::limits::require_memory;

/// Each penalty is this share of the last, which makes the final one about a ten-thousandth of the first.
const PENALTY_RATIO: f64 = 0.97;
const PENALTIES: i32 = 300;

pub struct LassoPath {
    /// Each set that differs from the one before, from the empty one on.
    pub sets: Vec<LassoSet>,
    /// The place of the set of least EBIC.
    pub best: usize,
}

pub struct LassoSet {
    /// The largest penalty tried that gave it, with columns of variance 1.
    pub lambda: f64,
    pub columns: Vec<usize>,
    /// Of the refit.
    pub rss: f64,
    pub ebic: f64,
}

/// The path ends before a set would have more than `limits.steps` nodes.
pub fn search(design: &Regressors, limits: Limits) -> Result<LassoPath> {
    let most_nodes = limits.steps.min(possible_steps(design));
    let rows = net_of_covariates(design)?;
    let mut descent = Descent::new(&rows, 0..0, Penalty::Lasso);
    let first_lambda = descent.largest_useful_lambda();

    let mut sets = vec![LassoSet::new(design, first_lambda, Vec::new())?];
    for step in 1..=PENALTIES {
        let lambda = first_lambda * PENALTY_RATIO.powi(step);
        if !descent.solve(lambda) {
            return Err(
                Error::unfit("the lasso did not converge").hint("lower `steps`, or use `selection: forward`")
            );
        }

        let coefficients = descent.coefficients();
        let columns: Vec<usize> =
            (0..design.node_columns).filter(|&column| coefficients[column] != 0.0).collect();
        if columns.len() > most_nodes {
            break;
        }
        if sets.last().is_some_and(|last| last.columns != columns) {
            sets.push(LassoSet::new(design, lambda, columns)?);
        }
    }

    let allowed = (0..sets.len()).filter(|&at| limits.allow_empty || !sets[at].columns.is_empty());
    let best = allowed.min_by(|&a, &b| sets[a].ebic.total_cmp(&sets[b].ebic)).unwrap_or(0);
    Ok(LassoPath { sets, best })
}

impl LassoSet {
    fn new(design: &Regressors, lambda: f64, columns: Vec<usize>) -> Result<Self> {
        let chosen = design.with_columns(&columns);
        let mut sweep = Sweep::new(&chosen)?;
        let gain: f64 = (0..columns.len()).map(|column| sweep.enter_if_new(column)).sum();

        let rss = (sweep.initial_rss - gain).max(perfect_rss(design, sweep.initial_rss));
        let ebic = rss.ln() + ebic_penalty(design) * columns.len() as f64;
        Ok(Self { lambda, columns, rss, ebic })
    }
}

/// The covariates are not penalised, so they are regressed out. The solver always fits an intercept,
/// which the model may lack, so each row is given twice with opposite signs: that makes every mean zero.
fn net_of_covariates(design: &Regressors) -> Result<Rows> {
    let rows = design.rows.len();
    require_memory(48.0 * rows as f64 * (design.node_columns + 1) as f64, "the lasso")?;
    let factor = design.covariate_factor()?;
    let mirrored_residuals = |values: &[f64]| -> Vec<f64> {
        let mut residuals = factor.regress(&design.covariates, values).residuals;
        // What rounding leaves of a collinear column must not be scaled up into a predictor.
        if dot(&residuals, &residuals) <= GRAM_TOLERANCE * dot(values, values) {
            residuals.fill(0.0);
        }
        let opposites = residuals.iter().map(|residual| -residual);
        residuals.iter().copied().chain(opposites).collect()
    };

    let mut dense = Mat::zeros(rows, design.node_columns);
    for cell in &design.cells {
        dense[(cell.row as usize, cell.column as usize)] = cell.value;
    }
    let columns: Vec<Vec<f64>> =
        (0..design.node_columns).map(|j| mirrored_residuals(dense.col_as_slice(j))).collect();

    let predictors: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
    let all_rows: Vec<usize> = (0..2 * rows).collect();
    Ok(Rows::gather(&predictors, &mirrored_residuals(&design.y), &all_rows))
}
