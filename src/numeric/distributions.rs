//! Tail areas and quantiles that give NaN, never a panic, for impossible arguments.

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
        let (s, v) = (z * z, 1.0 / degrees);
        let third = (((3.0 * s + 19.0) * s + 17.0) * s - 15.0) / 384.0;
        return z * (1.0 + v * ((s + 1.0) / 4.0 + v * (((5.0 * s + 16.0) * s + 3.0) / 96.0 + v * third)));
    }
    StudentsT::new(0.0, 1.0, degrees).map_or(f64::NAN, |student| student.inverse_cdf(probability))
}

/// P(X > statistic).
pub fn chi_square_p(statistic: f64, degrees: f64) -> f64 {
    if statistic.is_nan() {
        return f64::NAN;
    }
    ChiSquared::new(degrees).map_or(f64::NAN, |chi| chi.sf(statistic.max(0.0)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn quantiles_invert_tail_areas() {
        for degrees in [1.0, 7.0, 499.0, 501.0, 20_000.0, f64::INFINITY] {
            assert_close(two_sided_p(t_quantile(0.975, degrees), degrees), 0.05, 1e-9);
        }
        assert_close(t_quantile(0.975, 10.0), 2.228_138_852, 1e-8);
        assert_close(chi_square_p(2.0, 2.0), (-1.0f64).exp(), 1e-12);
    }
}
