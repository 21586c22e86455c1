//! Ordering and printing text and numbers the same way everywhere.

mod decimal;

use std::cmp::Ordering;
use std::fmt::{Display, Write};

use decimal::Decimal;

/// Orders runs of digits by value, so `2` comes before `10`. Distinct texts never tie.
pub fn natural_order(left: &str, right: &str) -> Ordering {
    let (mut a, mut b) = (left.as_bytes(), right.as_bytes());
    while let (Some(x), Some(y)) = (a.first(), b.first()) {
        let order;
        if x.is_ascii_digit() && y.is_ascii_digit() {
            let (p, q);
            (p, a) = leading_number(a);
            (q, b) = leading_number(b);
            order = p.len().cmp(&q.len()).then_with(|| p.cmp(q));
        } else {
            order = x.cmp(y);
            (a, b) = (&a[1..], &b[1..]);
        }
        if order.is_ne() {
            return order;
        }
    }
    a.len().cmp(&b.len()).then_with(|| left.cmp(right))
}

/// The leading digits without their leading zeros, and what follows them.
fn leading_number(text: &[u8]) -> (&[u8], &[u8]) {
    let (digits, rest) = text.split_at(text.iter().take_while(|c| c.is_ascii_digit()).count());
    (&digits[digits.iter().take_while(|&&c| c == b'0').count()..], rest)
}

/// The number that a label spells, if any. `007` is a name, not a number.
pub fn label_number(label: &str) -> Option<f64> {
    label.parse::<f64>().ok().filter(|number| number.is_finite() && !is_zero_padded(label))
}

pub fn is_zero_padded(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..])
}

/// Whether two labels are the same text or the same number.
pub fn same_label(a: &str, b: &str) -> bool {
    a == b || label_number(a).is_some_and(|number| Some(number) == label_number(b))
}

/// `value` to at most `digits` significant digits, without trailing zeros. NaN prints as nothing.
pub fn significant(value: f64, digits: usize) -> String {
    let mut text = String::new();
    push_significant(&mut text, value, digits);
    text
}

/// Like `significant`, for files of millions of numbers: each is formatted once, in place.
pub fn push_significant(text: &mut String, value: f64, digits: usize) {
    /// With more, two decimals can be the same float, and the shortest is taken.
    const DISTINCT_DIGITS: usize = 15;
    if value.is_nan() {
        return;
    }
    if value == 0.0 || value.is_infinite() {
        // Adding zero takes the sign off a zero.
        return text.push_str(&(value + 0.0).to_string());
    }
    if digits <= DISTINCT_DIGITS
        && let Some(decimal) = Decimal::rounded(value, digits)
    {
        return decimal.push_to(text);
    }

    let start = text.len();
    let _ = if digits > DISTINCT_DIGITS {
        write!(text, "{value:e}")
    } else {
        write!(text, "{value:.*e}", digits.max(1) - 1)
    };
    let (first, mark) = (start + usize::from(value < 0.0), text.rfind('e').unwrap_or(start));
    let power: isize = text[mark + 1..].parse().unwrap_or(0);
    text.truncate(start + text[start..mark].trim_end_matches('0').trim_end_matches('.').len());
    if !(-4..15).contains(&power) {
        let _ = write!(text, "e{power}");
        return;
    }
    if text.len() > first + 1 {
        text.remove(first + 1);
    }
    match first.checked_add_signed(power + 1).filter(|_| power >= 0) {
        None => text.insert_str(first, &"0.000"[..power.unsigned_abs() + 1]),
        Some(point) if point < text.len() => text.insert(point, '.'),
        Some(point) => text.extend(std::iter::repeat_n('0', point - text.len())),
    }
}

/// For reading: a whole number as it is, and any other to four significant digits or two decimals,
/// whichever says more.
pub fn readable(value: f64) -> String {
    match value.abs() {
        size if !size.is_finite() || (size.fract() == 0.0 && size < 1e15) => significant(value, 15),
        size if !(1e-3..1e12).contains(&size) => format!("{value:.2e}"),
        size => fixed(value, (3 - size.log10().floor() as i32).max(2) as usize),
    }
}

/// For a sentence: a whole number as it is, and any other to three significant digits or to the unit.
pub fn brief(value: f64) -> String {
    match value.abs() {
        size if !(1e-3..1e12).contains(&size) || size.fract() == 0.0 => readable(value),
        size => fixed(value, (2 - size.log10().floor() as i32).max(0) as usize),
    }
}

/// For a sentence: `p = 0.012`, or `p < 0.001`.
pub fn p_in_words(p_value: f64) -> String {
    if p_value < 0.001 { "p < 0.001".to_owned() } else { format!("p = {}", fixed(p_value, 3)) }
}

/// A share as `42%`, with a decimal near the ends, where `0%` or `100%` could mislead.
pub fn percent(share: f64) -> String {
    let percent = 100.0 * share;
    match percent.abs().min((100.0 - percent).abs()) {
        ..1e-6 | 1.0.. => format!("{}%", fixed(percent, 0)),
        0.05.. => format!("{}%", fixed(percent, 1)),
        gap => format!("{}%", fixed(percent, (-gap.log10()).ceil() as usize)),
    }
}

/// `value` to a fixed number of decimals, never as `-0.00`. NaN prints as nothing.
pub fn fixed(value: f64, decimals: usize) -> String {
    if value.is_nan() {
        return String::new();
    }
    let text = format!("{value:.decimals$}");
    match text.strip_prefix('-') {
        Some(size) if size.bytes().all(|c| c == b'0' || c == b'.') => size.to_owned(),
        _ => text,
    }
}

/// Like `fixed`, but for any place: `decimals` may be negative, or too many to write out.
pub fn to_place(value: f64, decimals: i32) -> String {
    if (0..=12).contains(&decimals) && value.abs() < 1e9 {
        return fixed(value, decimals as usize);
    }
    let digits = value.abs().log10().floor() + 1.0 + f64::from(decimals);
    significant(value, digits.clamp(1.0, 15.0) as usize)
}

/// `1 node`, `1,281 nodes`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// With commas between thousands.
pub fn grouped(number: usize) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `a, b, c and 4 more`.
pub fn examples<S: AsRef<str>>(items: impl IntoIterator<Item = S>, most: usize) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(most).map(|s| s.as_ref().to_owned()).collect();
    let last = match items.count() {
        0 => shown.pop().unwrap_or_default(),
        more => format!("{more} more"),
    };
    if shown.is_empty() { last } else { format!("{} and {last}", shown.join(", ")) }
}

/// Like `examples`, with each item in backticks.
pub fn quoted_examples(items: impl IntoIterator<Item = impl Display>, most: usize) -> String {
    examples(items.into_iter().map(|item| format!("`{item}`")), most)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]
        #[test]
        fn digits_are_those_of_the_rounded_float(
            leading in -99_999..99_999i32,
            power in -25..25i32,
            digits in prop::sample::select(vec![1, 3, 4, 8, 15, 17]),
        ) {
            let value = f64::from(leading) * 10f64.powi(power);
            let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap();
            let is_plain = rounded == 0.0 || (1e-4..1e15).contains(&rounded.abs());
            let mut text = "see ".to_owned();
            push_significant(&mut text, value, digits);
            prop_assert_eq!(text, if is_plain { format!("see {rounded}") } else { format!("see {rounded:e}") });
        }
    }

    #[test]
    fn digits_sort_by_value() {
        let mut ids = ["10", "b2", "2", "b10", "01", "1", "a"];
        ids.sort_by(|a, b| natural_order(a, b));
        assert_eq!(ids, ["01", "1", "2", "10", "a", "b2", "b10"]);
    }

    #[test]
    fn numbers_print_plainly() {
        assert_eq!(significant(0.289_137_412_3, 8), "0.28913741");
        assert_eq!(significant(1281.0, 8), "1281");
        assert_eq!([-0.0, f64::NEG_INFINITY, f64::NAN].map(|value| significant(value, 8)), ["0", "-inf", ""]);
        assert_eq!(significant(-1.234_56e-20, 3), "-1.23e-20");
        let read = [0.306, 37.2, -8132.5316, 1281.0, 7.333e-7].map(readable);
        assert_eq!(read, ["0.3060", "37.20", "-8132.53", "1281", "7.33e-7"]);
        assert_eq!([to_place(1234.0, -2), to_place(2.24e-30, 31)], ["1200", "2.2e-30"]);
        assert_eq!([0.43102, -12.345, 1234.5678, 7.0].map(brief), ["0.431", "-12.3", "1235", "7"]);
        assert_eq!([0.0123, 1e-9].map(p_in_words), ["p = 0.012", "p < 0.001"]);
        assert_eq!([0.0, 0.424, 0.997, 0.00002].map(percent), ["0%", "42%", "99.7%", "0.002%"]);
        assert_eq!(fixed(-0.0004, 3), "0.000");
        assert_eq!(count(1_234_567, "node"), "1,234,567 nodes");
        assert_eq!(examples(["a", "b", "c"], 2), "a, b and 1 more");
        assert_eq!(examples(["a", "b", "c"], 3), "a, b and c");
        assert_eq!(quoted_examples(["a", "b", "c"], 2), "`a`, `b` and 1 more");
    }
}
