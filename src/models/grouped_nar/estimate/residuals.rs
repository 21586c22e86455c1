//! What one-step predictions miss: the hold-out error, and noise that nodes share.

use super::problem::Problem;
use crate::error::Result;
use crate::models::grouped_nar::dynamics::Recursion;
use crate::models::grouped_nar::series::{Series, panel_column};
use crate::numeric::distributions::chi_square_p;

/// The one-step predictions of the periods that were kept out of the fit.
pub struct Holdout {
    pub rmse: f64,
    /// How many were scored.
    pub values: usize,
}

impl Holdout {
    /// `None` if no period was kept out.
    pub fn new(problem: &Problem<'_>, recursion: &Recursion<'_>) -> Result<Option<Self>> {
        if problem.held_out() == 0 {
            return Ok(None);
        }
        let series = &problem.series;
        let scored = ScoredValues::new(problem)?;

        let mut squares = 0.0;
        let mut values = 0;
        for period in problem.fitted..series.periods() {
            let residuals = recursion.residuals(series.before(period), series.at(period));
            for (node, residual) in residuals.iter().enumerate() {
                if !residual.is_nan() && scored.includes(node, period) {
                    squares += residual * residual;
                    values += 1;
                }
            }
        }
        Ok(Some(Self { rmse: (squares / values as f64).sqrt(), values }))
    }
}

/// The held-out values that count: those that were not filled in, and whose own lags were not.
pub struct ScoredValues<'a> {
    series: &'a Series<'a>,
    /// A column of the whole panel.
    imputed: Option<&'a [f64]>,
}

impl<'a> ScoredValues<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Result<Self> {
        let mut imputed = None;
        if let Some(name) = &problem.settings.imputed {
            imputed =
                Some(panel_column(problem.data.panel()?, name).map_err(|error| error.about("imputed"))?);
        }
        Ok(Self { series: &problem.series, imputed })
    }

    pub fn includes(&self, node: usize, period: usize) -> bool {
        let Some(imputed) = self.imputed else { return true };
        let series = self.series;
        let cell = |lag: usize| (series.offset + period - lag) * series.nodes + node;
        (0..=series.lags.momentum).all(|lag| imputed[cell(lag)] == 0.0)
    }
}

/// How alike the residuals of one period are.
pub struct SharedNoise {
    /// Between two nodes, on average.
    pub correlation: f64,
    /// Whether it is both large enough to matter and beyond chance.
    pub is_evident: bool,
    /// How many periods have residuals.
    pub periods: usize,
}

impl SharedNoise {
    pub fn new(problem: &Problem<'_>, recursion: &Recursion<'_>) -> Self {
        let series = &problem.series;
        let mut squared_totals = 0.0;
        let mut squares = 0.0;
        // What the products of two nodes' residuals would add up to at a correlation of 1.
        let mut most_products = 0.0;
        let mut periods = 0;

        for &period in &problem.explained {
            let mut residuals = recursion.residuals(series.before(period), series.at(period));
            residuals.retain(|residual| !residual.is_nan());
            let period_squares: f64 = residuals.iter().map(|residual| residual * residual).sum();

            squared_totals += residuals.iter().sum::<f64>().powi(2);
            squares += period_squares;
            periods += usize::from(!residuals.is_empty());
            most_products += period_squares * (residuals.len() as f64 - 1.0);
        }

        // The variance of a period's total, over what it would be for independent nodes.
        let inflation = squared_totals / squares;
        let degrees = periods as f64;
        Self {
            correlation: (squared_totals - squares) / most_products,
            is_evident: inflation > 2.0 && chi_square_p(inflation * degrees, degrees) < 1e-3,
            periods,
        }
    }

    /// The correlation if it is evident, and otherwise zero.
    pub fn evident_correlation(&self) -> f64 {
        if self.is_evident { self.correlation.min(1.0) } else { 0.0 }
    }
}
