//! The network of factors, joined by their interactions' shares of the total sum of squares.
//!
//! The sum of squares of an interaction is what the cell means explain beyond the two main effects.
//! In a balanced design that is the paper's formula. In any other, that formula would also count
//! main effects that the two factors share.

use faer::Mat;

use super::bootstrap::{draw_counts, summarise};
use crate::error::{Error, Result};
use crate::models::predictor_groups::network::{Network, degrees};
use crate::models::predictor_groups::predictors::{Levels, Predictors};
use crate::models::predictor_groups::settings::{Covariance, Settings};
use crate::numeric::dense::{centre, gram};
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::random::Stream;

/// A row of a sample or resample.
struct Observation {
    row: usize,
    count: f64,
    response: f64,
}

/// The least-squares fits of a response by two factors, with and without their interaction.
struct TwoWay<'a> {
    /// The factor of more levels comes first: its effects are absorbed, and the other's solved for.
    factors: [&'a Levels; 2],
    /// For each cell, its rows' number and mean, and its fitted value without the interaction.
    counts: Vec<f64>,
    means: Vec<f64>,
    additive: Vec<f64>,
}

/// The cells at one level of the absorbed factor.
struct AbsorbedLevel<'a> {
    counts: &'a [f64],
    means: &'a [f64],
    /// Its number of rows, or 1 if it has none.
    total: f64,
}

impl<'a> TwoWay<'a> {
    fn fit(a: &'a Levels, b: &'a Levels, sample: &[Observation]) -> Self {
        let zeros = vec![0.0; a.count * b.count];
        let factors = if a.count >= b.count { [a, b] } else { [b, a] };
        let mut fit = Self { factors, counts: zeros.clone(), means: zeros, additive: Vec::new() };

        for observation in sample {
            let cell = fit.cell(observation.row);
            fit.counts[cell] += observation.count;
            fit.means[cell] += observation.count * observation.response;
        }
        for (sum, count) in fit.means.iter_mut().zip(&fit.counts) {
            *sum /= count.max(1.0);
        }

        fit.additive = fit.additive_values();
        fit
    }

    fn cell(&self, row: usize) -> usize {
        let [absorbed, solved] = self.factors;
        absorbed.codes[row] * solved.count + solved.codes[row]
    }

    fn absorbed_levels(&self) -> impl Iterator<Item = AbsorbedLevel<'_>> {
        let width = self.factors[1].count;
        let cells = self.counts.chunks_exact(width).zip(self.means.chunks_exact(width));
        cells.map(|(counts, means)| AbsorbedLevel {
            counts,
            means,
            total: counts.iter().sum::<f64>().max(1.0),
        })
    }

    /// The main effects of the factor that is not absorbed, from its normal equations.
    fn solved_effects(&self) -> Vec<f64> {
        let width = self.factors[1].count;
        let mut normal = Mat::zeros(width, width);
        let mut target = vec![0.0; width];

        for AbsorbedLevel { counts, means, total } in self.absorbed_levels() {
            let level_mean = dot(counts, means) / total;
            for (k, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0.0) {
                target[k] += count * (means[k] - level_mean);
                add_scaled(normal.col_as_slice_mut(k), -count / total, counts);
                normal[(k, k)] += count;
            }
        }

        // The last level is the baseline. Empty and confounded levels have no effect of their own.
        let (factor, kept) = LeastSquares::from_gram_skipping(normal.submatrix(0, 0, width - 1, width - 1));
        let solution = factor.solve(&Vec::from_iter(kept.iter().map(|&k| target[k])));

        let mut effects = vec![0.0; width];
        for (k, effect) in kept.into_iter().zip(solution) {
            effects[k] = effect;
        }
        effects
    }

    fn additive_values(&self) -> Vec<f64> {
        let effects = self.solved_effects();

        let mut fitted = Vec::with_capacity(self.counts.len());
        for AbsorbedLevel { counts, means, total } in self.absorbed_levels() {
            let level = (dot(counts, means) - dot(counts, &effects)) / total;
            fitted.extend(effects.iter().map(|effect| level + effect));
        }
        fitted
    }

    fn interaction_squares(&self) -> f64 {
        let cells = self.counts.iter().zip(&self.means).zip(&self.additive);
        cells.map(|((count, mean), additive)| count * (mean - additive).powi(2)).sum()
    }

    /// By how much the interaction lowers this row's squared residual.
    fn gain(&self, observation: &Observation) -> f64 {
        let cell = self.cell(observation.row);
        (observation.response - self.additive[cell]).powi(2)
            - (observation.response - self.means[cell]).powi(2)
    }
}

fn total_squares(sample: &[Observation]) -> f64 {
    let rows: f64 = sample.iter().map(|row| row.count).sum();
    let total: f64 = sample.iter().map(|row| row.count * row.response).sum();
    let mean = total / rows;
    sample.iter().map(|row| row.count * (row.response - mean).powi(2)).sum()
}

/// The rows that were drawn, given how often each was.
fn observations(response: &[f64], counts: &[u8]) -> Vec<Observation> {
    let drawn = (0..response.len()).filter(|&row| counts[row] > 0);
    drawn.map(|row| Observation { row, count: counts[row].into(), response: response[row] }).collect()
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|i| (0..i).map(move |j| (i, j)))
}

fn weights(factors: &[Levels], sample: &[Observation]) -> Mat<f64> {
    let total = total_squares(sample);

    let mut weights = Mat::zeros(factors.len(), factors.len());
    for (i, j) in pairs(factors.len()) {
        weights[(i, j)] = TwoWay::fit(&factors[i], &factors[j], sample).interaction_squares() / total;
        weights[(j, i)] = weights[(i, j)];
    }
    weights
}

/// What each row adds to the error of each degree. A minimised sum of squares moves, to first
/// order, by the row's own squared residual.
fn influence(factors: &[Levels], sample: &[Observation]) -> Mat<f64> {
    let total = total_squares(sample);

    let mut influence = Mat::zeros(sample.len(), factors.len());
    for (i, j) in pairs(factors.len()) {
        let fit = TwoWay::fit(&factors[i], &factors[j], sample);
        let weight = fit.interaction_squares() / total;

        let on_weight: Vec<f64> =
            sample.iter().map(|row| fit.gain(row) - weight * row.response.powi(2)).collect();
        add_scaled(influence.col_as_slice_mut(i), total.recip(), &on_weight);
        add_scaled(influence.col_as_slice_mut(j), total.recip(), &on_weight);
    }
    influence
}

pub fn network(
    settings: &Settings,
    predictors: &Predictors,
    members: &[usize],
    rows: &[usize],
    rng: &mut Stream,
) -> Result<Network> {
    let factors: Vec<Levels> = members.iter().map(|&member| predictors.levels(member, rows)).collect();
    let mut response: Vec<f64> = rows.iter().map(|&row| predictors.response[row]).collect();
    centre(&mut response);
    if response.iter().all(|&value| value == 0.0) {
        return Err(Error::unfit("the response is constant in the rows that are used for grouping"));
    }

    let mut counts = vec![1; rows.len()];
    let sample = observations(&response, &counts);

    let covariance = if settings.covariance == Covariance::Bootstrap {
        let resample = |_| {
            draw_counts(rng, &mut counts);
            degrees(&weights(&factors, &observations(&response, &counts)))
        };
        let draws: Vec<Vec<f64>> = (0..settings.resamples).map(resample).collect();
        summarise(Mat::from_fn(draws.len(), members.len(), |b, j| draws[b][j]))?
    } else {
        gram(1.0, &influence(&factors, &sample)).into()
    };
    Ok(Network {
        members: members.to_vec(),
        rows: rows.len(),
        partial_correlations: None,
        weights: weights(&factors, &sample),
        covariance: covariance.matrix,
        lost_resamples: covariance.lost_resamples,
    })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::numeric::least_squares::LeastSquares;
    use crate::numeric::random::normals;
    use crate::testing::{assert_close, stream};

    fn sample(response: &[f64]) -> Vec<Observation> {
        observations(response, &vec![1; response.len()])
    }

    /// Three associated factors of 2, 3 and 4 levels, and a centred response with one interaction.
    fn unbalanced(rows: usize) -> (Vec<Levels>, Vec<f64>) {
        let rng = &mut stream(1);
        let common: Vec<usize> = (0..rows).map(|_| rng.random_range(0..12)).collect();
        let factors = Vec::from_iter((2..5).map(|count| {
            let code = |&c: &usize| if rng.random_bool(0.3) { c % count } else { rng.random_range(0..count) };
            Levels { count, codes: common.iter().map(code).collect() }
        }));
        let mut y = normals(rng, rows);
        (0..rows).for_each(|row| y[row] += (factors[0].codes[row] * factors[1].codes[row]) as f64);
        centre(&mut y);
        (factors, y)
    }

    #[test]
    fn a_balanced_design_gives_the_textbook_sum_of_squares() {
        let a = Levels { count: 2, codes: vec![0, 0, 0, 0, 1, 1, 1, 1] };
        let b = Levels { count: 2, codes: vec![0, 0, 1, 1, 0, 0, 1, 1] };
        // Cell means 2, 4, 6 and 16 leave interaction effects of 2 in size.
        let rows = sample(&[1.0, 3.0, 3.0, 5.0, 5.0, 7.0, 15.0, 17.0]);
        assert_close(TwoWay::fit(&a, &b, &rows).interaction_squares(), 32.0, 1e-10);
        assert_close(TwoWay::fit(&a, &a, &rows).interaction_squares(), 0.0, 1e-10);
    }

    #[test]
    fn an_unbalanced_design_gives_the_gap_between_two_regressions() {
        let (factors, y) = unbalanced(200);
        let a = &factors[0].codes;
        let b = &factors[1].codes;
        let residual = |x: Mat<f64>| {
            let residuals = LeastSquares::from_design(x.as_ref()).unwrap().regress(&x, &y).residuals;
            dot(&residuals, &residuals)
        };
        let additive =
            residual(Mat::from_fn(200, 4, |i, j| f64::from(if j == 3 { a[i] == 1 } else { b[i] == j })));
        let cells = residual(Mat::from_fn(200, 6, |i, j| f64::from(3 * a[i] + b[i] == j)));
        assert_close(weights(&factors, &sample(&y))[(0, 1)], (additive - cells) / dot(&y, &y), 1e-10);
    }

    #[test]
    fn influence_is_the_derivative_in_the_weight_of_a_row() {
        let (factors, y) = unbalanced(200);
        let mut rows = sample(&y);
        let before = degrees(&weights(&factors, &rows));
        let influence = influence(&factors, &rows);

        rows[7].count += 1e-5;
        for (j, after) in degrees(&weights(&factors, &rows)).into_iter().enumerate() {
            assert_close((after - before[j]) / 1e-5, influence[(7, j)], 1e-7);
        }
    }
}
