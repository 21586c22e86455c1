//! Average direct, indirect and total impacts (LeSage and Pace, 2009).
//!
//! A covariate with coefficient b and lag coefficient c moves y by (I - rho W)^-1 (b I + c W), which
//! is b I + (b rho + c) G for G = W (I - rho W)^-1. No row of W need sum to 1.

use super::weights::ScaledWeights;
use crate::numeric::describe::mean;
use crate::numeric::log_det::{Evaluation, LogDet};

/// The mean diagonal entry and the mean row sum of G.
pub struct Multipliers {
    rho: f64,
    diagonal: Multiplier,
    row_sum: Multiplier,
}

#[derive(Clone, Copy)]
struct Multiplier {
    value: f64,
    by_rho: f64,
}

pub struct Impact {
    pub kind: &'static str,
    pub value: f64,
    /// By the coefficient, the lag's coefficient and rho.
    pub gradient: [f64; 3],
}

impl Multipliers {
    /// `trace_of_square` is tr(G G).
    pub fn new(
        engine: &LogDet,
        scaled: &ScaledWeights,
        at: &Evaluation,
        trace_of_square: f64,
    ) -> Option<Self> {
        let weights = engine.weights();
        let nodes = weights.size();
        let b = engine.scaled(scaled.scales());

        let row_sums = engine.solve(&b, at, &weights.multiply(&vec![1.0; nodes]))?;
        let row_sums_of_square = engine.solve(&b, at, &weights.multiply(&row_sums))?;

        Some(Self {
            rho: scaled.rho,
            diagonal: Multiplier {
                value: scaled.trace(at) / nodes as f64,
                by_rho: trace_of_square / nodes as f64,
            },
            row_sum: Multiplier { value: mean(&row_sums), by_rho: mean(&row_sums_of_square) },
        })
    }

    pub fn impacts(&self, own: f64, lag: f64) -> [Impact; 3] {
        let spillover = own * self.rho + lag;
        let impact = |kind, itself: f64, Multiplier { value, by_rho }| Impact {
            kind,
            value: itself * own + spillover * value,
            gradient: [itself + self.rho * value, value, own * value + spillover * by_rho],
        };

        let off_diagonal = Multiplier {
            value: self.row_sum.value - self.diagonal.value,
            by_rho: self.row_sum.by_rho - self.diagonal.by_rho,
        };
        [
            impact("direct", 1.0, self.diagonal),
            impact("indirect", 0.0, off_diagonal),
            impact("total", 1.0, self.row_sum),
        ]
    }
}
