//! Numbers that stand for "no answer".

use crate::data::file::quoted;
use crate::data::frame::Field;
use crate::text::count;

/// What surveys and instruments write for "no answer".
const MISSING_CODES: [f64; 14] = [
    -97.0, -98.0, -99.0, -99.9, -99.99, -888.0, -997.0, -998.0, -999.0, -999.9, -999.99, -9999.0, -99_999.0,
    -999_999.0,
];
/// These may as well be values, so they must come more than once.
const LIKELY_CODES: [f64; 13] =
    [-7.0, -8.0, -9.0, -77.0, -88.0, 98.0, 99.0, 998.0, 999.0, 9998.0, 9999.0, 99_999.0, 999_999.0];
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

impl Code {
    /// Whether it can be taken to mean "missing" in the file's other columns too.
    pub fn is_never_a_value(&self) -> bool {
        MISSING_CODES.contains(&self.value)
    }
}

/// A code stands out if nothing but other codes is half as far from zero, on its side.
pub fn standing_out(name: &str, values: &[f64]) -> Option<Code> {
    let is_code = |value: f64| MISSING_CODES.contains(&value) || LIKELY_CODES.contains(&value);
    let stands_out = |&code: &f64| {
        let fewest = if MISSING_CODES.contains(&code) { 1 } else { 2 };
        is_code(code)
            && values.iter().filter(|&&value| value == code).count() >= fewest
            && !values.iter().any(|&value| value / code >= 0.5 && !is_code(value))
    };

    let extremes = [f64::min, f64::max].map(|extreme| values.iter().copied().fold(0.0, extreme));
    let value = extremes.into_iter().find(stands_out)?;
    Some(Code { value, finding: format!("{} is {value} in {}", quoted(name), rows_with(value, values)) })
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
