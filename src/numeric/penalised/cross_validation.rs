//! Choosing lambda along a path, by the error on held-out rows.

use std::ops::Range;

use super::descent::Descent;
use super::penalty::Penalty;
use super::rows::Rows;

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
    let path = Path { first: whole.largest_useful_lambda() };
    let best = best_step(rows, penalty, folds, &path);

    // SCAD and MCP have local minima, so the final fit follows the path that the folds took.
    let mut converged = true;
    for step in 0..=best {
        converged = whole.solve(path.lambda(step));
    }
    Solution { coefficients: whole.coefficients(), lambda: path.lambda(best), converged }
}

/// The run of rows that a fold, counted from 0, holds out.
pub fn fold_rows(rows: usize, folds: usize, fold: usize) -> Range<usize> {
    fold * rows / folds..(fold + 1) * rows / folds
}

struct Path {
    first: f64,
}

impl Path {
    fn lambda(&self, step: usize) -> f64 {
        self.first * libm::pow(USUAL_END, step as f64 / (USUAL_STEPS - 1) as f64)
    }
}

/// The step of the path at which the folds' total held-out error is least.
fn best_step(rows: &Rows, penalty: Penalty, folds: usize, path: &Path) -> usize {
    let held_out = |fold: usize| fold_rows(rows.count(), folds, fold);
    let without = |fold: usize| Descent::new(rows, held_out(fold), penalty);
    let mut fits: Vec<Descent<'_>> = (0..folds).map(without).collect();
    let is_wide = rows.predictors() >= rows.count() - held_out(0).len();

    let mut best = 0;
    let mut least_error = f64::INFINITY;
    for step in 0..MOST_STEPS {
        let lambda = path.lambda(step);
        let mut error = 0.0;
        for fit in &mut fits {
            fit.solve(lambda);
            error += fit.held_out_error();
        }

        if error < least_error {
            best = step;
            least_error = error;
        }

        let is_overfitted = is_wide && error > OVERFIT_RATIO * least_error && step >= best + OVERFIT_STEPS;
        let has_risen = step + 1 >= USUAL_STEPS && error > RISEN_RATIO * least_error;
        if is_overfitted || has_risen {
            break;
        }
    }
    best
}
