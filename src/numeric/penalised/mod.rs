//! Penalised least squares: the lasso, SCAD and MCP, with the penalty chosen by cross-validation.
//!
//! Each minimises `RSS / 2n + sum of p(|b_j|)` over predictors scaled to variance 1 (divisor n),
//! with a free intercept, as glmnet and ncvreg do.

mod descent;
mod rows;
#[cfg(test)]
mod tests;

use descent::Descent;
pub use rows::Rows;

/// The concavities that Fan and Li (2001) and ncvreg recommend.
const SCAD_A: f64 = 3.7;
const MCP_A: f64 = 3.0;

/// The path falls geometrically to `USUAL_END` of its first lambda in `USUAL_STEPS` values, and
/// goes on at that pace until the error has risen. SCAD and MCP can stay level for many steps.
const USUAL_STEPS: usize = 30;
const USUAL_END: f64 = 0.02;
const MOST_STEPS: usize = 70;
const RISEN_RATIO: f64 = 1.01;

/// With more predictors than rows the end of the path only interpolates, and slowly. It is left
/// once the error stands this far above its least, this many steps after it.
const OVERFIT_RATIO: f64 = 1.25;
const OVERFIT_STEPS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Penalty {
    Lasso,
    Scad,
    Mcp,
}

impl Penalty {
    /// The b that minimises `(b - z)^2 / 2 + p(|b|)`.
    #[inline(always)]
    fn threshold(self, z: f64, lambda: f64) -> f64 {
        // Each update waits for the last, so branches that the processor predicts beat a chain of maxima.
        let (size, pull) = (z.abs(), lambda.copysign(z));
        match self {
            _ if size <= lambda => 0.0,
            Self::Lasso => z - pull,
            Self::Scad if size <= 2.0 * lambda => z - pull,
            Self::Scad if size < SCAD_A * lambda => {
                z * ((SCAD_A - 1.0) / (SCAD_A - 2.0)) - pull * (SCAD_A / (SCAD_A - 2.0))
            }
            Self::Mcp if size < MCP_A * lambda => (z - pull) * (MCP_A / (MCP_A - 1.0)),
            Self::Scad | Self::Mcp => z,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Solution {
    /// On the predictors' own scales, without the intercept.
    pub coefficients: Vec<f64>,
    pub lambda: f64,
    pub converged: bool,
}

/// The solution at the lambda of least squared error on held-out rows. Folds are runs of
/// consecutive rows, so shuffle them first. Needs at least two folds, and a row for each.
pub fn cross_validate(rows: &Rows, penalty: Penalty, folds: usize) -> Solution {
    let mut whole = Descent::new(rows, 0..0, penalty);
    let first = whole.largest_useful_lambda();
    let lambda = |step: usize| first * libm::pow(USUAL_END, step as f64 / (USUAL_STEPS - 1) as f64);
    let edge = |fold: usize| fold * rows.count() / folds;
    let mut fits: Vec<Descent<'_>> =
        (0..folds).map(|fold| Descent::new(rows, edge(fold)..edge(fold + 1), penalty)).collect();

    let wide = rows.predictors() >= rows.count() - edge(1);
    let (mut best, mut least) = (0, f64::INFINITY);
    for step in 0..MOST_STEPS {
        let (lambda, mut error) = (lambda(step), 0.0);
        for fit in &mut fits {
            fit.solve(lambda);
            error += fit.held_out_error();
        }
        if error < least {
            (best, least) = (step, error);
        }
        let overfitted = wide && error > OVERFIT_RATIO * least && step >= best + OVERFIT_STEPS;
        if overfitted || (step + 1 >= USUAL_STEPS && error > RISEN_RATIO * least) {
            break;
        }
    }

    // SCAD and MCP have local minima, so the final fit follows the path that the folds took.
    let mut converged = true;
    for step in 0..=best {
        converged = whole.solve(lambda(step));
    }
    Solution { coefficients: whole.coefficients(), lambda: lambda(best), converged }
}
