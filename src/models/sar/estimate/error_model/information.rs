//! The expected information of the models with dependent errors.
//!
//! Both filters are in one W, so they commute. Filtered by I - lambda W, the model is that of a lag alone;
//! and its errors u are a lag model without a mean. Only the entry for both rho and lambda is new.

use faer::Mat;

use crate::error::Result;
use crate::models::degree_checks::Checked;
use crate::models::sar::estimate::checks;
use crate::models::sar::estimate::solution::Inference;
use crate::models::sar::multipliers::Multipliers;
use crate::models::sar::problem::{Problem, less};
use crate::models::sar::weights::ScaledWeights;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::{LeastSquares, Regression};
use crate::numeric::log_det::{
    Accuracy, Directions, Evaluation, Fitted, Information, LogDet, Multiple, pair_traces,
};

/// The data multiplied by I - lambda W, and the regression among them.
pub struct Filtered<'a> {
    problem: &'a Problem,
    rho: f64,
    lambda: f64,
    response: Vec<f64>,
    x: Mat<f64>,
    least_squares: LeastSquares,
    pub regression: Regression,
}

/// rho or lambda, as if the other were known.
struct Alone {
    scaled: ScaledWeights,
    at: Evaluation,
    information: Information,
}

impl<'a> Filtered<'a> {
    pub fn new(problem: &'a Problem, rho: f64, lambda: f64) -> Result<Self> {
        let weights = problem.weights.matrix();
        let filter = |values: &[f64], strength: f64| less(values, strength, &weights.multiply(values));

        let response = filter(&problem.response, lambda);
        let mut x = problem.design.matrix.clone();
        for k in 0..x.ncols() {
            x.col_as_slice_mut(k).copy_from_slice(&filter(problem.design.matrix.col_as_slice(k), lambda));
        }

        let least_squares =
            LeastSquares::from_design(x.as_ref()).map_err(|fault| fault.explain(&problem.design.names))?;
        let regression = least_squares.regress(&x, &filter(&response, rho));
        Ok(Self { problem, rho, lambda, response, x, least_squares, regression })
    }

    /// `None` if the engine cannot give the information; no `Inference` if that is singular.
    pub fn infer(&self, engine: &LogDet, with_lag: bool) -> Option<(Option<Inference>, Accuracy)> {
        let errors = self.alone(engine, self.lambda, &self.dependent_errors())?;
        if with_lag {
            return self.infer_both(engine, &errors);
        }

        let inference = invert(&errors.information.fisher).map(|inverse| {
            let checks = checks::run_filtered(self.problem, &self.checked());
            Inference { covariance: self.covariance(&inverse, None), multipliers: None, checks }
        });
        Some((inference, errors.information.accuracy))
    }

    fn infer_both(&self, engine: &LogDet, errors: &Alone) -> Option<(Option<Inference>, Accuracy)> {
        let lag = self.alone(engine, self.rho, &self.response)?;
        let multipliers = Multipliers::new(engine, &lag.scaled, &lag.at, lag.information.squares[(0, 0)])?;

        let mean_lag = lag.information.lags.col_as_slice(0);
        let signal = dot(mean_lag, mean_lag) / lag.information.variance;
        let inverse_given = |traces: &Mat<f64>| {
            let with_variance = [&lag, errors].map(|alone| alone.information.fisher[(0, 1)]);
            let mut fisher = Mat::from_fn(3, 3, |k, l| match (k.min(l), k.max(l)) {
                (2, 2) => lag.information.fisher[(1, 1)],
                (other, 2) => with_variance[other],
                _ => traces[(k, l)],
            });
            fisher[(0, 0)] += signal;
            invert(&fisher)
        };

        let pair =
            [&lag, errors].map(|alone| Multiple { b: engine.scaled(alone.scaled.scales()), at: &alone.at });
        let of_pair = |traces: &Mat<f64>| Some(inverse_given(traces)?.submatrix(0, 0, 2, 2).to_owned());
        let traces = pair_traces(engine, &pair, self.problem.weights.reciprocity, of_pair)?;
        let inverse = inverse_given(&traces.traces)?;

        let inflation = (inverse[(1, 1)] * errors.information.fisher[(0, 0)]).sqrt().max(1.0);
        let mut accuracy = lag.information.accuracy.joined(errors.information.accuracy, inflation);
        accuracy.std_errors = accuracy.std_errors.max(traces.error);

        let influence = checks::influence(self.problem, &lag.information.lags, inverse[(0, 0)]);
        let checks =
            checks::run_filtered(self.problem, &Checked { influence: Some(influence), ..self.checked() });
        let covariance = self.covariance(&inverse, Some(&lag.information.shifts));
        Some((Some(Inference { covariance, multipliers: Some(multipliers), checks }), accuracy))
    }

    /// u = y - rho W y - X beta.
    fn dependent_errors(&self) -> Vec<f64> {
        let Problem { response, design, weights, .. } = self.problem;
        let mut errors = less(response, self.rho, &weights.matrix().multiply(response));
        for (k, coefficient) in self.regression.coefficients.iter().enumerate() {
            add_scaled(&mut errors, -coefficient, design.matrix.col_as_slice(k));
        }
        errors
    }

    /// The information of the lag model of `response` that leaves these residuals.
    fn alone(&self, engine: &LogDet, strength: f64, response: &[f64]) -> Option<Alone> {
        let scaled = ScaledWeights::new(strength, response.len());
        let at = engine.evaluate(scaled.scales())?;
        let fitted = Fitted {
            scales: scaled.scales(),
            evaluation: &at,
            directions: &Directions::new(response.len(), 1, 1, |_, _| 1.0 / scaled.rho),
            response,
            residuals: &self.regression.residuals,
            x: &self.x,
            least_squares: &self.least_squares,
            prior: None,
        };
        let information = Information::new(engine, &fitted, &[0, 1])?;
        Some(Alone { scaled, at, information })
    }

    fn checked(&self) -> Checked<'_> {
        Checked {
            residuals: &self.regression.residuals,
            x: &self.x,
            least_squares: &self.least_squares,
            influence: None,
        }
    }

    /// Puts the coefficients before the other parameters. They move against rho by `shifts`, and with nothing else.
    fn covariance(&self, of_the_rest: &Mat<f64>, shifts: Option<&Mat<f64>>) -> Mat<f64> {
        let (nodes, width) = self.x.shape();
        let rest = of_the_rest.ncols();
        let residuals = &self.regression.residuals;
        let variance = dot(residuals, residuals) / nodes as f64;

        let mut covariance = Mat::<f64>::zeros(width + rest, width + rest);
        covariance.submatrix_mut(0, 0, width, width).copy_from(self.least_squares.inverse() * variance);
        covariance.submatrix_mut(width, width, rest, rest).copy_from(of_the_rest);
        let Some(shifts) = shifts else { return covariance };

        let mut undo_projection = Mat::<f64>::identity(width + rest, width + rest);
        undo_projection.submatrix_mut(0, width, width, 1).copy_from(-shifts);
        &undo_projection * covariance * undo_projection.transpose()
    }
}

fn invert(information: &Mat<f64>) -> Option<Mat<f64>> {
    Some(LeastSquares::from_gram(information.as_ref()).ok()?.inverse())
}
