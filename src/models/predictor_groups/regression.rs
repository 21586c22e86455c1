//! The network of numeric predictors, whose scores come from one regression.

use faer::Mat;

use super::bootstrap::{self, Moments};
use super::network::{Link, Network, Score};
use super::predictors::Predictors;
use super::settings::{Covariance, Settings};
use crate::error::{Error, Result};
use crate::numeric::dense::{gram, product};
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::{GRAM_TOLERANCE, LeastSquares};
use crate::numeric::random::Stream;

/// The regression of the last variable on some of the others.
pub struct Regression {
    pub coefficients: Vec<f64>,
    /// (X'X)^-1.
    pub inverse: Mat<f64>,
    /// The residual sum of squares.
    pub residual: f64,
}

impl Regression {
    /// From centred sums of products, leaving out each predictor that repeats earlier ones.
    /// Also returns the predictors kept.
    pub fn from_gram(gram: &Mat<f64>) -> (Self, Vec<usize>) {
        let response = gram.ncols() - 1;
        let (factor, kept) = LeastSquares::from_gram_skipping(gram.submatrix(0, 0, response, response));
        let cross: Vec<f64> = kept.iter().map(|&j| gram[(j, response)]).collect();
        let coefficients = factor.solve(&cross);
        let residual = (gram[(response, response)] - dot(&coefficients, &cross)).max(0.0);
        (Self { coefficients, inverse: factor.inverse(), residual }, kept)
    }

    pub fn scores(&self, score: Score) -> Vec<f64> {
        let one =
            |(j, &coefficient): (usize, &f64)| score.of(coefficient, self.inverse[(j, j)], self.residual);
        self.coefficients.iter().enumerate().map(one).collect()
    }

    /// What each row adds to the error of each score, to first order, in O(n q^2).
    ///
    /// With e the response's residual and u_j that of predictor j on all else, the response too,
    /// both of length 1, a row adds `e u_j + r_j (e^2 + u_j^2) / 2` to the partial correlation r_j.
    fn influence(&self, z: &Mat<f64>, score: Score) -> Mat<f64> {
        let count = self.coefficients.len();
        let mut residuals = z.col_as_slice(count).to_vec();
        for (j, coefficient) in self.coefficients.iter().enumerate() {
            add_scaled(&mut residuals, -coefficient, z.col_as_slice(j));
        }
        let mut influence = product(1.0, z.subcols(0, count), self.inverse.as_ref());
        for (j, &coefficient) in self.coefficients.iter().enumerate() {
            let slope = coefficient / self.residual;
            let lengths = (self.residual.sqrt(), (self.inverse[(j, j)] + slope * coefficient).sqrt());
            let correlation = coefficient / (lengths.0 * lengths.1);
            for (value, &residual) in influence.col_as_slice_mut(j).iter_mut().zip(&residuals) {
                let (e, u) = (residual / lengths.0, (*value - slope * residual) / lengths.1);
                let on_correlation = e * u + 0.5 * correlation * (e * e + u * u);
                *value = match score {
                    Score::ShiftedCorrelation => 0.5 * on_correlation,
                    Score::PartialCorrelation => on_correlation,
                    Score::Coefficient => *value * residual,
                };
            }
        }
        influence
    }
}

/// The network of `candidates` on `rows`, without those that are constant or collinear there.
pub fn network(
    settings: &Settings,
    link: Link,
    predictors: &Predictors,
    candidates: &[usize],
    rows: &[usize],
    rng: &mut Stream,
) -> Result<Network> {
    let mut z = predictors.centred(&predictors.columns_of(candidates), rows);
    let sums = gram(1.0, &z);
    let (regression, kept) = Regression::from_gram(&sums);
    let members: Vec<usize> = kept.iter().map(|&k| candidates[k]).collect();
    if members.len() < candidates.len() {
        z = predictors.centred(&predictors.columns_of(&members), rows);
    }
    if regression.residual <= GRAM_TOLERANCE * sums[(candidates.len(), candidates.len())] {
        return Err(Error::unfit("the predictors fit the response exactly, so no test can compare them")
            .hint("leave out the predictors from which the response was computed"));
    }
    let scores = regression.scores(settings.score);
    if link == Link::F1 && scores.iter().any(|score| score.abs() >= 1.0) {
        return Err(Error::unfit("`weight: f1` needs every coefficient between -1 and 1")
            .hint("use `weight: f2`, or scale the response and the predictors")
            .about("weight"));
    }
    let (covariance, lost_resamples) = match settings.covariance {
        Covariance::Bootstrap => {
            let degrees = |moments| link.degrees(&resampled_scores(moments, members.len(), settings.score));
            bootstrap::summarise(bootstrap::resample(&z, settings.resamples, members.len(), rng, degrees)?)?
        }
        Covariance::Plugin => {
            let influence = regression.influence(&z, settings.score);
            (gram(1.0, &product(1.0, influence.as_ref(), link.gradients(&scores).as_ref())), 0)
        }
        Covariance::Homoscedastic => {
            let (gradients, degrees) = (link.gradients(&scores), rows.len() - members.len() - 1);
            let half = product(
                regression.residual / degrees as f64,
                regression.inverse.as_ref(),
                gradients.as_ref(),
            );
            (product(1.0, gradients.transpose(), half.as_ref()), 0)
        }
    };
    Ok(Network { members, weights: link.weights(&scores), covariance, lost_resamples })
}

fn resampled_scores(mut moments: Moments, count: usize, score: Score) -> Mat<f64> {
    (0..count).for_each(|variable| moments.sweep(variable));
    let mut scores = Mat::zeros(moments.resamples(), count);
    for j in 0..count {
        let parts = moments.entry(j, count).iter().zip(moments.entry(j, j)).zip(moments.entry(count, count));
        for (value, ((&coefficient, &swept), &residual)) in scores.col_as_slice_mut(j).iter_mut().zip(parts) {
            *value = score.of(coefficient, -swept, residual);
        }
    }
    scores
}
