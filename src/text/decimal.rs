//! Rounding and printing a number of ordinary size by integer arithmetic, which is several times faster
//! than the standard library's exact method.

/// `whole` divided by ten to the power `places`.
pub struct Decimal {
    is_negative: bool,
    whole: u64,
    places: u32,
}

impl Decimal {
    /// To at most 15 significant digits. `None` for a number that needs an exponent or zeros before its
    /// point, or that lies so near a tie that the rounding of one product could decide it.
    pub fn rounded(value: f64, digits: usize) -> Option<Self> {
        let size = Some(value.abs()).filter(|size| (1e-4..1e15).contains(size))?;
        let after_first = (digits as u32).checked_sub(1)?;
        let mut places = after_first.checked_add_signed(-(size.log10().floor() as i32))?;

        let scaled = size * 10u64.pow(places) as f64;
        let least = 10u64.pow(after_first) as f64;
        let is_near_tie = (scaled.fract() - 0.5).abs() <= scaled * f64::EPSILON;
        if is_near_tie || scaled < least || scaled > 10.0 * least - 1.0 {
            return None;
        }

        let mut whole = scaled.round() as u64;
        while places > 0 && whole.is_multiple_of(10) {
            whole /= 10;
            places -= 1;
        }
        Some(Self { is_negative: value < 0.0, whole, places })
    }

    pub fn push_to(&self, text: &mut String) {
        let mut digits = [b'0'; 20];
        let mut first = digits.len();
        let mut rest = self.whole;
        while rest > 0 {
            first -= 1;
            digits[first] += (rest % 10) as u8;
            rest /= 10;
        }

        if self.is_negative {
            text.push('-');
        }

        // At least one digit stands before the point.
        let point = digits.len() - self.places as usize;
        for (at, &digit) in digits.iter().enumerate().skip(first.min(point - 1)) {
            if at == point {
                text.push('.');
            }
            text.push(char::from(digit));
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::stream;

    #[test]
    fn it_prints_what_the_exact_method_does() {
        let mut rng = stream(1);
        let mut compared = 0;

        for _ in 0..50_000 {
            let power = 10f64.powi(rng.random_range(-4..15));
            let just_below = f64::from_bits(power.to_bits() - rng.random_range(0..40u64));
            let digits = rng.random_range(1..=15u32) as usize;

            for value in [power * rng.random_range(-10.0..10.0), just_below] {
                let Some(decimal) = Decimal::rounded(value, digits) else { continue };
                let exact: f64 = format!("{value:.*e}", digits - 1).parse().unwrap();

                let mut text = String::new();
                decimal.push_to(&mut text);
                assert_eq!(text, exact.to_string(), "{value:e} to {digits} digits");
                compared += 1;
            }
        }
        assert!(compared > 30_000, "{compared}");
    }
}
