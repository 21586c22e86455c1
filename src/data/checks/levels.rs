//! Levels of a factor that are probably one level, or no levels at all.

use std::collections::{BTreeMap, BTreeSet};

use crate::data::file::quoted;
use crate::data::notation::{is_number, with_unit};
use crate::text::examples;

/// Fewer amounts than this, in several units, may well be categories.
const FEWEST_MIXED_AMOUNTS: usize = 5;
const MOST_UNITS: usize = 3;
/// A school has no more years than this.
const MOST_GRADES: usize = 13;

/// Whether it is a code of two capitals, among which `NA` is Namibia or North America.
pub fn is_like_na(level: &str) -> bool {
    level.len() == 2 && level.bytes().all(|c| c.is_ascii_uppercase())
}

/// The first set of levels that differ only in case or in their spaces, as a list in a sentence.
pub fn twins(levels: &BTreeSet<&str>) -> Option<String> {
    let mut spellings: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for &level in levels {
        let words = Vec::from_iter(level.split_whitespace().map(str::to_lowercase));
        spellings.entry(words.join(" ")).or_default().push(level);
    }
    let twins = spellings.into_values().find(|spellings| spellings.len() > 1)?;
    Some(examples(twins.into_iter().map(quoted), 4))
}

/// Whether every level is an amount, such as `2000 EUR`, or a bare number.
pub fn are_amounts(levels: &BTreeSet<&str>) -> bool {
    let mut units = BTreeSet::new();
    let mut numbers = BTreeSet::new();
    for &level in levels.iter().filter(|level| !is_number(level)) {
        let Some((number, unit)) = with_unit(level) else { return false };
        numbers.insert(number);
        units.insert(unit);
    }

    // School classes are `5A` and `5B`.
    let are_spaced = levels.iter().all(|level| level.contains(' ') || is_number(level));
    let are_measured =
        numbers.len() > MOST_GRADES || numbers.iter().any(|number| number.contains(['.', ',']));
    let are_mixed =
        units.len() <= MOST_UNITS && levels.len() >= FEWEST_MIXED_AMOUNTS && (are_spaced || are_measured);
    levels.len() > 1 && !units.is_empty() && (units.len() == 1 || are_mixed)
}
