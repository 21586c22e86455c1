//! Pairing the reports of two folders.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::compared::Compared;
use super::figures::side_by_side;
use super::findings::Review;
use crate::error::{Error, Result};
use crate::library::Options;
use crate::report::{MANIFEST, reports_below};
use crate::system::access::require_inside;
use crate::system::disk::{with_forward_slashes, write_whole};

/// With `page`, also writes there the figures that changed, each pair side by side.
pub fn diff(old: &Path, new: &Path, page: Option<&Path>, options: &Options) -> Result<Review> {
    options.enter_alone(|| {
        let review = compare_trees(old, new)?;
        if let Some(page) = page {
            write_whole(page, side_by_side(&review.figures()).as_bytes())?;
        }
        Ok(review)
    })
}

fn compare_trees(old_root: &Path, new_root: &Path) -> Result<Review> {
    let old = reports_in(old_root)?;
    let new = reports_in(new_root)?;
    if old.is_empty() && new.is_empty() {
        let hint = format!("a report's folder has a {MANIFEST}");
        return Err(Error::input("there is no report here").hint(hint).in_file(new_root));
    }

    let old_is_report = old.contains(Path::new(""));
    if old_is_report != new.contains(Path::new("")) {
        return Err(Error::input(format!("this is not a report: it has no {MANIFEST}"))
            .hint("give two reports, or two folders of reports")
            .in_file(if old_is_report { new_root } else { old_root }));
    }

    let name = |path: &PathBuf| with_forward_slashes(path);
    let compare = |path| Compared::read(name(path), &old_root.join(path), &new_root.join(path));
    Ok(Review {
        reports: old.intersection(&new).map(compare).collect::<Result<_>>()?,
        added: new.difference(&old).map(name).collect(),
        removed: old.difference(&new).map(name).collect(),
        is_strict: false,
    })
}

/// The report at `root`, or else those below it, relative to it.
fn reports_in(root: &Path) -> Result<BTreeSet<PathBuf>> {
    require_inside(root)?;
    if root.is_file() {
        return Err(Error::input("this is a file").hint("give the report's folder").in_file(root));
    }

    if root.join(MANIFEST).exists() {
        return Ok(BTreeSet::from([PathBuf::new()]));
    }
    reports_below(root).map(BTreeSet::from_iter)
}
