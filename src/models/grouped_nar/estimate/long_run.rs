//! Whether the fitted process is stationary, and its long-run means.

use crate::models::grouped_nar::dynamics::{Recursion, advance};
use crate::numeric::describe::dot;
use crate::numeric::random::{normals, stream};

/// Multiplications that an iteration may spend, a few seconds' worth.
const BUDGET: usize = 2_000_000_000;

pub struct LongRun {
    /// Theorem 1's condition is enough but not needed, so this is found, and decides, where that fails.
    pub spectral_radius: Option<f64>,
    /// `None` if the process is not stationary, or settles too slowly to find them.
    pub means: Option<Vec<f64>>,
}

impl LongRun {
    pub fn new(recursion: &Recursion<'_>, history: &[f64]) -> Self {
        let spectral_radius = (recursion.dynamics.persistence() >= 1.0).then(|| spectral_radius(recursion));

        let mut long_run = Self { spectral_radius, means: None };
        if long_run.explosive_growth().is_none() {
            long_run.means = limit_of_forecasts(recursion, history);
        }
        long_run
    }

    /// The spectral radius of a process that is not stationary.
    pub fn explosive_growth(&self) -> Option<f64> {
        self.spectral_radius.filter(|&radius| radius >= 1.0)
    }
}

/// (I - G)^-1 times the baselines, for the transition matrix G.
fn limit_of_forecasts(recursion: &Recursion<'_>, history: &[f64]) -> Option<Vec<f64>> {
    let starting_size = largest_size(history);
    let most_steps = (BUDGET / recursion.work()).clamp(100, 200_000);

    let mut history = history.to_vec();
    for _ in 0..most_steps {
        let next = recursion.predict(&history);
        let tolerance = 1e-12 * starting_size.max(largest_size(&next));
        let has_settled =
            history.iter().zip(next.iter().cycle()).all(|(old, new)| (old - new).abs() <= tolerance);
        if has_settled {
            return tolerance.is_finite().then_some(next);
        }
        advance(&mut history, &next);
    }
    None
}

fn largest_size(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).fold(0.0, f64::max)
}

/// The factor by which a disturbance grows each period in the long run: the spectral radius of the
/// companion matrix. Averaging over the later half of the power method's steps copes with complex roots.
pub fn spectral_radius(recursion: &Recursion<'_>) -> f64 {
    let dynamics = recursion.dynamics;
    let half = (BUDGET / 4 / recursion.work()).clamp(100, 4000) / 2;
    let mut history = normals(&mut stream(&[b"spectral radius"]), dynamics.nodes() * dynamics.lags.order());
    let mut next = vec![0.0; dynamics.nodes()];
    let mut log_growth = 0.0;

    for step in 0..2 * half {
        next.fill(0.0);
        recursion.add_lags(&history, &mut next);
        advance(&mut history, &next);

        let size = dot(&history, &history).sqrt();
        if size == 0.0 {
            return 0.0;
        }
        if step >= half {
            log_growth += size.ln();
        }

        // Parts that have died away are dropped, because arithmetic on subnormal numbers is slow.
        for value in &mut history {
            *value = if value.abs() < 1e-100 * size { 0.0 } else { *value / size };
        }
    }
    (log_growth / half as f64).exp()
}
