//! The bootstrap of second moments, many resamples at a time.
//!
//! A resample is a count for each row, so a batch's moments are one matrix product. Each moment
//! then lies in a slice across the batch, and the regressions of the whole batch vectorise.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use rand::Rng;

use crate::error::{Error, Result};
use crate::numeric::dense::covariance;
use crate::numeric::least_squares::GRAM_TOLERANCE;
use crate::numeric::random::Stream;
use crate::numeric::simd::vectorised;
use crate::system::limits::require_memory;

/// Sizes at which a batch's moments and a block's products stay in the cache.
const BATCH: usize = 64;
const BLOCK: usize = 256;

/// Counts how often each row is drawn in one resample.
pub fn draw_counts(rng: &mut Stream, counts: &mut [u8]) {
    counts.fill(0);
    let rows = counts.len();

    // One word gives several base-`rows` digits. Its 22 spare bits keep the bias below 2^-22.
    let bits_per_digit = rows.max(2).next_power_of_two().ilog2() as usize;
    let per_word = (42 / bits_per_digit).max(1);

    for drawn in (0..rows).step_by(per_word) {
        let mut word = rng.next_u64();
        for _ in 0..per_word.min(rows - drawn) {
            let wide = u128::from(word) * rows as u128;
            word = wide as u64;
            counts[(wide >> 64) as usize] += 1;
        }
    }
}

/// The centred sums of products of some variables, in each resample of a batch.
pub struct Moments {
    /// A row per resample, and a column per pair of variables, the constant being variable 0.
    sums: Mat<f64>,
    /// Below these, what is left of a variable's sum of squares is rounding error.
    floors: Mat<f64>,
}

/// The position of a pair of variables in a packed lower triangle.
fn pair(i: usize, j: usize) -> usize {
    let row = i.max(j);
    row * (row + 1) / 2 + i.min(j)
}

impl Moments {
    fn new(sums: Mat<f64>, variables: usize) -> Self {
        let floors = Mat::from_fn(sums.nrows(), variables + 1, |b, k| GRAM_TOLERANCE * sums[(b, pair(k, k))]);
        let mut moments = Self { sums, floors };
        moments.pivot(0);
        moments
    }

    pub fn resamples(&self) -> usize {
        self.sums.nrows()
    }

    pub fn entry(&self, i: usize, j: usize) -> &[f64] {
        self.sums.col_as_slice(pair(i + 1, j + 1))
    }

    /// Applies the sweep operator (Goodnight, 1979) to the first `variables`. Entries among those
    /// become minus their inverse, those of a swept with an unswept one coefficients, and the rest
    /// residual sums. A resample in which a variable adds nothing becomes NaN.
    pub fn sweep_first(&mut self, variables: usize) {
        for variable in 0..variables {
            vectorised(
                #[inline(always)]
                || self.pivot(variable + 1),
            );
        }
    }

    /// Nothing reads the entries of the constant once it has centred the rest, so they are left.
    #[inline(always)]
    fn pivot(&mut self, k: usize) {
        let (lanes, size) = self.floors.shape();

        let pivots = self.sums.col_as_slice(pair(k, k)).iter().zip(self.floors.col_as_slice(k));
        let invert = |(&pivot, &floor): (&f64, &f64)| if pivot > floor { pivot.recip() } else { f64::NAN };
        let inverses: Vec<f64> = pivots.map(invert).collect();

        let mut pivot_row = Vec::with_capacity(size * lanes);
        for i in 0..size {
            pivot_row.extend_from_slice(self.sums.col_as_slice(pair(i, k)));
        }

        let mut ratios = vec![0.0; lanes];
        for i in (1..size).filter(|&i| i != k) {
            for ((ratio, value), inverse) in ratios.iter_mut().zip(&pivot_row[i * lanes..]).zip(&inverses) {
                *ratio = value * inverse;
            }
            for j in (1..=i).filter(|&j| j != k) {
                let sums = self.sums.col_as_slice_mut(pair(i, j));
                for ((sum, ratio), value) in sums.iter_mut().zip(&ratios).zip(&pivot_row[j * lanes..]) {
                    *sum -= ratio * value;
                }
            }
            self.sums.col_as_slice_mut(pair(i, k)).copy_from_slice(&ratios);
        }

        for (sum, inverse) in self.sums.col_as_slice_mut(pair(k, k)).iter_mut().zip(&inverses) {
            *sum = -inverse;
        }
    }
}

/// The products of every pair of columns, the constant among them, in the block that starts at `start`.
fn pair_products(z: &Mat<f64>, start: usize) -> Mat<f64> {
    let rows = BLOCK.min(z.nrows() - start);
    let variables = z.ncols();
    let ones = vec![1.0; rows];
    let column = |k: usize| if k == 0 { ones.as_slice() } else { &z.col_as_slice(k - 1)[start..] };

    let mut products = Mat::zeros(rows, pair(variables + 1, 0));
    for i in 0..=variables {
        for j in 0..=i {
            let factors = column(i).iter().zip(column(j));
            for (product, (a, b)) in products.col_as_slice_mut(pair(i, j)).iter_mut().zip(factors) {
                *product = a * b;
            }
        }
    }
    products
}

/// Draws batches of resamples of the rows of `z`.
struct Resampler<'a> {
    z: &'a Mat<f64>,
    /// Most samples are a single block, whose products then serve every batch.
    first_block: Mat<f64>,
    /// How often each row is drawn, one resample after another.
    counts: Vec<u8>,
    /// The counts of one block, with a column for each resample.
    weights: Mat<f64>,
}

impl<'a> Resampler<'a> {
    fn new(z: &'a Mat<f64>) -> Self {
        Self {
            z,
            first_block: pair_products(z, 0),
            counts: vec![0; BATCH * z.nrows()],
            weights: Mat::zeros(BLOCK.min(z.nrows()), BATCH),
        }
    }

    fn draw_batch(&mut self, lanes: usize, rng: &mut Stream) -> Moments {
        let (rows, variables) = self.z.shape();
        for counts in self.counts.chunks_exact_mut(rows).take(lanes) {
            draw_counts(rng, counts);
        }

        let mut sums = Mat::zeros(lanes, self.first_block.ncols());
        for start in (0..rows).step_by(BLOCK) {
            for (lane, counts) in self.counts.chunks_exact(rows).take(lanes).enumerate() {
                for (weight, &count) in self.weights.col_as_slice_mut(lane).iter_mut().zip(&counts[start..]) {
                    *weight = f64::from(count);
                }
            }

            let later_block = (start > 0).then(|| pair_products(self.z, start));
            let products = later_block.as_ref().unwrap_or(&self.first_block);
            let weights = self.weights.as_ref().submatrix(0, 0, products.nrows(), lanes);
            matmul(sums.as_mut(), Accum::Add, weights.transpose(), products.as_ref(), 1.0, Par::Seq);
        }
        Moments::new(sums, variables)
    }
}

/// Resamples the rows of `z`. For each batch, `statistics` gives a row of `width` values per resample.
pub fn resample(
    z: &Mat<f64>,
    resamples: usize,
    width: usize,
    rng: &mut Stream,
    statistics: impl Fn(Moments) -> Mat<f64>,
) -> Result<Mat<f64>> {
    let pairs = pair(z.ncols() + 1, 0);
    let cells = pairs as f64 * (2 * BLOCK + BATCH) as f64 + 2.0 * resamples as f64 * width as f64;
    require_memory(8.0 * cells + (BATCH * z.nrows()) as f64, "the bootstrap")?;

    let mut resampler = Resampler::new(z);
    let mut draws = Mat::zeros(resamples, width);
    for done in (0..resamples).step_by(BATCH) {
        let lanes = BATCH.min(resamples - done);
        let moments = resampler.draw_batch(lanes, rng);
        draws.subrows_mut(done, lanes).copy_from(statistics(moments));
    }
    Ok(draws)
}

pub struct EstimatedCovariance {
    pub matrix: Mat<f64>,
    /// Resamples in which a statistic was undefined.
    pub lost_resamples: usize,
}

/// A covariance from a formula has no resamples to lose.
impl From<Mat<f64>> for EstimatedCovariance {
    fn from(matrix: Mat<f64>) -> Self {
        Self { matrix, lost_resamples: 0 }
    }
}

/// The covariance over the resamples whose statistics are all defined.
pub fn summarise(draws: Mat<f64>) -> Result<EstimatedCovariance> {
    let (resamples, width) = draws.shape();
    let mut is_defined = vec![true; resamples];
    for j in 0..width {
        for (is_defined, value) in is_defined.iter_mut().zip(draws.col_as_slice(j)) {
            *is_defined &= value.is_finite();
        }
    }

    let kept: Vec<usize> = (0..resamples).filter(|&resample| is_defined[resample]).collect();
    let lost = resamples - kept.len();
    if lost > kept.len() {
        let cause = format!(
            "the estimates are undefined in {lost} of {resamples} resamples, as happens with few rows or a \
             rare category"
        );
        return Err(Error::unfit(cause).hint("use fewer predictors, or `covariance: plugin`"));
    }

    let defined = if lost == 0 { draws } else { Mat::from_fn(kept.len(), width, |b, j| draws[(kept[b], j)]) };
    Ok(EstimatedCovariance { matrix: covariance(defined), lost_resamples: lost })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::least_squares::LeastSquares;
    use crate::numeric::random::normals;
    use crate::testing::{assert_close, stream};

    #[test]
    fn rows_are_drawn_evenly_and_with_replacement() {
        let rng = &mut stream(1);
        let mut counts = [0; 13];
        let mut totals = [0.0; 13];
        let mut absent = 0.0;
        for _ in 0..4000 {
            draw_counts(rng, &mut counts);
            assert_eq!(counts.iter().sum::<u8>(), 13);
            totals.iter_mut().zip(counts).for_each(|(total, count)| *total += f64::from(count) / 4000.0);
            absent += counts.iter().filter(|&&count| count == 0).count() as f64 / 52_000.0;
        }
        totals.iter().for_each(|&total| assert_close(total, 1.0, 0.06));
        assert_close(absent, (12.0f64 / 13.0).powi(13), 0.006);
    }

    #[test]
    fn batches_match_one_regression_per_resample() {
        let rows = BLOCK + 20;
        let resamples = BATCH + 3;
        let values = normals(&mut stream(2), 3 * rows);
        let z = Mat::from_fn(rows, 3, |i, j| values[3 * i + j] + values[3 * i]);
        let slopes = |mut moments: Moments| {
            moments.sweep_first(2);
            Mat::from_fn(moments.resamples(), 2, |b, j| moments.entry(j, 2)[b])
        };
        let draws = resample(&z, resamples, 2, &mut stream(3), slopes).unwrap();

        let rng = &mut stream(3);
        let mut counts = vec![0; rows];
        for b in 0..resamples {
            draw_counts(rng, &mut counts);
            let drawn: Vec<usize> =
                (0..rows).flat_map(|i| std::iter::repeat_n(i, counts[i].into())).collect();
            let x = Mat::from_fn(rows, 3, |i, j| if j == 2 { 1.0 } else { z[(drawn[i], j)] });
            let y: Vec<f64> = drawn.iter().map(|&i| z[(i, 2)]).collect();
            let fit = LeastSquares::from_design(x.as_ref()).unwrap().regress(&x, &y);
            (0..2).for_each(|j| assert_close(draws[(b, j)], fit.coefficients[j], 1e-10));
        }
    }
}
