//! Changes in `summary.csv`.

use std::path::Path;

use indexmap::IndexMap;

use super::noise::{Distance, Measured};
use super::sheet::{Keys, Row, Sheet, unmatched};
use super::{Changes, Move, Size};
use crate::error::Result;
use crate::text::{fixed, significant};

pub fn compare(old: &Path, new: &Path, changes: &mut Changes) -> Result<()> {
    let [old, new] = Sheet::pair(old, new, "summary.csv", Keys::Before("value"))?;

    for (before, after) in old.beside(&new) {
        let Some(after) = after else { continue };
        let what = || format!("{}: {}", before.description("measure"), before.text("measure"));
        changes.add(what, before.text("measure"), measured(before)?, measured(after)?);
    }

    let old_runs = runs(&old)?;
    let new_runs = runs(&new)?;
    for (identity, before) in &old_runs {
        let Some(after) = new_runs.get(identity) else { continue };
        let before_share = before.share_failed();
        let after_share = after.share_failed();

        changes.other_replicates |= before_share.replicates != after_share.replicates;
        if before.failed + after.failed > 0.0 {
            changes.add(
                || format!("{}: share of replicates that failed", before.name),
                "",
                before_share,
                after_share,
            );
        }
    }

    changes.unmatched.extend(unmatched(&old, &new, |row| {
        let identity = row.identity("measure");
        let name = row.description("measure");

        let is_shared = old_runs.contains_key(&identity) && new_runs.contains_key(&identity);
        (if is_shared { format!("{name}: {}", row.text("measure")) } else { name }, is_shared)
    }));
    Ok(())
}

impl Changes {
    fn add(&mut self, what: impl Fn() -> String, measure: &str, old: Measured, new: Measured) {
        self.simulated += 1;

        // Values are written to six digits and errors to three, and either may round the other way.
        let same_value = is_near(old.value, new.value, 1.1e-5, 1e-3 * old.mcse.max(0.0));
        if same_value
            && is_near(old.mcse, new.mcse, 1.1e-2, 1e-9 * old.value.abs())
            && old.replicates == new.replicates
        {
            return;
        }

        let distance = if same_value { Distance::NONE } else { Distance::between(measure, old, new) };
        self.moves.push(Move {
            what: what(),
            old: shown(old),
            new: shown(new),
            size: Size::Simulated(distance),
        });
    }
}

fn is_near(a: f64, b: f64, relative: f64, absolute: f64) -> bool {
    if !(a.is_finite() && b.is_finite()) {
        return a == b || (a.is_nan() && b.is_nan());
    }
    (a - b).abs() <= relative * a.abs().max(b.abs()) + absolute + 1e-13
}

fn measured(row: Row) -> Result<Measured> {
    Ok(Measured {
        value: row.number("value")?,
        mcse: row.number("mcse")?,
        replicates: row.number("replicates")?.max(0.0),
    })
}

/// To the second digit of its error.
fn shown(Measured { value, mcse, .. }: Measured) -> String {
    if !(1e-6..1e6).contains(&mcse) {
        let error = if mcse.is_nan() { String::new() } else { format!(" ({})", significant(mcse, 2)) };
        return significant(value, 6) + &error;
    }
    let decimals = (1.0 - (mcse.log10() + 1e-9).floor()).max(0.0) as usize;
    format!("{} ({})", fixed(value, decimals), fixed(mcse, decimals))
}

/// One model in one cell.
struct Run {
    name: String,
    succeeded: f64,
    failed: f64,
}

impl Run {
    fn share_failed(&self) -> Measured {
        let replicates = self.succeeded + self.failed;
        let value = self.failed / replicates;
        Measured { value, mcse: (value * (1.0 - value) / replicates).sqrt(), replicates }
    }
}

fn runs(sheet: &Sheet) -> Result<IndexMap<String, Run>> {
    let mut runs = IndexMap::new();
    for row in sheet.rows() {
        let failed = row.number("failed")?;
        let blank = || Run { name: row.description("measure"), succeeded: 0.0, failed };
        let run = runs.entry(row.identity("measure")).or_insert_with(blank);
        run.succeeded = run.succeeded.max(row.number("replicates")?);
    }
    Ok(runs)
}
