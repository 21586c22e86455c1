//! What one-step predictions miss: the hold-out error, and noise that nodes share.

use super::dynamics::Recursion;
use super::series::Series;
use crate::numeric::distributions::chi_square_p;

/// The root mean squared error over the periods from `first` on, and how many values it covers.
/// `imputed` is a column of the whole panel.
pub fn holdout(
    series: &Series<'_>,
    recursion: &Recursion<'_>,
    first: usize,
    imputed: Option<&[f64]>,
) -> (f64, usize) {
    let (mut squares, mut count) = (0.0, 0);
    for period in first..series.periods() {
        let measured = |node: usize| {
            let cell = |lag: usize| (series.offset + period - lag) * series.nodes + node;
            imputed.is_none_or(|flags| (0..=series.lags.momentum).all(|lag| flags[cell(lag)] == 0.0))
        };
        for (node, residual) in
            recursion.residuals(series.before(period), series.at(period)).iter().enumerate()
        {
            if !residual.is_nan() && measured(node) {
                squares += residual * residual;
                count += 1;
            }
        }
    }
    ((squares / count as f64).sqrt(), count)
}

/// How alike the residuals of one period are.
pub struct SharedNoise {
    /// Between two nodes, on average.
    pub correlation: f64,
    /// The variance of a period's total, over what it would be for independent nodes.
    inflation: f64,
    periods: f64,
}

impl SharedNoise {
    pub fn new(series: &Series<'_>, recursion: &Recursion<'_>, periods: usize) -> Self {
        let (mut totals, mut squares, mut partners) = (0.0, 0.0, 0.0);
        for period in series.lags.order()..periods {
            let mut residuals = recursion.residuals(series.before(period), series.at(period));
            residuals.retain(|residual| !residual.is_nan());
            let own: f64 = residuals.iter().map(|residual| residual * residual).sum();
            totals += residuals.iter().sum::<f64>().powi(2);
            squares += own;
            partners += own * (residuals.len() as f64 - 1.0);
        }
        let periods = (periods - series.lags.order()) as f64;
        Self { correlation: (totals - squares) / partners, inflation: totals / squares, periods }
    }

    /// Whether it is both large enough to matter and beyond chance.
    pub fn is_evident(&self) -> bool {
        self.inflation > 2.0 && chi_square_p(self.inflation * self.periods, self.periods) < 1e-3
    }
}
