//! Maximising the concentrated likelihood in rho.
//!
//! The score is the slope of -(n / 2) log(sum of squares), less tr G for G = W (I - rho W)^-1. Only
//! tr G is dear, so each step solves the score exactly with tr G / rho replaced by a secant.

use crate::models::sar::problem::SumOfSquares;
use crate::models::sar::weights::{ON_BOUND, ScaledWeights, ValidRange};
use crate::numeric::bracket::Bracket;
use crate::numeric::log_det::{Evaluation, LogDet};

const MOST_STEPS: usize = 100;

/// The likelihood with beta and the variance concentrated out.
pub struct Concentrated<'a> {
    pub engine: &'a LogDet,
    pub squares: SumOfSquares,
    /// tr(W W), which is the limit of tr G / rho at zero.
    pub reciprocity: f64,
}

pub struct Maximum {
    pub scaled: ScaledWeights,
    /// Absent if the search ended where I - rho W is singular.
    pub evaluation: Option<Evaluation>,
}

/// The line through the last two values of tr G / rho.
struct Secant {
    rho: f64,
    value: f64,
    slope: f64,
}

impl Secant {
    fn trace_at(&self, rho: f64) -> f64 {
        rho * (self.value + self.slope * (rho - self.rho))
    }

    fn move_to(&mut self, rho: f64, value: f64) {
        self.slope = if rho == self.rho { 0.0 } else { (value - self.value) / (rho - self.rho) };
        self.rho = rho;
        self.value = value;
    }
}

impl Concentrated<'_> {
    pub fn maximise(&self, range: ValidRange) -> Maximum {
        let mut bracket = self.first_bracket(range);
        let mut secant = Secant { rho: 0.0, value: self.reciprocity, slope: 0.0 };
        let mut best = Maximum { scaled: ScaledWeights::new(0.0, self.nodes()), evaluation: None };

        for step in 0..MOST_STEPS {
            let proposal = bracket.bisect(|rho| self.slope_of_fit(rho) - secant.trace_at(rho));

            let tolerance =
                (1e-7 * self.rough_std_error(proposal, &secant)).min(0.01 * ON_BOUND * range.high);
            let has_settled = (proposal - secant.rho).abs() < tolerance || bracket.width() < tolerance;
            if has_settled && best.evaluation.is_some() {
                break;
            }

            let rho = bracket.safeguard(proposal, step);
            let scaled = ScaledWeights::new(rho, self.nodes());
            // A factorisation is large: free the last before making the next.
            best.evaluation = None;
            let Some(evaluation) = self.engine.evaluate(scaled.scales()) else {
                // This rho is past singular, so the root is nearer to zero.
                bracket.shrink(rho, rho <= 0.0);
                continue;
            };

            let trace = scaled.trace(&evaluation);
            bracket.shrink(rho, self.slope_of_fit(rho) > trace);
            secant.move_to(rho, trace / scaled.rho);
            best = Maximum { scaled, evaluation: Some(evaluation) };
        }
        best
    }

    fn nodes(&self) -> usize {
        self.engine.weights().size()
    }

    /// The maximum has the sign of the least-squares estimate.
    fn first_bracket(&self, range: ValidRange) -> Bracket {
        let centre = self.squares.centre;
        // Without cycles the range is endless, the determinant 1, and least squares the answer.
        let finite = |end: f64| if end.is_finite() { end } else { end.signum() * 2.0 * centre.abs() };

        if centre > 0.0 {
            Bracket { low: 0.0, high: finite(range.high) }
        } else {
            Bracket { low: finite(range.low), high: 0.0 }
        }
    }

    /// The derivative of -(n / 2) log(sum of squares).
    fn slope_of_fit(&self, rho: f64) -> f64 {
        self.nodes() as f64 * self.squares.curvature * (self.squares.centre - rho) / self.squares.at(rho)
    }

    fn rough_std_error(&self, rho: f64, secant: &Secant) -> f64 {
        let from_fit = self.nodes() as f64 * self.squares.curvature / self.squares.at(rho);
        (from_fit + secant.value.abs()).sqrt().recip()
    }
}
