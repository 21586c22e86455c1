//! `netstudy diff`.

mod review;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use clap::Args;

pub use review::{Compared, Review};

use super::console::Console;
use crate::error::{Error, Result};
use crate::report::{MANIFEST, reports_below};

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
        let (old, new) = (reports_in(&self.old)?, reports_in(&self.new)?);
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

/// The report at `root`, or else those below it, relative to it.
fn reports_in(root: &Path) -> Result<BTreeSet<PathBuf>> {
    if root.is_file() {
        return Err(Error::input("this is a file").hint("give the report's folder").in_file(root));
    }
    if root.join(MANIFEST).exists() {
        return Ok(BTreeSet::from([PathBuf::new()]));
    }
    reports_below(root).map(BTreeSet::from_iter)
}
