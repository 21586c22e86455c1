//! The names that a report's files can have. A manifest that lists any other is not believed.

/// Tells an open page that `--watch` has written a newer one.
pub const WATCH_SCRIPT: &str = "watch.js";

const FILE_NAMES: &[&str] = &[
    "report.md",
    "report.html",
    "report.tex",
    "tables.tex",
    "summary.csv",
    "terms.csv",
    "stats.csv",
    "per_node.csv",
    "verdicts.csv",
    "warnings.csv",
    WATCH_SCRIPT,
];

/// Each folder of a report, with the extensions of its files.
const FOLDERS: &[(&str, &[&str])] = &[("figures", &["svg", "pdf", "png"]), ("tables", &["tex"])];

pub fn is_report_file(name: &str) -> bool {
    let Some((folder, file)) = name.split_once('/') else { return FILE_NAMES.contains(&name) };
    let Some((_, extension)) = file.rsplit_once('.') else { return false };

    let is_plain = !file.contains(['/', '\\', ':']);
    is_plain && FOLDERS.iter().any(|(known, extensions)| *known == folder && extensions.contains(&extension))
}
