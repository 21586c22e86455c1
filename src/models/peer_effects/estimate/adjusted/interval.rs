//! An interval from the estimator's errors in a world where every potential outcome is known.

use super::arm_regression::ArmRegression;
use super::imputation::PotentialOutcomes;
use crate::models::peer_effects::estimate::effect::Inference;
use crate::models::peer_effects::exposure::Conditions;
use crate::numeric::describe::{sorted, std_dev};

/// One in this many errors lies beyond each end of a 95% interval.
const PER_TAIL: usize = 40;

/// The errors under `redraws` stand in for the error of `estimate`. `None` if too few redraws give one.
pub fn rerandomise(
    mut regression: ArmRegression<'_>,
    estimate: f64,
    outcomes: &PotentialOutcomes,
    redraws: &[Conditions],
) -> Option<Inference> {
    let effects = regression.nodes.iter().map(|&node| outcomes.active[node] - outcomes.control[node]);
    let true_effect = effects.sum::<f64>() / regression.nodes.len() as f64;

    regression.set_outcomes(&outcomes.active, &outcomes.control);
    let estimates = redraws.iter().filter_map(|conditions| regression.estimate(conditions));
    let errors = sorted(&Vec::from_iter(estimates.map(|redrawn| redrawn - true_effect)));

    // Of 399 errors, the 10th and the 390th.
    let in_tail = (errors.len() + 1) / PER_TAIL;
    if in_tail == 0 {
        return None;
    }

    Some(Inference::Rerandomised {
        std_error: std_dev(&errors),
        low: estimate - errors[errors.len() - in_tail],
        high: estimate - errors[in_tail - 1],
        p_value: p_value(estimate, &errors),
    })
}

/// If the effect were zero, the estimate would be one more of the errors.
fn p_value(estimate: f64, errors: &[f64]) -> f64 {
    let above = errors.iter().filter(|&&error| error >= estimate).count();
    let below = errors.iter().filter(|&&error| error <= estimate).count();
    let tail = (1 + above.min(below)) as f64 / (1 + errors.len()) as f64;
    (2.0 * tail).min(1.0)
}
