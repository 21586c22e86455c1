//! `netstudy diff`.

mod review;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;

pub use review::{Compared, Review};

use super::console::Console;
use crate::error::{Error, Result};
use crate::report::MANIFEST;

const EXAMPLES: &str = "\
Examples:
  netstudy run study.yaml --out before           then edit the study, and
  netstudy run study.yaml --out after && netstudy diff before after
  netstudy diff ../main/reports reports          every report in two trees

Exit status: 0 if nothing moved beyond Monte Carlo error, and 1 if something did.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Diff {
    /// A report's folder, or a folder of reports
    old: PathBuf,
    /// The same, after the change
    new: PathBuf,
}

impl Diff {
    /// Returns whether there was no real change.
    pub fn perform(self, console: &Console) -> Result<bool> {
        let (old, new) = (reports_in(&self.old, Path::new(""))?, reports_in(&self.new, Path::new(""))?);
        if old.is_empty() && new.is_empty() {
            let hint = format!("a report's folder has a {MANIFEST}");
            return Err(Error::input("there is no report here").hint(hint).in_file(&self.new));
        }
        if old.contains(Path::new("")) != new.contains(Path::new("")) {
            let other = if old.contains(Path::new("")) { &self.new } else { &self.old };
            let hint = "give two reports, or two folders of reports";
            return Err(Error::input(format!("this is not a report: it has no {MANIFEST}"))
                .hint(hint)
                .in_file(other));
        }
        let name = |path: &PathBuf| path.to_string_lossy().into_owned();
        let compare = |path| Compared::read(name(path), &self.old.join(path), &self.new.join(path));
        let review = Review {
            reports: old.intersection(&new).map(compare).collect::<Result<_>>()?,
            added: new.difference(&old).map(name).collect(),
            removed: old.difference(&new).map(name).collect(),
            is_strict: false,
        };
        console.output(review.to_markdown());
        Ok(!review.has_real_change())
    }
}

/// The reports at or under `root/inner`, relative to `root`. Links to folders are not followed.
fn reports_in(root: &Path, inner: &Path) -> Result<BTreeSet<PathBuf>> {
    let folder = root.join(inner);
    if folder.join(MANIFEST).exists() {
        return Ok(BTreeSet::from([inner.to_owned()]));
    }
    let unreadable = |cause| Error::input(format!("cannot read this folder: {cause}")).in_file(root);
    let mut reports = BTreeSet::new();
    for entry in fs::read_dir(&folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        if entry.file_type().is_ok_and(|kind| kind.is_dir())
            && !entry.file_name().to_string_lossy().starts_with('.')
        {
            reports.extend(reports_in(root, &inner.join(entry.file_name()))?);
        }
    }
    Ok(reports)
}
