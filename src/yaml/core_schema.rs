//! The value of a scalar that no setting gives a type: YAML 1.2.2's core schema (section 10.3.2).
//!
//! There are two departures. `007` stays text, as it is a code more often than a number, and
//! arithmetic such as `1/3` or `$n / 2` has its value.

use serde_json::Value;

use super::Scalar;
use super::scalar::whole;
use crate::error::{Error, Result};
use crate::text::is_zero_padded;

pub fn resolve(scalar: &Scalar) -> Result<Value> {
    let text = scalar.text.as_str();
    if scalar.quoted || is_zero_padded(unsigned(text)) {
        return Ok(text.into());
    }

    Ok(match text {
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" => true.into(),
        "false" | "False" | "FALSE" => false.into(),
        _ => number(text)?.or_else(|| arithmetic(scalar)).unwrap_or_else(|| text.into()),
    })
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str, radix: u32) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_digit(radix))
}

/// `None` for text that does not spell a number.
fn number(text: &str) -> Result<Option<Value>> {
    let out_of_range = || {
        Error::input(format!("`{text}` cannot be passed on as a number without change"))
            .hint("put it in quotes, and read it as text")
    };

    for (prefix, radix) in [("0x", 16), ("0o", 8)] {
        if let Some(digits) = text.strip_prefix(prefix).filter(|digits| is_digits(digits, radix)) {
            let integer = u64::from_str_radix(digits, radix).map_err(|_| out_of_range())?;
            return Ok(Some(integer.into()));
        }
    }

    if is_digits(unsigned(text), 10) {
        let integer = text.parse::<i64>().map(Value::from).or_else(|_| text.parse::<u64>().map(Value::from));
        return integer.map(Some).map_err(|_| out_of_range());
    }

    // JSON has neither.
    if matches!(unsigned(text), ".inf" | ".Inf" | ".INF") || matches!(text, ".nan" | ".NaN" | ".NAN") {
        return Err(out_of_range());
    }

    // Rust also reads `inf` and `nan`, which YAML takes for words.
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    match text.parse::<f64>() {
        Ok(float) if float.is_finite() => Ok(Some(float.into())),
        Ok(_) if has_digit => Err(out_of_range()),
        _ => Ok(None),
    }
}

fn arithmetic(scalar: &Scalar) -> Option<Value> {
    if !scalar.looks_calculated() || is_date_or_path(scalar) {
        return None;
    }

    let number = scalar.calculate().ok()?;
    Some(whole(number).map_or(number.into(), Value::from))
}

/// Runs of digits joined by slashes or hyphens, in a way that nobody writes a fraction.
fn is_date_or_path(scalar: &Scalar) -> bool {
    let parts: Vec<&str> = scalar.text.split(['/', '-']).collect();
    if !parts.iter().all(|part| is_digits(part, 10)) {
        return false;
    }
    if parts.iter().any(|part| is_zero_padded(part)) {
        return true;
    }

    let numbers: Vec<u64> = parts.iter().map(|part| part.parse().unwrap_or(u64::MAX)).collect();
    let is_year = |number: u64| (1900..=2100).contains(&number);
    let is_month_and_day = |a: u64, b: u64| a.min(b) <= 12 && a.max(b) <= 31;

    match numbers[..] {
        // A fiscal year, as in 2024/25.
        [year, next] => is_year(year) && (next == year + 1 || next == (year + 1) % 100),
        [first, second, third] => {
            let has_short_year = scalar.arithmetic.is_none() && parts[2].len() == 2;
            let starts_with_year = is_year(first) && is_month_and_day(second, third);
            let ends_with_year = (is_year(third) || has_short_year) && is_month_and_day(first, second);
            starts_with_year || ends_with_year
        }
        _ => false,
    }
}
