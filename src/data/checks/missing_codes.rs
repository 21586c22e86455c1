//! Numbers that stand for "no answer".

use crate::data::file::quoted;
use crate::data::frame::Field;
use crate::text::count;

/// What survey software writes for "no answer".
const MISSING_CODES: [f64; 4] = [-99.0, -999.0, -9999.0, -99999.0];
/// Parts of the value labels that surveys give to such codes.
const NO_ANSWER: [&str; 10] = [
    "refus",
    "don't know",
    "dont know",
    "do not know",
    "missing",
    "no answer",
    "not applicable",
    "not asked",
    "unknown",
    "n/a",
];

/// A code that may mean "missing", and a clause that says where it is.
pub struct Code {
    pub value: f64,
    pub finding: String,
}

/// A code stands out if nothing else is half as far below zero.
pub fn standing_out(name: &str, values: &[f64]) -> Option<Code> {
    let least = values.iter().copied().fold(0.0, f64::min);
    let stands_out = || values.iter().all(|&value| value == least || value > least / 2.0 || value.is_nan());
    (MISSING_CODES.contains(&least) && stands_out()).then(|| Code {
        value: least,
        finding: format!("{} is {least} in {}", quoted(name), rows_with(least, values)),
    })
}

/// Among numbers that mostly have no labels, one whose label says that there is no answer, or that
/// lies far from the others.
pub fn labelled(name: &str, field: &Field, values: &[f64]) -> Option<Code> {
    let present = values.iter().copied().filter(|value| !value.is_nan());
    let (code, label) =
        present.clone().filter_map(|code| Some((code, field.label(code)?))).min_by(|a, b| {
            // The largest in size comes first.
            b.0.abs().total_cmp(&a.0.abs())
        })?;

    let unlabelled = || present.clone().filter(|&value| field.label(value).is_none());
    let largest = unlabelled().map(f64::abs).reduce(f64::max)?;
    let is_apart = code.abs() > 2.0 * largest || (code < 0.0 && unlabelled().all(|value| value >= 0.0));
    let says_so = NO_ANSWER.iter().any(|words| label.to_lowercase().contains(words));

    (is_apart || says_so).then(|| Code {
        value: code,
        finding: format!(
            "{} is {code}, labelled {}, in {}",
            quoted(name),
            quoted(label),
            rows_with(code, values)
        ),
    })
}

fn rows_with(code: f64, values: &[f64]) -> String {
    count(values.iter().filter(|&&value| value == code).count(), "row")
}
