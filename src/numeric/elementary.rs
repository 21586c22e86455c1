//! Elementary functions without branches, for loops that must vectorise.

/// Highest power first.
#[inline(always)]
pub fn polynomial<const N: usize>(coefficients: &[f64; N], x: f64) -> f64 {
    let mut sum = coefficients[0];
    for coefficient in &coefficients[1..] {
        sum = sum * x + coefficient;
    }
    sum
}

/// exp(x) to 14 digits, with x held within 60 of zero. Unlike the library's it has no branches, so
/// it vectorises, and it is the same on every processor.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    // Adding this rounds to an integer and leaves that integer in the lowest bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    const TAYLOR: [f64; 12] = {
        let mut terms = [1.0; 12];
        let mut power = 1;
        while power < 12 {
            terms[11 - power] = terms[12 - power] / power as f64;
            power += 1;
        }
        terms
    };

    // exp(x) = 2^doublings exp(rest), with the rest at most half of log 2 in size.
    let x = x.clamp(-60.0, 60.0);
    let doublings = x * std::f64::consts::LOG2_E + ROUNDER;
    let rest = x - (doublings - ROUNDER) * std::f64::consts::LN_2;
    let power_of_two = f64::from_bits(doublings.to_bits().wrapping_add(1023) << 52);
    polynomial(&TAYLOR, rest) * power_of_two
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn the_exponential_has_fourteen_digits() {
        assert_eq!(exp(0.0), 1.0);
        for x in (-600..600).map(|step| f64::from(step) / 10.1) {
            assert_close(exp(x) / x.exp(), 1.0, 2e-14);
        }
    }
}
