//! Average direct, indirect and total impacts (LeSage and Pace, 2009).
//!
//! A covariate with coefficient b and lag coefficient c moves y by (I - rho W)^-1 (b I + c W), which
//! is b I + (b rho + c) G for G = W (I - rho W)^-1. No row of W need sum to 1.

use super::estimate::Uniform;
use crate::numeric::describe::mean;
use crate::numeric::log_det::{Evaluation, LogDet};

/// The mean diagonal entry and the mean row sum of G, each with its derivative by rho.
pub struct Multipliers {
    rho: f64,
    diagonal: [f64; 2],
    row_sum: [f64; 2],
}

pub struct Impact {
    pub name: &'static str,
    pub value: f64,
    /// By the coefficient, the lag's coefficient and rho.
    pub gradient: [f64; 3],
}

impl Multipliers {
    /// `square` is tr(G G).
    pub fn new(engine: &LogDet, rho: &Uniform, at: &Evaluation, square: f64) -> Option<Self> {
        let (weights, b) = (engine.weights(), engine.scaled(rho.scales()));
        let n = weights.size();
        let once = engine.solve(&b, at, &weights.multiply(&vec![1.0; n]))?;
        let twice = engine.solve(&b, at, &weights.multiply(&once))?;
        let diagonal = [rho.trace(at) / n as f64, square / n as f64];
        Some(Self { rho: rho.rho, diagonal, row_sum: [mean(&once), mean(&twice)] })
    }

    pub fn impacts(&self, own: f64, lag: f64) -> [Impact; 3] {
        let spill = own * self.rho + lag;
        let impact = |name, itself: f64, [multiplier, slope]: [f64; 2]| Impact {
            name,
            value: itself * own + spill * multiplier,
            gradient: [itself + self.rho * multiplier, multiplier, own * multiplier + spill * slope],
        };
        let others = [0, 1].map(|order| self.row_sum[order] - self.diagonal[order]);
        [
            impact("direct", 1.0, self.diagonal),
            impact("indirect", 0.0, others),
            impact("total", 1.0, self.row_sum),
        ]
    }
}
