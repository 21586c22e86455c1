//! The rule that compares one printed number with ours.

use crate::summary::Estimate;

/// The share of its yardstick that a gap may reach and still count as agreement.
const LARGEST_RELATIVE_GAP: f64 = 0.25;
/// An event that never occurs in n replicates may still have a chance of 3 / n (Hanley and
/// Lippman-Hand, 1983).
const UNSEEN_REPLICATES: f64 = 3.0;

#[derive(Debug, Clone, Copy)]
pub struct PrintedValue {
    pub value: f64,
    pub decimals: i32,
    /// The paper's.
    pub replicates: usize,
    /// The size against which a gap is large or small.
    pub yardstick: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Finding {
    Agrees,
    /// Within the tolerance, but only because that is wide.
    TooNoisy,
    /// Outside the tolerance, which our equal replicates may have made too narrow.
    NoUsableError,
    Differs,
}

/// The last factor only absorbs binary rounding in a gap of exactly half a digit.
pub fn half_digit(decimals: i32) -> f64 {
    0.5 * 10f64.powi(-decimals) * (1.0 + 1e-9)
}

impl PrintedValue {
    /// Half the last printed digit, plus three standard errors of the difference.
    pub fn tolerance(self, ours: Estimate) -> f64 {
        let error = self.error_of_difference(ours);
        let noise = if error.is_finite() { 3.0 * error } else { 0.0 };

        half_digit(self.decimals) + noise
    }

    /// The paper's error is ours scaled to its replicates. Proportions are pooled, so that 0 and 1 have one.
    fn error_of_difference(self, ours: Estimate) -> f64 {
        let n_ours = ours.replicates as f64;
        let n_theirs = self.replicates as f64;

        let Some(scale) = ours.proportion_scale else { return ours.mcse * (1.0 + n_ours / n_theirs).sqrt() };
        let pooled = (n_ours * ours.value + n_theirs * self.value) / (scale * (n_ours + n_theirs));
        let pooled = pooled.clamp(0.0, 1.0);

        scale.abs() * (pooled * (1.0 - pooled) * (1.0 / n_ours + 1.0 / n_theirs)).sqrt()
    }

    pub fn compare(self, ours: Estimate) -> Finding {
        let gap = (ours.value - self.value).abs();
        let unexplained = gap - half_digit(self.decimals);

        if gap <= self.tolerance(ours) {
            let is_close = unexplained <= 0.0 || unexplained <= LARGEST_RELATIVE_GAP * self.yardstick;
            return if is_close { Finding::Agrees } else { Finding::TooNoisy };
        }

        let Some(unit) = ours.unit_if_constant else { return Finding::Differs };

        // A replicate that differs is taken to do so by a whole unit, or by the size of the values.
        let step = unit.max(ours.value.abs()).max(self.value.abs());
        let reach = UNSEEN_REPLICATES * step / ours.replicates as f64;

        if unexplained <= reach { Finding::NoUsableError } else { Finding::Differs }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn printed(value: f64, decimals: i32) -> PrintedValue {
        PrintedValue { value, decimals, replicates: 100, yardstick: value.abs() }
    }

    fn ours(value: f64, mcse: f64) -> Estimate {
        Estimate { value, mcse, replicates: 300, ..Estimate::ABSENT }
    }

    #[test]
    fn the_tolerance_counts_rounding_and_both_errors() {
        // Half a digit is 0.005, and the error of the difference 0.01 * sqrt(1 + 300 / 100).
        assert_eq!(printed(0.50, 2).compare(ours(0.564, 0.01)), Finding::Agrees);
        assert_eq!(printed(0.50, 2).compare(ours(0.566, 0.01)), Finding::Differs);
        assert_eq!(printed(0.50, 2).compare(Estimate::ABSENT), Finding::Differs);

        let exact = |value| Estimate { value, ..Estimate::ABSENT };
        assert_eq!(printed(1.2e3, -2).compare(exact(1234.0)), Finding::Agrees);
        assert_eq!(printed(2.2e-30, 31).compare(exact(1e-19)), Finding::Differs);
    }

    #[test]
    fn noise_does_not_buy_agreement() {
        assert_eq!(printed(0.611, 3).compare(ours(2.06, 0.4)), Finding::TooNoisy);
        assert_eq!(printed(0.611, 3).compare(ours(0.75, 0.4)), Finding::Agrees);
        assert_eq!(printed(0.611, 3).compare(ours(0.78, 0.4)), Finding::TooNoisy);
        assert_eq!(printed(0.0, 3).compare(ours(0.0004, 0.4)), Finding::Agrees);
    }

    #[test]
    fn a_proportion_of_one_has_a_pooled_error() {
        let always = Estimate {
            replicates: 100,
            proportion_scale: Some(100.0),
            unit_if_constant: Some(100.0),
            ..ours(100.0, 0.0)
        };

        assert_eq!(printed(92.0, 1).compare(always), Finding::Agrees);
        assert_eq!(printed(90.0, 1).compare(always), Finding::Differs);
    }

    #[test]
    fn equal_replicates_settle_only_a_gap_that_three_others_could_not_close() {
        let always = |value| Estimate { unit_if_constant: Some(1.0), ..ours(value, 0.0) };

        assert_eq!(printed(1.0, 3).compare(always(1.0)), Finding::Agrees);
        assert_eq!(printed(0.999, 3).compare(always(1.0)), Finding::NoUsableError);
        assert_eq!(printed(0.001, 3).compare(always(0.0)), Finding::NoUsableError);
        assert_eq!(printed(0.985, 3).compare(always(1.0)), Finding::Differs);
    }
}
