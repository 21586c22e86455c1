//! Changes in `terms.csv`, `stats.csv` and `per_node.csv`.

use std::path::Path;

use indexmap::{IndexMap, IndexSet};

use super::sheet::{Keys, Row, Sheet, unmatched};
use super::{Changes, Move, Size};
use crate::error::Result;
use crate::text::count;

/// What an iterative fit may differ by between processors, relative to a result's scale.
const TOLERANCE: f64 = 1e-6;

pub fn compare(old: &Path, new: &Path, changes: &mut Changes) -> Result<()> {
    for (file, key) in [("terms.csv", "term"), ("stats.csv", "stat")] {
        let [old, new] = Sheet::pair(old, new, file, Keys::Named(&["model", key]))?;
        let name = |row: Row| format!("{}: {}", row.text("model"), row.text(key));

        for (before, after) in old.beside(&new) {
            let Some(after) = after else { continue };
            changes.exact += 1;

            // The later columns of a term follow from the earlier, so the first that moved says it all.
            for column in values(&old, &new, key) {
                let Some(size) = change(before, after, column, scale(before, column)?) else { continue };
                let is_main = ["estimate", "value"].contains(&column);
                let what = if is_main { name(before) } else { format!("{}, {column}", name(before)) };
                changes.moves.push(moved(what, before, after, column, size, key == "term"));
                break;
            }
        }

        changes.unmatched.extend(unmatched(&old, &new, |row| (name(row), false)));
    }
    per_node(old, new, changes)
}

/// Lists a column once, by the node that moved most.
fn per_node(old: &Path, new: &Path, changes: &mut Changes) -> Result<()> {
    let [old, new] = Sheet::pair(old, new, "per_node.csv", Keys::Named(&["model", "id"]))?;
    let pairs: Vec<(Row, Row)> =
        old.beside(&new).filter_map(|(before, after)| Some((before, after?))).collect();

    for column in values(&old, &new, "id") {
        let sizes =
            pairs.iter().filter_map(|(before, _)| before.text(column).parse::<f64>().ok().map(f64::abs));
        let scale = 1e-3 * sizes.filter(|size| size.is_finite()).fold(1e-4, f64::max);

        let mut by_model: IndexMap<&str, Vec<(f64, Row, Row)>> = IndexMap::new();
        for &(before, after) in
            pairs.iter().filter(|(a, b)| !(a.text(column).is_empty() && b.text(column).is_empty()))
        {
            let moves = by_model.entry(before.text("model")).or_default();
            moves.extend(change(before, after, column, scale).map(|size| (size, before, after)));
        }
        changes.exact += by_model.len();

        for (model, moves) in by_model {
            let Some(&(size, before, after)) = moves.iter().max_by(|a, b| a.0.total_cmp(&b.0)) else {
                continue;
            };
            let what = format!(
                "{model}: {column} of {}, most of all {}",
                count(moves.len(), "node"),
                before.text("id")
            );
            changes.moves.push(moved(what, before, after, column, size, false));
        }
    }

    changes.unmatched.extend(unmatched(&old, &new, |row| (format!("{}: nodes", row.text("model")), false)));
    Ok(())
}

fn values<'a>(old: &'a Sheet, new: &'a Sheet, key: &str) -> IndexSet<&'a str> {
    let columns = old.header.iter().chain(&new.header).map(String::as_str);
    columns.filter(|&column| column != "model" && column != key).collect()
}

/// The size against which a difference counts as small, beside that of the value itself.
fn scale(row: Row, column: &str) -> Result<f64> {
    Ok(match column {
        "statistic" => 1.0,
        // A tail area magnifies a relative change in its statistic by about the statistic's square.
        "p_value" => row.number(column)? * 4.0 * row.number("statistic")?.powi(2).max(100.0),
        _ if row.number("std_error")?.is_finite() => row.number("std_error")?,
        _ => 1e-6,
    })
}

/// The relative change, if it is beyond the tolerance. A change of text is infinite.
fn change(before: Row, after: Row, column: &str, scale: f64) -> Option<f64> {
    let old = before.text(column);
    let new = after.text(column);

    let number = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
    let Some((a, b)) = number(old).zip(number(new)) else { return (old != new).then_some(f64::INFINITY) };

    let gap = (a - b).abs();
    let size = a.abs().max(b.abs());
    (gap > TOLERANCE * (size + scale) + f64::MIN_POSITIVE).then_some(gap / size)
}

fn moved(what: String, before: Row, after: Row, column: &str, share: f64, is_term: bool) -> Move {
    let [old, new] = [before, after].map(|row| row.text(column).to_owned());
    Move { what, old, new, size: Size::Relative { share, is_term } }
}
