//! Dates that are not in order as text.

use crate::error::{Error, Result};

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
