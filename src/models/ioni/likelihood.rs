//! The log-likelihood with eta and the variance concentrated out, and its derivatives.

use faer::Mat;

use super::link::{Curve, Link};
use super::problem::{Choice, Covariates, Problem};
use crate::numeric::dense::{restricted, take_columns};
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::likelihood::residual_log_lik;
use crate::numeric::log_det::lanes::{LANES, Lanes};
use crate::numeric::log_det::{Directions, Evaluation, LogDet, Scales};

pub struct Likelihood<'a> {
    pub problem: &'a Problem,
    pub covariates: &'a Covariates,
    pub engine: &'a LogDet,
    link: Link,
    /// The chosen columns of Z, `inward` of them, and then of V.
    pub attributes: Mat<f64>,
    pub inward: usize,
    moments: Mat<f64>,
}

/// The model at some (alpha, beta).
pub struct Point {
    pub coefficients: Vec<f64>,
    pub gamma: Curve,
    pub lambda: Curve,
    pub log_lik: f64,
    pub residuals: Vec<f64>,
    pub evaluation: Evaluation,
    /// W (lambda y), then its derivative by each beta, eight at a time.
    lags: Vec<Vec<Lanes>>,
}

pub struct Derivatives {
    pub gradient: Vec<f64>,
    /// Minus the Hessian. It is exact but for the long walks in the log-determinant.
    pub curvature: Mat<f64>,
    /// A part of it that is never indefinite.
    pub gauss_newton: Mat<f64>,
}

impl Point {
    pub fn scales(&self) -> Scales<'_> {
        Scales { rows: &self.gamma.value, columns: &self.lambda.value }
    }

    pub fn variance(&self) -> f64 {
        dot(&self.residuals, &self.residuals) / self.residuals.len() as f64
    }

    fn lag(&self, column: usize) -> impl Iterator<Item = f64> {
        self.lags[column / LANES].iter().map(move |lanes| lanes.0[column % LANES])
    }

    /// (I - B) y.
    pub fn filtered(&self, response: &[f64]) -> Vec<f64> {
        response
            .iter()
            .zip(&self.gamma.value)
            .zip(self.lag(0))
            .map(|((y, gamma), lag)| y - gamma * lag)
            .collect()
    }
}

fn times(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}

fn fill(target: &mut [f64], scales: &[f64], values: impl Iterator<Item = f64>) {
    target.iter_mut().zip(scales).zip(values).for_each(|((target, scale), value)| *target = scale * value);
}

impl<'a> Likelihood<'a> {
    pub fn new(
        problem: &'a Problem,
        covariates: &'a Covariates,
        engine: &'a LogDet,
        choice: &Choice,
    ) -> Self {
        let chosen = &choice.attributes;
        Self {
            problem,
            covariates,
            engine,
            link: choice.link,
            attributes: take_columns(&problem.attributes, chosen),
            inward: chosen.partition_point(|&k| k < problem.inward),
            moments: restricted(problem.moments.as_ref(), chosen),
        }
    }

    pub fn dimension(&self) -> usize {
        self.attributes.ncols()
    }

    /// The root mean square of Z alpha and V beta: a length that the attributes' units cannot change.
    pub fn length(&self, coefficients: &[f64]) -> f64 {
        let square = |k: usize| coefficients[k] * dot(self.moments.col_as_slice(k), coefficients);
        (0..coefficients.len()).map(square).sum::<f64>().max(0.0).sqrt()
    }

    fn column(&self, k: usize) -> &[f64] {
        self.attributes.col_as_slice(k)
    }

    /// `None` where I - B is singular or the fit is perfect.
    pub fn at(&self, coefficients: Vec<f64>) -> Option<Point> {
        let (y, d) = (&self.problem.response, self.dimension());
        let [gamma, lambda] = [0..self.inward, self.inward..d].map(|side| {
            let mut index = vec![0.0; y.len()];
            side.for_each(|k| add_scaled(&mut index, coefficients[k], self.column(k)));
            self.link.at(index)
        });
        let evaluation = self.engine.evaluate(Scales { rows: &gamma.value, columns: &lambda.value })?;
        let lags = self.lags(&lambda);
        let mut point =
            Point { coefficients, gamma, lambda, log_lik: 0.0, residuals: Vec::new(), evaluation, lags };
        point.residuals = point.filtered(y);
        for k in 0..self.covariates.basis.ncols() {
            let direction = self.covariates.basis.col_as_slice(k);
            let along = dot(direction, &point.residuals);
            add_scaled(&mut point.residuals, -along, direction);
        }
        point.log_lik = point.evaluation.log_det + residual_log_lik(&point.residuals);
        point.log_lik.is_finite().then_some(point)
    }

    fn lags(&self, lambda: &Curve) -> Vec<Vec<Lanes>> {
        let (y, columns) = (&self.problem.response, self.dimension() - self.inward + 1);
        let (moved, mut block) = (times(&lambda.slope, y), vec![Lanes::default(); y.len()]);
        let lag_block = |first: usize| {
            for (lane, column) in (first..columns).take(LANES).enumerate() {
                let (a, b) = match column.checked_sub(1) {
                    None => (&lambda.value, y.as_slice()),
                    Some(l) => (&moved, self.column(self.inward + l)),
                };
                block.iter_mut().zip(a).zip(b).for_each(|((lanes, a), b)| lanes.0[lane] = a * b);
            }
            self.engine.rows(self.engine.weights()).multiply(&block)
        };
        (0..columns).step_by(LANES).map(lag_block).collect()
    }

    fn curve<'p>(&self, point: &'p Point, k: usize) -> &'p Curve {
        if k < self.inward { &point.gamma } else { &point.lambda }
    }

    pub fn directions(&self, point: &Point) -> Directions {
        let growth = |curve: &Curve| {
            curve.slope.iter().zip(&curve.value).map(|(slope, value)| slope / value).collect()
        };
        let growth: [Vec<f64>; 2] = [growth(&point.gamma), growth(&point.lambda)];
        Directions::new(point.residuals.len(), self.inward, self.dimension(), |node, k| {
            growth[usize::from(k >= self.inward)][node] * self.attributes[(node, k)]
        })
    }

    pub fn derivatives(&self, point: &Point) -> Derivatives {
        let (n, d, inward) = (point.residuals.len(), self.dimension(), self.inward);
        let (gamma, lambda, precision) = (&point.gamma, &point.lambda, 1.0 / point.variance());
        let pull: Vec<f64> = point.residuals.iter().map(|e| e * precision).collect();

        // The derivatives of B y.
        let mut moves = Mat::zeros(n, d);
        let lag: Vec<f64> = point.lag(0).collect();
        let inward_move = times(&gamma.slope, &lag);
        for k in 0..d {
            match k.checked_sub(inward) {
                None => fill(moves.col_as_slice_mut(k), &inward_move, self.column(k).iter().copied()),
                Some(l) => fill(moves.col_as_slice_mut(k), &gamma.value, point.lag(l + 1)),
            }
        }
        let explained = self.covariates.basis.transpose() * &moves;
        let gauss_newton = (moves.transpose() * &moves - explained.transpose() * &explained) * precision;
        let fit_gradient: Vec<f64> = (0..d).map(|k| dot(moves.col_as_slice(k), &pull)).collect();

        let [by_gamma, by_lambda] = self.node_gradients(point, &pull, &lag);
        let slopes = [times(&gamma.slope, &by_gamma), times(&lambda.slope, &by_lambda)];
        let gradient = (0..d).map(|k| dot(&slopes[usize::from(k >= inward)], self.column(k))).collect();

        let bends = self.bends(point, &pull, [&by_gamma, &by_lambda], moves);
        let mutual = self.mutual_curvature(point);
        let curvature = Mat::from_fn(d, d, |k, l| {
            let from_variance = 2.0 / n as f64 * fit_gradient[k] * fit_gradient[l];
            gauss_newton[(k, l)] - from_variance - bends[(k.min(l), k.max(l))]
                + mutual[k * d + l]
                + mutual[l * d + k]
        });
        Derivatives { gradient, curvature, gauss_newton }
    }

    /// The derivatives of the log-likelihood by each node's gamma and lambda.
    fn node_gradients(&self, point: &Point, pull: &[f64], lag: &[f64]) -> [Vec<f64>; 2] {
        let (gamma, lambda, loops) = (&point.gamma.value, &point.lambda.value, &point.evaluation.loops);
        let mut by_lambda = self.engine.rows(self.engine.weights()).scatter(&times(gamma, pull));
        let (mut by_gamma, y) = (times(pull, lag), &self.problem.response);
        by_gamma.iter_mut().zip(loops).zip(gamma).for_each(|((sum, loops), gamma)| *sum -= loops / gamma);
        for (((sum, y), loops), lambda) in by_lambda.iter_mut().zip(y).zip(loops).zip(lambda) {
            *sum = *sum * y - loops / lambda;
        }
        [by_gamma, by_lambda]
    }

    /// The upper triangle of the Hessian's terms in the second derivatives of B. `work` arrives
    /// holding the derivatives of B y.
    fn bends(&self, point: &Point, pull: &[f64], gradients: [&[f64]; 2], mut work: Mat<f64>) -> Mat<f64> {
        let (d, inward, gamma, lambda) = (self.dimension(), self.inward, &point.gamma, &point.lambda);
        let mut bends = Mat::zeros(d, d);
        if inward > 0 {
            let weight = times(&gamma.bend, gradients[0]);
            (0..inward).for_each(|k| fill(work.col_as_slice_mut(k), &weight, self.column(k).iter().copied()));
            let growth: Vec<f64> =
                gamma.slope.iter().zip(&gamma.value).map(|(slope, value)| slope / value).collect();
            let loops = point.evaluation.loops.iter().zip(&lambda.slope).zip(&lambda.value);
            let loops: Vec<f64> = loops.map(|((loops, slope), value)| loops * slope / value).collect();
            for l in inward..d {
                let factors = growth.iter().zip(pull).zip(loops.iter().zip(self.column(l)));
                for (entry, ((growth, pull), (loops, v))) in work.col_as_slice_mut(l).iter_mut().zip(factors)
                {
                    *entry = growth * (pull * *entry - loops * v);
                }
            }
            bends.subrows_mut(0, inward).copy_from(self.attributes.subcols(0, inward).transpose() * &work);
        }
        let (weight, outward) = (times(&lambda.bend, gradients[1]), d - inward);
        (inward..d).for_each(|l| fill(work.col_as_slice_mut(l), &weight, self.column(l).iter().copied()));
        let corner = self.attributes.subcols(inward, outward).transpose() * work.subcols(inward, outward);
        bends.submatrix_mut(inward, inward, outward, outward).copy_from(corner);
        bends
    }

    /// Half the curvature that mutual ties give the log-determinant, by rows, scaled up to stand in
    /// for all closed walks. It only steers the search, so it need not be exact.
    fn mutual_curvature(&self, point: &Point) -> Vec<f64> {
        let (d, Scales { rows, columns }) = (self.dimension(), point.scales());
        let growth = |node: usize, k: usize| {
            let curve = self.curve(point, k);
            curve.slope[node] / curve.value[node] * self.attributes[(node, k)]
        };
        let (mut half, mut total, mut theirs) = (vec![0.0; d * d], 0.0, vec![0.0; d]);
        for &(i, j, weight) in &self.problem.weights.mutual {
            let term = weight * rows[i] * columns[i] * rows[j] * columns[j];
            total += 2.0 * term;
            theirs.iter_mut().enumerate().for_each(|(l, slope)| *slope = growth(j, l));
            (0..d).for_each(|k| add_scaled(&mut half[k * d..][..d], term * growth(i, k), &theirs));
        }
        let scale = if total > 0.0 {
            (point.evaluation.loops.iter().sum::<f64>() / total).clamp(1.0, 5.0)
        } else {
            1.0
        };
        half.iter().map(|entry| entry * scale).collect()
    }
}
