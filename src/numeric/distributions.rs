//! Tail areas and quantiles that give NaN, never a panic, for impossible arguments.

use std::cell::Cell;

use statrs::distribution::{ChiSquared, ContinuousCDF, Normal, StudentsT};

/// Past this, Student's t is taken as normal.
const MANY_DEGREES: f64 = 1e7;

pub fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z / std::f64::consts::SQRT_2)
}

pub fn normal_quantile(probability: f64) -> f64 {
    if (0.0..=1.0).contains(&probability) { Normal::standard().inverse_cdf(probability) } else { f64::NAN }
}

/// P(|T| > |t|). Infinite degrees of freedom give the normal.
pub fn two_sided_p(t: f64, degrees: f64) -> f64 {
    if degrees > MANY_DEGREES || !t.is_finite() {
        return 2.0 * normal_cdf(-t.abs());
    }
    StudentsT::new(0.0, 1.0, degrees).map_or(f64::NAN, |student| 2.0 * student.sf(t.abs()))
}

/// The quantile of Student's t. Infinite degrees of freedom give the normal.
pub fn t_quantile(probability: f64, degrees: f64) -> f64 {
    let z = normal_quantile(probability);
    if degrees > 500.0 || !z.is_finite() {
        // Abramowitz and Stegun (1964), 26.7.5.
        let s = z * z;
        let v = 1.0 / degrees;
        let third = (((3.0 * s + 19.0) * s + 17.0) * s - 15.0) / 384.0;
        return z * (1.0 + v * ((s + 1.0) / 4.0 + v * (((5.0 * s + 16.0) * s + 3.0) / 96.0 + v * third)));
    }

    // The search takes longer than a small regression, whose terms all ask for the same quantile.
    thread_local!(static LATEST: Cell<([f64; 2], f64)> = const { Cell::new(([f64::NAN; 2], f64::NAN)) });
    let arguments = [probability, degrees];
    if LATEST.get().0 != arguments {
        let student = StudentsT::new(0.0, 1.0, degrees);
        LATEST.set((arguments, student.map_or(f64::NAN, |student| student.inverse_cdf(probability))));
    }
    LATEST.get().1
}

/// P(X > statistic).
pub fn chi_square_p(statistic: f64, degrees: f64) -> f64 {
    if statistic.is_nan() {
        return f64::NAN;
    }
    ChiSquared::new(degrees).map_or(f64::NAN, |chi| chi.sf(statistic.max(0.0)))
}

/// P(sum of w_l chi-square(1) > statistic), as a mixture of chi-squares (Ruben, 1962).
pub fn weighted_chi_square_p(statistic: f64, weights: &[f64]) -> f64 {
    // The series is as long as the weights are unequal, and a negligible weight may as well be small.
    let floor = 1e-4 * weights.iter().copied().fold(0.0, f64::max);
    let weights: Vec<f64> = weights.iter().map(|weight| weight.max(floor)).collect();
    let base = weights.iter().copied().fold(f64::INFINITY, f64::min);

    let mut share: f64 = weights.iter().map(|weight| (base / weight).sqrt()).product();
    let mut sums = vec![0.0; weights.len()];
    let mut covered = 0.0;
    let mut p_value = 0.0;

    for term in 0..1_000_000 {
        p_value += share * chi_square_p(statistic / base, (weights.len() + 2 * term) as f64);
        covered += share;
        if covered > 0.5 && share < 1e-18 || p_value.is_nan() {
            break;
        }

        sums.iter_mut().zip(&weights).for_each(|(sum, weight)| *sum = (1.0 - base / weight) * (*sum + share));
        share = sums.iter().sum::<f64>() / (2 * (term + 1)) as f64;
    }
    p_value.clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn paired_weights_give_a_sum_of_exponentials() {
        let (a, b, x) = (3.0, 0.4, 7.0);
        let expected = (a * f64::exp(-x / (2.0 * a)) - b * f64::exp(-x / (2.0 * b))) / (a - b);
        assert_close(weighted_chi_square_p(x, &[a, b, a, b]), expected, 1e-10);
        assert_close(weighted_chi_square_p(x, &[2.0; 3]), chi_square_p(x / 2.0, 3.0), 1e-14);
    }

    #[test]
    fn quantiles_invert_tail_areas() {
        for degrees in [1.0, 7.0, 499.0, 501.0, 20_000.0, f64::INFINITY] {
            assert_close(two_sided_p(t_quantile(0.975, degrees), degrees), 0.05, 1e-9);
        }
        assert_close(t_quantile(0.975, 10.0), 2.228_138_852, 1e-8);
        assert_close(chi_square_p(2.0, 2.0), (-1.0f64).exp(), 1e-12);
    }
}
