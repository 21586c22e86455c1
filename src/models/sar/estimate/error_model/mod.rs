//! The models whose errors follow u = lambda W u + e, with or without a lag of the response, by maximum
//! likelihood (Anselin, 1988, chapter 6).

mod information;
mod search;
mod squares;

use self::information::Filtered;
use self::search::{Maximum, Search};
use self::squares::Squares;
use super::solution::Solution;
use crate::error::Result;
use crate::models::sar::problem::Problem;
use crate::numeric::log_det::{Accuracy, LogDet};

pub fn solve(problem: &Problem, engine: &LogDet, with_lag: bool) -> Result<Solution> {
    let squares = Squares::new(problem);
    let weights = &problem.weights;
    let mut search = Search { engine, squares: &squares, weights, with_lag, range: weights.stable_range() };

    // As for the lag alone, the range past the stable one is found only if a maximum lies on its end.
    let mut maxima = search.local_maxima();
    if maxima.iter().any(|maximum| search.is_on_bound(maximum)) {
        search.range = weights.valid_range(engine, f64::INFINITY);
        if maxima.iter().any(|maximum| !search.is_on_bound(maximum)) {
            maxima = search.local_maxima();
        }
    }
    let maximum = Maximum::highest(maxima)?;

    let [rho, lambda] = maximum.values;
    let filtered = Filtered::new(problem, rho, lambda)?;
    let inferred = if search.is_on_bound(&maximum) { None } else { filtered.infer(engine, with_lag) };
    let (inference, accuracy) = inferred.unwrap_or((None, Accuracy::UNKNOWN));

    Ok(Solution {
        rho: with_lag.then_some(rho),
        lambda: Some(lambda),
        regression: filtered.regression,
        log_det: Some(maximum.log_det),
        range: search.range,
        inference,
        accuracy,
    })
}
