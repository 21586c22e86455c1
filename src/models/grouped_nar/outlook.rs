//! Where a fitted process goes from here: forecasts, stationarity and long-run means.

use super::dynamics::Recursion;
use super::series::Series;
use crate::numeric::describe::dot;
use crate::numeric::random::{normals, stream};

/// Multiplications that an iteration may spend, a few seconds' worth.
const BUDGET: usize = 2_000_000_000;

/// Drops the earliest period of `history` and appends `next`.
fn advance(history: &mut [f64], next: &[f64]) {
    history.copy_within(next.len().., 0);
    let start = history.len() - next.len();
    history[start..].copy_from_slice(next);
}

/// The last periods, each gap replaced by its own prediction. Gaps at the very start take `typical`.
pub fn latest(series: &Series<'_>, recursion: &Recursion<'_>, typical: &[f64]) -> Vec<f64> {
    let last = series.before(series.periods());
    if last.iter().all(|y| !y.is_nan()) {
        return last.to_vec();
    }
    let mut history = typical.repeat(series.lags.order());
    for period in 0..series.periods() {
        let mut next = recursion.predict(&history);
        next.iter_mut().zip(series.at(period)).filter(|(_, y)| !y.is_nan()).for_each(|(next, y)| *next = *y);
        advance(&mut history, &next);
    }
    history
}

/// The means of the next `steps` periods.
pub fn forecasts(recursion: &Recursion<'_>, mut history: Vec<f64>, steps: usize) -> Vec<Vec<f64>> {
    let step = |_| {
        let next = recursion.predict(&history);
        advance(&mut history, &next);
        next
    };
    (0..steps).map(step).collect()
}

/// The limit of the forecasts, (I - G)^-1 times the baselines, unless they settle too slowly to find it.
pub fn long_run_means(recursion: &Recursion<'_>, mut history: Vec<f64>) -> Option<Vec<f64>> {
    let largest = |values: &[f64]| values.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    let size = largest(&history);
    for _ in 0..(BUDGET / recursion.work()).clamp(100, 200_000) {
        let next = recursion.predict(&history);
        let tolerance = 1e-12 * size.max(largest(&next));
        if history.iter().zip(next.iter().cycle()).all(|(old, new)| (old - new).abs() <= tolerance) {
            return tolerance.is_finite().then_some(next);
        }
        advance(&mut history, &next);
    }
    None
}

/// The factor by which a disturbance grows each period in the long run: the spectral radius of the
/// companion matrix. Averaging over many steps of the power method copes with complex roots.
pub fn spectral_radius(recursion: &Recursion<'_>) -> f64 {
    let nodes = recursion.dynamics.baseline.len();
    let steps = (BUDGET / 4 / recursion.work()).clamp(100, 4000) / 2;
    let mut history = normals(&mut stream(&[b"spectral radius"]), nodes * recursion.dynamics.lags.order());
    let (mut next, mut log_growth) = (vec![0.0; nodes], 0.0);
    for step in 0..2 * steps {
        next.fill(0.0);
        recursion.add_lags(&history, &mut next);
        advance(&mut history, &next);
        let size = dot(&history, &history).sqrt();
        if size == 0.0 {
            return 0.0;
        }
        // Parts that have died away are dropped, because arithmetic on subnormal numbers is slow.
        history.iter_mut().for_each(|x| *x = if x.abs() < 1e-100 * size { 0.0 } else { *x / size });
        log_growth += if step >= steps { size.ln() } else { 0.0 };
    }
    (log_growth / steps as f64).exp()
}

#[cfg(test)]
mod tests {
    use super::super::dynamics::Dynamics;
    use super::super::series::Lags;
    use super::*;
    use crate::numeric::sparse::Sparse;
    use crate::testing::assert_close;

    #[test]
    fn a_core_and_its_periphery_have_the_means_of_section_2() {
        let (lags, slopes) =
            (Lags { network: 1, momentum: 1 }, vec![vec![0.2, 0.2, 0.5], vec![0.6, 0.6, 0.25]]);
        let dynamics = Dynamics { lags, baseline: vec![1.0, 1.0, 2.0], slopes };
        let recursion = dynamics.recursion(&Sparse::from_pairs(3, &[(0, 1), (1, 0), (2, 0)])).unwrap();
        let means = long_run_means(&recursion, vec![0.0; 3]).unwrap();
        assert_close(means[0], 1.0 / (1.0 - 0.6 - 0.2), 1e-9);
        assert_close(means[2], (2.0 + 0.5 * 5.0) / (1.0 - 0.25), 1e-9);
        assert_close(spectral_radius(&recursion), 0.8, 1e-9);
    }

    #[test]
    fn an_oscillating_second_order_process_has_its_closed_forms() {
        let lags = Lags { network: 0, momentum: 2 };
        let dynamics = Dynamics { lags, baseline: vec![1.0], slopes: vec![vec![1.2], vec![-0.81]] };
        let recursion = dynamics.recursion(&Sparse::from_pairs(1, &[])).unwrap();
        assert!(dynamics.persistence() > 1.0);
        assert_close(spectral_radius(&recursion), 0.9, 1e-3);
        let ahead = forecasts(&recursion, vec![1.0, 2.0], 2);
        assert_close(ahead[0][0], 1.0 + 2.4 - 0.81, 1e-12);
        assert_close(ahead[1][0], 1.0 + 1.2 * 2.59 - 1.62, 1e-12);
        assert_close(long_run_means(&recursion, vec![1.0, 2.0]).unwrap()[0], 1.0 / 0.61, 1e-9);
    }
}
