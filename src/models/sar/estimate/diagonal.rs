//! The diagonal of G = W (I - rho W)^-1 and of its square, for impacts that no information matrix supplies.

use crate::models::sar::weights::ScaledWeights;
use crate::numeric::log_det::{Evaluation, LogDet};

pub struct Diagonals {
    pub scaled: ScaledWeights,
    pub at: Evaluation,
    pub of_g: Vec<f64>,
    pub of_square: Vec<f64>,
}

impl Diagonals {
    /// G G is the derivative of G by rho, so a second evaluation a little nearer to zero gives it.
    pub fn new(engine: &LogDet, rho: f64, stable_below: f64) -> Option<Self> {
        let nodes = engine.weights().size();
        let scaled = ScaledWeights::new(rho, nodes);
        let at = engine.evaluate(scaled.scales())?;
        let of_g = scaled.diagonal(&at);

        // A series is summed only to a few digits, and needs a longer step.
        let scale = stable_below.min(1.0 + rho.abs());
        let room = (stable_below - rho.abs()).abs().clamp(0.01 * scale, scale);
        let step = room.copysign(rho) * if at.is_estimated() { 0.02 } else { 1e-6 };

        let nearer = ScaledWeights::new(rho - step, nodes);
        let before = nearer.diagonal(&engine.evaluate(nearer.scales())?);
        let of_square = of_g.iter().zip(before).map(|(now, before)| (now - before) / step).collect();
        Some(Self { scaled, at, of_g, of_square })
    }
}
