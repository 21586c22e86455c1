//! Comparing dates that are held as text.

use std::cmp::Ordering;

use super::tree::Operator;
use crate::error::{Error, Result};

/// A column against the dates that a study writes, or `None` if it holds no dates. A month or a year
/// stands for all its days.
pub fn compare_dates<S: AsRef<str>, W: AsRef<str>>(
    operator: Operator,
    column: impl Iterator<Item = S> + Clone,
    written: &[W],
) -> Result<Option<Vec<f64>>> {
    let given = || column.clone().filter(|text| !text.as_ref().is_empty());
    let written = Vec::from_iter(written.iter().map(|text| text.as_ref()));

    if written.iter().any(|text| is_dated(text))
        && let Some(other) = given().find(|text| ends_with_its_year(text.as_ref()))
    {
        return Err(out_of_order(other.as_ref()));
    }
    let Some(example) = given().find(|text| is_dated(text.as_ref())) else { return Ok(None) };

    let is_alike = |text: &str| is_dated(text) && is_iso_date(text) == is_iso_date(example.as_ref());
    let unlike = written.iter().find(|text| !text.is_empty() && !is_year(text) && !is_alike(text));
    if let Some(text) = unlike
        && (operator.is_order() || given().all(|text| is_dated(text.as_ref())))
    {
        return Err(Error::input(format!("`{text}` is not a date like those that it is compared with"))
            .hint(format!("write it like `{}`, or write a year alone", example.as_ref())));
    }
    if operator.is_order() {
        require_text_order(given())?;
    }

    let truth = |date: S| match (operator, date.as_ref(), written.as_slice()) {
        (Operator::In, date, listed) => f64::from(listed.iter().any(|text| date_order(date, text).is_eq())),
        (_, date, [text]) if !date.is_empty() && !text.is_empty() => {
            operator.holds(Some(date_order(date, text)))
        }
        _ => f64::NAN,
    };
    Ok(Some(column.clone().map(truth).collect()))
}

/// Whether `date` starts before, within or after the time that `written` covers. Other text goes by the alphabet.
pub fn date_order(date: &str, written: &str) -> Ordering {
    const EARLIEST: &[u8] = b"0000-01-01 00:00:00";
    if !is_dated(date) || !(is_dated(written) || is_year(written)) {
        return date.cmp(written);
    }

    let plain = |byte: u8| if byte == b'T' { b' ' } else { byte };
    let start = date.bytes().chain(EARLIEST.iter().copied().skip(date.len()));
    start.take(written.len()).map(plain).cmp(written.bytes().map(plain))
}

/// Of two columns' texts. A day equals the month that it lies in.
pub fn text_order(a: &str, b: &str) -> Ordering {
    match a.len().cmp(&b.len()) {
        _ if !is_dated(a) || !is_dated(b) => a.cmp(b),
        Ordering::Less => date_order(b, a).reverse(),
        _ => date_order(a, b),
    }
}

/// `2024-01` or a day or time in it, `2024-Q1` or `2024-W05`.
pub fn is_dated(text: &str) -> bool {
    let Some((year, rest)) = text.split_at_checked(4) else { return false };
    match rest.as_bytes() {
        [b'-', b'Q', b'1'..=b'4'] | [b'-', b'W', b'0'..=b'5', b'0'..=b'9'] => is_year(year),
        [b'-', ..] => is_iso_date(text),
        _ => false,
    }
}

fn is_year(text: &str) -> bool {
    text.len() == 4 && text.bytes().all(|c| c.is_ascii_digit())
}

/// Refuses to put texts in order if some are dates, unless all are written like `2024-01-31`.
pub fn require_text_order<S: AsRef<str>>(texts: impl Iterator<Item = S>) -> Result<()> {
    let mut has_iso_date = false;
    let mut other = None;
    for text in texts.filter(|text| !text.as_ref().is_empty()) {
        if is_iso_date(text.as_ref()) {
            has_iso_date = true;
        } else if ends_with_its_year(text.as_ref()) {
            return Err(out_of_order(text.as_ref()));
        } else {
            other.get_or_insert(text);
        }

        if let Some(other) = other.as_ref().filter(|_| has_iso_date) {
            return Err(out_of_order(other.as_ref()));
        }
    }
    Ok(())
}

fn out_of_order(text: &str) -> Error {
    let cause = format!("`{text}` is compared as text, and only dates like 2024-01-31 are in order as text");
    Error::input(cause)
        .hint("write every date in that form, or choose a panel's dates with `periods`, which reads other forms too")
}

/// `2024-01`, or a day or a time that starts so.
fn is_iso_date(text: &str) -> bool {
    let mut parts = text.split(['-', ' ', 'T']);
    let has_digits = |part: &str, digits| part.len() == digits && part.bytes().all(|c| c.is_ascii_digit());

    parts.next().is_some_and(|year| has_digits(year, 4))
        && parts.next().is_some_and(|month| has_digits(month, 2))
        && parts.next().is_none_or(|day| has_digits(day, 2))
}

/// `31/01/2024`, `1/31/24` or `31 Jan 2024`.
fn ends_with_its_year(text: &str) -> bool {
    let mut parts = text.split(['/', '.', '-', ' ']);
    let is_number = |part: &str| part.bytes().all(|c| c.is_ascii_digit());

    parts.next().is_some_and(|day| matches!(day.len(), 1 | 2) && is_number(day))
        && parts.next().is_some_and(|month| !month.is_empty())
        && parts.next().is_some_and(|year| matches!(year.len(), 2 | 4) && is_number(year))
}
