//! Forward addition that stops at a threshold found by permutation.
//!
//! The EBIC takes the noise to be normal, with one variance. Here each stratum of out-degree has a
//! variance of its own, and the threshold comes from the residuals themselves, whatever their shape.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::design::Regressors;
use super::forward::{Limits, allowed_steps, perfect_rss};
use super::sweep::Sweep;
use crate::error::Result;
use crate::models::degree::by_stratum;
use crate::numeric::describe::{dot, sorted};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::random::Stream;

/// A stratum whose responses are all alike counts as having this share of the overall variance.
const VARIANCE_FLOOR: f64 = 1e-3;
/// With fewer rows, the permutations stay on the thread of their fit.
const ROWS_WORTH_THREADS: usize = 50_000;

pub struct PermutationPath {
    /// The best candidate of each step. All but perhaps the last were added.
    pub columns: Vec<usize>,
    /// For each of those, |d'r|: d is its column and r the response, both weighted and net of the columns
    /// before, and d has length 1.
    pub statistics: Vec<f64>,
    pub added: usize,
    /// `None` if no candidate could be tried.
    pub test: Option<PermutationTest>,
}

/// Of the hypothesis that no candidate has any influence.
#[derive(Clone, Copy)]
pub struct PermutationTest {
    pub threshold: f64,
    pub p_value: f64,
    /// Whether other permutations could well put the p-value on the other side of 5%.
    pub is_borderline: bool,
}

/// `stratum_of_row` numbers the strata from 0.
pub fn search(
    design: &Regressors,
    stratum_of_row: &[usize],
    limits: Limits,
    permutations: usize,
    rng: &mut Stream,
) -> Result<PermutationPath> {
    let steps = allowed_steps(design, limits)?;
    let strata = by_stratum(stratum_of_row, 0..);
    let mut residuals = residuals_with(design, &[]);
    let perfect = perfect_rss(design, dot(&residuals, &residuals));

    let mut path = PermutationPath { columns: Vec::new(), statistics: Vec::new(), added: 0, test: None };
    while path.added < steps && dot(&residuals, &residuals) > perfect {
        let weighted = design.weighted(&inverse_sds(&residuals, &strata));
        let mut sweep = Sweep::new(&weighted)?;
        for &column in &path.columns {
            sweep.enter_if_new(column);
        }
        let Some(best) = sweep.best() else { break };
        let statistic = best.gain.sqrt();

        let test = match path.test {
            Some(test) => test,
            None => PermutationTest::new(
                statistic,
                &permuted_maxima(&weighted, &sweep, &strata, permutations, rng)?,
            ),
        };
        path.test = Some(test);
        path.columns.push(best.column);
        path.statistics.push(statistic);

        let must_select = path.added == 0 && !limits.allow_empty;
        if !(exceeds(statistic, test.threshold) || must_select) {
            break;
        }
        path.added += 1;
        residuals = residuals_with(design, &path.columns);
    }
    Ok(path)
}

impl PermutationTest {
    fn new(statistic: f64, maxima: &[f64]) -> Self {
        let as_large = maxima.iter().filter(|&&maximum| !exceeds(statistic, maximum)).count();
        let count = maxima.len();
        let p_value = (as_large + 1) as f64 / (count + 1) as f64;

        // Beating the 10th largest of 199 is a test at 5%.
        let threshold = sorted(maxima)[count - (count + 1) / 20];
        let std_error = (0.05 * 0.95 / count as f64).sqrt();
        Self { threshold, p_value, is_borderline: (p_value - 0.05).abs() < 2.0 * std_error }
    }
}

/// By more than rounding, since a discrete response gives the same statistic by different sums.
fn exceeds(statistic: f64, other: f64) -> bool {
    statistic > other * (1.0 + 1e-9)
}

/// Of least squares on the covariates and some node columns, without weights.
fn residuals_with(design: &Regressors, columns: &[usize]) -> Vec<f64> {
    let design = design.with_columns(columns);
    let (factor, kept) = LeastSquares::from_gram_skipping(design.gram().as_ref());
    let cross = design.cross(&design.y);
    let kept_cross: Vec<f64> = kept.iter().map(|&column| cross[column]).collect();

    let mut coefficients = vec![0.0; design.columns()];
    for (&column, coefficient) in kept.iter().zip(factor.solve(&kept_cross)) {
        coefficients[column] = coefficient;
    }
    design.residuals(&coefficients)
}

/// For each row, 1 over the standard deviation of the residuals in its stratum.
fn inverse_sds(residuals: &[f64], strata: &[Vec<usize>]) -> Vec<f64> {
    let floor = VARIANCE_FLOOR * dot(residuals, residuals) / residuals.len() as f64;

    let mut weights = vec![0.0; residuals.len()];
    for rows in strata {
        let squares: f64 = rows.iter().map(|&row| residuals[row].powi(2)).sum();
        let variance = squares / (rows.len() as f64 - 1.0).max(1.0);
        let weight = variance.max(floor).sqrt().recip();
        for &row in rows {
            weights[row] = weight;
        }
    }
    weights
}

/// The best candidate's statistic under each permutation of the residuals within strata. `sweep` has
/// only the covariates entered.
fn permuted_maxima(
    design: &Regressors,
    sweep: &Sweep<'_>,
    strata: &[Vec<usize>],
    permutations: usize,
    rng: &mut Stream,
) -> Result<Vec<f64>> {
    let covariates = design.covariate_factor()?;
    let residuals = covariates.regress(&design.covariates, &design.y).residuals;
    let pools: Vec<Vec<f64>> =
        strata.iter().map(|rows| rows.iter().map(|&row| residuals[row]).collect()).collect();

    // Each permutation has a generator of its own, so that threads can share them out.
    let generators: Vec<_> = (0..permutations).map(|_| Xoshiro256PlusPlus::from_rng(rng)).collect();
    let maximum = |mut generator: Xoshiro256PlusPlus| {
        let mut permuted = vec![0.0; residuals.len()];
        for (pool, rows) in pools.iter().zip(strata) {
            let mut pool = pool.clone();
            pool.shuffle(&mut generator);
            for (&row, residual) in rows.iter().zip(pool) {
                permuted[row] = residual;
            }
        }
        sweep.first_gain_on(&permuted, &covariates).sqrt()
    };

    let least_for_a_thread = if residuals.len() < ROWS_WORTH_THREADS { permutations } else { 1 };
    Ok(generators.into_par_iter().with_min_len(least_for_a_thread).map(maximum).collect())
}
