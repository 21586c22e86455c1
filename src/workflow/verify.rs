//! Rerunning studies, and comparing with their reports.

use std::fs;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use super::destinations::Destinations;
use super::output::Output;
use super::review::{Compared, Review};
use super::studies::read_studies;
use crate::error::{Error, Result};
use crate::library::{Options, Results, Study};
use crate::report::{self, Format, MANIFEST, Manifest, WATCH_SCRIPT, blocks};
use crate::study;
use crate::summary::diff::first_difference;
use crate::system::access::{Scratch, require_inside};
use crate::system::disk::{visible_entries, with_forward_slashes};
use crate::text::count;

pub struct VerifyRequest {
    pub studies: Vec<PathBuf>,
    /// Where the reports are, as it was given to `run`.
    pub out: Option<PathBuf>,
    /// Fits nothing, and checks only the manifests.
    pub inputs_only: bool,
    pub options: Options,
}

/// Returns whether every report holds.
pub fn verify(request: &VerifyRequest, output: &dyn Output) -> Result<bool> {
    let studies = read_studies(&request.studies, &request.options)?;

    request.options.enter_alone(|| {
        if !request.inputs_only {
            studies.iter().try_for_each(Study::require_leave)?;
        }
        let destinations = Destinations::new(&studies, request.out.as_deref())?;

        let mut failed = 0;
        for (study, folder) in studies.into_iter().zip(&destinations.folders) {
            let mut faults = stale_inputs(&study.inner, folder)?;
            if faults.is_empty() && !request.inputs_only {
                let results = output.follow(study.path(), |progress| study.run(progress))?;
                faults = differences(&results, folder)?;
            }

            failed += usize::from(!faults.is_empty());
            tell(output, folder, &faults, if request.inputs_only { "up to date" } else { "reproduced" });
        }

        if let Some(root) = destinations.root.as_ref().filter(|_| failed == 0) {
            let faults = stale_pages(root, &destinations)?;
            failed += faults.len();
            tell(output, root, &faults, "index up to date");
        }

        if failed > 0 {
            output.message(&format_args!("{} to refresh with `netstudy run`", count(failed, "report")));
        }
        Ok(failed == 0)
    })
}

fn tell(output: &dyn Output, folder: &Path, faults: &[String], otherwise: &str) {
    if faults.is_empty() {
        output.result(&format_args!("{}: {otherwise}", folder.display()));
    }
    for fault in faults {
        output.output(&format_args!("{}: {fault}", folder.display()));
    }
}

/// Why the report is not one of this study and its files as they stand.
fn stale_inputs(study: &study::Study, folder: &Path) -> Result<Vec<String>> {
    // First, so that an input which may not be read is refused whatever the report is like.
    let now = Manifest::new(study, &study.hash_inputs()?);

    if !folder.join(MANIFEST).exists() {
        let holds_reports = report::reports_below(folder).is_ok_and(|reports| !reports.is_empty());
        let hint = if holds_reports { "; for one study, --out is its report's own folder" } else { "" };
        return Ok(vec![format!("there is no report of {}{hint}", study.path.display())]);
    }

    let kept = Manifest::read(folder)?;
    let mut faults = kept.departures_from(&now, &study.path, folder);
    if kept.files.iter().any(|name| name == WATCH_SCRIPT) {
        faults.push("the report was left by --watch, so its page has a script that reloads it".to_owned());
    }
    Ok(faults)
}

/// How the report in `folder` differs from one written afresh.
fn differences(results: &Results, folder: &Path) -> Result<Vec<String>> {
    let kept_files = Manifest::read(folder)?.files;
    let has_format = |format: &Format| kept_files.iter().any(|name| extension(name) == format.name());
    let formats = Vec::from_iter(Format::ALL.iter().copied().filter(has_format));

    let scratch = Scratch::new()?;
    let fresh = scratch.path().join("report");
    results.write_report(&fresh, &formats)?;

    let compared = Compared::read(String::new(), folder, &fresh)?;
    if !compared.changes.is_empty() {
        let tables = Review::strict(compared).tables();
        return Ok(vec![blocks(["a rerun gives other results".to_owned(), tables]) + "\n"]);
    }

    let names: IndexSet<String> = kept_files.into_iter().chain(Manifest::read(&fresh)?.files).collect();
    let mut faults = Vec::new();
    for name in names {
        // The results in these were compared above, as numbers.
        let is_compared = extension(&name) == "csv" && name != "verdicts.csv" && name != "warnings.csv";
        if !is_compared {
            faults.extend(file_fault(folder, &fresh, &name)?);
        }
    }
    Ok(faults)
}

fn extension(name: &str) -> &str {
    name.rsplit_once('.').map_or("", |(_, extension)| extension)
}

fn file_fault(kept: &Path, fresh: &Path, name: &str) -> Result<Option<String>> {
    require_inside(&kept.join(name))?;
    let Ok(new) = fs::read(fresh.join(name)) else {
        return Ok(Some(format!("{name} is not made by a rerun")));
    };
    let Ok(old) = fs::read(kept.join(name)) else { return Ok(Some(format!("{name} is missing"))) };

    // These are compressed, so a last digit changes every byte. The SVG that they were made from is compared.
    if matches!(extension(name), "pdf" | "png") {
        return Ok(None);
    }

    let is_drawing = matches!(extension(name), "svg" | "html");
    let line = first_difference(&String::from_utf8_lossy(&old), &String::from_utf8_lossy(&new), is_drawing);
    Ok(line.map(|line| format!("{name} differs from a rerun's at line {line}")))
}

/// The index and the front pages are made again in a copy of the reports.
fn stale_pages(root: &Path, destinations: &Destinations) -> Result<Vec<String>> {
    let scratch = Scratch::new()?;
    let copy = scratch.path().join("reports");
    copy_tree(root, &copy).map_err(|cause| Error::writing(&copy, cause))?;

    let below_root = |folder: &PathBuf| folder.strip_prefix(root).unwrap_or(folder).to_owned();
    let papers = &destinations.papers;
    let copied_papers =
        papers.iter().map(|(reports, studies)| (copy.join(below_root(reports)), studies.clone()));
    report::refresh_index(&copy, &copied_papers.collect())?;

    let mut faults = Vec::new();
    for folder in papers.keys().map(below_root).chain([PathBuf::new()]) {
        faults.extend(file_fault(root, &copy, &with_forward_slashes(&folder.join("README.md")))?);
    }
    Ok(faults)
}

/// Leaves out hidden files and links.
fn copy_tree(from: &Path, to: &Path) -> std::io::Result<()> {
    fs::create_dir_all(to)?;

    for entry in visible_entries(from)? {
        let kind = entry.file_type()?;
        let target = to.join(entry.file_name());
        if kind.is_dir() {
            copy_tree(&entry.path(), &target)?;
        } else if kind.is_file() {
            fs::copy(entry.path(), target)?;
        }
    }
    Ok(())
}
