//! The network of numeric predictors, whose scores come from one regression.

use faer::Mat;

use super::bootstrap::{self, EstimatedCovariance, Moments};
use crate::error::{Error, Result};
use crate::models::predictor_groups::network::{Link, Network, Score};
use crate::models::predictor_groups::predictors::Predictors;
use crate::models::predictor_groups::settings::{Covariance, Settings};
use crate::numeric::dense::{gram, product};
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::{GRAM_TOLERANCE, LeastSquares};
use crate::numeric::random::Stream;

/// The regression of the last variable on some of the others.
pub struct Regression {
    /// The variables that do not repeat earlier ones. The other fields are of these alone.
    pub kept: Vec<usize>,
    pub coefficients: Vec<f64>,
    /// (X'X)^-1.
    pub inverse: Mat<f64>,
    pub residual_squares: f64,
}

impl Regression {
    /// From centred sums of products.
    pub fn from_gram(gram: &Mat<f64>) -> Self {
        let response = gram.ncols() - 1;
        let (factor, kept) = LeastSquares::from_gram_skipping(gram.submatrix(0, 0, response, response));

        let cross: Vec<f64> = kept.iter().map(|&j| gram[(j, response)]).collect();
        let coefficients = factor.solve(&cross);
        let residual_squares = (gram[(response, response)] - dot(&coefficients, &cross)).max(0.0);

        Self { kept, coefficients, inverse: factor.inverse(), residual_squares }
    }

    pub fn scores(&self, score: Score) -> Vec<f64> {
        let of_predictor =
            |j: usize| score.of(self.coefficients[j], self.inverse[(j, j)], self.residual_squares);
        (0..self.coefficients.len()).map(of_predictor).collect()
    }

    /// `z` has the centred predictors and then the response.
    fn residuals(&self, z: &Mat<f64>) -> Vec<f64> {
        let mut residuals = z.col_as_slice(self.coefficients.len()).to_vec();
        for (j, coefficient) in self.coefficients.iter().enumerate() {
            add_scaled(&mut residuals, -coefficient, z.col_as_slice(j));
        }
        residuals
    }

    /// What each row adds to the error of each score, to first order, in O(n q^2).
    ///
    /// With e the response's residual and u_j that of predictor j on all else, the response too,
    /// both of length 1, a row adds `e u_j + r_j (e^2 + u_j^2) / 2` to the partial correlation r_j.
    fn influence(&self, z: &Mat<f64>, score: Score) -> Mat<f64> {
        let residuals = self.residuals(z);
        let e_length = self.residual_squares.sqrt();

        // X (X'X)^-1, which becomes the influence in place.
        let mut influence = product(1.0, z.subcols(0, self.coefficients.len()), self.inverse.as_ref());
        for (j, &coefficient) in self.coefficients.iter().enumerate() {
            let slope = coefficient / self.residual_squares;
            let u_length = (self.inverse[(j, j)] + slope * coefficient).sqrt();
            let correlation = coefficient / (e_length * u_length);

            for (value, &residual) in influence.col_as_slice_mut(j).iter_mut().zip(&residuals) {
                let e = residual / e_length;
                let u = (*value - slope * residual) / u_length;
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

    /// The degrees' covariance by the delta method, from each row's influence.
    fn plug_in_covariance(&self, z: &Mat<f64>, score: Score, gradients: &Mat<f64>) -> Mat<f64> {
        let on_degrees = product(1.0, self.influence(z, score).as_ref(), gradients.as_ref());
        gram(1.0, &on_degrees)
    }

    /// The same from the coefficients' classical covariance, sigma^2 (X'X)^-1.
    fn homoscedastic_covariance(&self, rows: usize, gradients: &Mat<f64>) -> Mat<f64> {
        let sigma2 = self.residual_squares / (rows - self.coefficients.len() - 1) as f64;
        let half = product(sigma2, self.inverse.as_ref(), gradients.as_ref());
        product(1.0, gradients.transpose(), half.as_ref())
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
    let regression = Regression::from_gram(&sums);

    let members: Vec<usize> = regression.kept.iter().map(|&k| candidates[k]).collect();
    if members.len() < candidates.len() {
        z = predictors.centred(&predictors.columns_of(&members), rows);
    }

    let total_squares = sums[(candidates.len(), candidates.len())];
    if regression.residual_squares <= GRAM_TOLERANCE * total_squares {
        return Err(Error::unfit("the predictors fit the response exactly, so no test can compare them")
            .hint("leave out the predictors from which the response was computed"));
    }

    let scores = regression.scores(settings.score);
    if link == Link::F1 && scores.iter().any(|score| score.abs() >= 1.0) {
        return Err(Error::unfit("`weight: f1` needs every coefficient between -1 and 1")
            .hint("use `weight: f2`, or scale the response and the predictors")
            .about("weight"));
    }

    let covariance: EstimatedCovariance = match settings.covariance {
        Covariance::Bootstrap => {
            let degrees = |moments| link.degrees(&resampled_scores(moments, members.len(), settings.score));
            bootstrap::summarise(bootstrap::resample(&z, settings.resamples, members.len(), rng, degrees)?)?
        }
        Covariance::Plugin => {
            regression.plug_in_covariance(&z, settings.score, &link.gradients(&scores)).into()
        }
        Covariance::Homoscedastic => {
            regression.homoscedastic_covariance(rows.len(), &link.gradients(&scores)).into()
        }
    };
    Ok(Network {
        members,
        rows: rows.len(),
        partial_correlations: Some(regression.scores(Score::PartialCorrelation)),
        weights: link.weights(&scores),
        covariance: covariance.matrix,
        lost_resamples: covariance.lost_resamples,
    })
}

/// A row for each resample, and a column for each of the `count` predictors.
fn resampled_scores(mut moments: Moments, count: usize, score: Score) -> Mat<f64> {
    moments.sweep_first(count);
    let residual_squares = moments.entry(count, count);

    let mut scores = Mat::zeros(moments.resamples(), count);
    for j in 0..count {
        let coefficients = moments.entry(j, count);
        let negated_inverses = moments.entry(j, j);

        let parts = coefficients.iter().zip(negated_inverses).zip(residual_squares);
        for (value, ((&coefficient, &negated), &squares)) in scores.col_as_slice_mut(j).iter_mut().zip(parts)
        {
            *value = score.of(coefficient, -negated, squares);
        }
    }
    scores
}
