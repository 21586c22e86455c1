//! The reports in a folder, as their files describe them.

use std::path::{Path, PathBuf};

use crate::data::{Table, TextRows, from_csv};
use crate::error::Result;
use crate::report::manifest::{Manifest, reports_below};
use crate::study::Filter;
use crate::summary::{Verdict, VerdictCounts, restrict};
use crate::system::disk::with_forward_slashes;

pub struct Listed {
    /// Relative to the folder that was searched, with forward slashes.
    pub path: String,
    pub manifest: Manifest,
    pub verdicts: Table,
}

/// Those below `folder`, in order.
pub fn reports_under(folder: &Path) -> Result<Vec<Listed>> {
    let paths: Vec<PathBuf> = if folder.exists() { reports_below(folder)? } else { Vec::new() };

    let mut reports = Vec::new();
    for path in paths {
        // A folder with another program's manifest, or a later version's, must not stop a run.
        let Ok(manifest) = Manifest::read(&folder.join(&path)) else { continue };

        let verdicts = read_csv(&folder.join(&path).join("verdicts.csv"))?;
        reports.push(Listed { path: with_forward_slashes(&path), manifest, verdicts });
    }

    Ok(reports)
}

/// Every column as text.
pub fn read_csv(path: &Path) -> Result<Table> {
    let TextRows { header, rows, .. } = from_csv(path)?;

    let mut table = Table::default();
    for (at, name) in header.iter().enumerate() {
        let cells = rows.iter().map(|(_, cells)| cells.get(at).cloned().unwrap_or_default());
        table.set(name, Vec::from_iter(cells));
    }

    Ok(table)
}

pub fn count_verdicts(reports: &[Listed]) -> VerdictCounts {
    let count = |report: &Listed, verdict: Verdict| {
        let only = Filter::from_iter([("verdict", verdict.name())]);
        restrict(&report.verdicts, &only).map_or(0, |cells| cells.rows())
    };

    Verdict::ALL.map(|verdict| reports.iter().map(|report| count(report, verdict)).sum())
}
