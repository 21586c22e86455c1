//! Forecasts from the last period on.

use super::problem::Problem;
use crate::error::Result;
use crate::models::grouped_nar::dynamics::{Recursion, advance};
use crate::system::limits::require_memory;

/// The last periods, each gap replaced by its own prediction. Gaps at the very start take the node's mean.
pub fn latest_history(problem: &Problem<'_>, recursion: &Recursion<'_>) -> Vec<f64> {
    let series = &problem.series;
    let last = series.before(series.periods());
    if last.iter().all(|y| !y.is_nan()) {
        return last.to_vec();
    }

    let node_means = &problem.moments.means[problem.moments.lags()];
    let mut history = node_means.repeat(series.lags.order());
    for period in 0..series.periods() {
        let mut next = recursion.predict(&history);
        for (value, observed) in next.iter_mut().zip(series.at(period)) {
            if !observed.is_nan() {
                *value = *observed;
            }
        }
        advance(&mut history, &next);
    }
    history
}

/// The means of the next `steps` periods.
pub fn means(recursion: &Recursion<'_>, history: &[f64], steps: usize) -> Result<Vec<Vec<f64>>> {
    require_memory(8.0 * steps as f64 * recursion.dynamics.nodes() as f64, "this many forecasts")?;

    let mut history = history.to_vec();
    let mut means = Vec::with_capacity(steps);
    for _ in 0..steps {
        let next = recursion.predict(&history);
        advance(&mut history, &next);
        means.push(next);
    }
    Ok(means)
}
