//! Changes in `verdicts.csv`.

use std::path::Path;

use super::sheet::{Keys, Row, Sheet, unmatched};
use super::{Changes, VerdictChange};
use crate::error::Result;
use crate::summary::Verdict;

pub fn compare(old: &Path, new: &Path, changes: &mut Changes) -> Result<()> {
    let [old, new] = Sheet::pair(old, new, "verdicts.csv", Keys::Before("published"))?;

    for (before, after) in old.beside(&new) {
        let Some(after) = after else { continue };
        let [was, is] = [before, after].map(|row| row.text("published"));
        if was == is && before.text("verdict") == after.text("verdict") {
            continue;
        }

        let both_ran = [before, after].iter().all(|row| row.text("verdict") != Verdict::NotRun.name());
        changes.verdicts.push(VerdictChange {
            what: before.description(""),
            published: if was == is { is.to_owned() } else { format!("{was}, now {is}") },
            old: shown(before),
            new: shown(after),
            may_be_chance: was == is && both_ran,
        });
    }

    changes.unmatched.extend(unmatched(&old, &new, |_| ("printed cells".to_owned(), false)));
    Ok(())
}

fn shown(row: Row) -> String {
    match row.text("ours") {
        "" => row.text("verdict").to_owned(),
        ours => format!("{} ({ours})", row.text("verdict")),
    }
}
