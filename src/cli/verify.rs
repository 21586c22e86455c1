//! `netstudy verify`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use indexmap::{IndexMap, IndexSet};

use super::console::Console;
use super::diff::{Compared, Review};
use super::options::{MachineOptions, OverrideOptions, count_up_to};
use super::steps::{Destinations, compute, read_studies, write_report};
use crate::error::{Error, Result};
use crate::report::{self, Format, MANIFEST, Manifest, blocks};
use crate::run::Runner;
use crate::study::Study;
use crate::summary::diff::first_difference;
use crate::system::disk::visible_entries;
use crate::text::count;

const EXAMPLES: &str = "\
Examples:
  netstudy verify studies/snir                   recompute, and compare with reports/snir
  netstudy verify studies --inputs-only          in a moment: is any report older than its study?
  netstudy verify study.yaml --out report

Exit status: 0 if every report is as a rerun makes it, and 1 if one is not. No report is changed.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Verify {
    /// Study files, or folders to search for them
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
    /// Where the reports are, as it was given to `run` [default: reports]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Fit nothing: check only that each report was made from its study and data as they stand
    #[arg(long)]
    inputs_only: bool,
    #[command(flatten)]
    overrides: OverrideOptions,
    /// Use and keep stored results here [default: compute everything afresh]
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// Threads to compute on [default: one per core]
    #[arg(long, value_name = "N", value_parser = count_up_to(1024))]
    threads: Option<usize>,
    /// Let `kind: external` models run their commands
    #[arg(long)]
    allow_external: bool,
}

impl Verify {
    /// Returns whether every report holds.
    pub fn perform(self, console: &Console) -> Result<bool> {
        let scratch = tempfile::tempdir().map_err(|cause| Error::writing(&std::env::temp_dir(), cause))?;
        let store = self.store.clone().unwrap_or_else(|| scratch.path().join("store"));
        let machine = MachineOptions { store, threads: self.threads, allow_external: self.allow_external };
        machine.install(|| {
            let studies = read_studies(&self.studies, &self.overrides.overrides())?;
            studies.iter().filter(|_| !self.inputs_only).try_for_each(|study| machine.permit(study))?;
            let destinations = Destinations::new(&studies, self.out.as_deref())?;
            let mut failed = 0;
            for (at, (study, folder)) in studies.into_iter().zip(&destinations.folders).enumerate() {
                let mut faults = stale_inputs(&study, folder)?;
                if faults.is_empty() && !self.inputs_only {
                    let runner = Runner::new(study, &machine.store)?;
                    compute(&runner, None, console)?;
                    faults = differences(runner, folder, &scratch.path().join(at.to_string()))?;
                }
                failed += usize::from(!faults.is_empty());
                tell(console, folder, &faults, if self.inputs_only { "up to date" } else { "reproduced" });
            }
            if let Some(root) = destinations.root.as_ref().filter(|_| failed == 0) {
                let faults = stale_pages(root, &destinations.papers, &scratch.path().join("pages"))?;
                failed += faults.len();
                tell(console, root, &faults, "index up to date");
            }
            if failed > 0 {
                console.message(format_args!("{} to refresh with `netstudy run`", count(failed, "report")));
            }
            Ok(failed == 0)
        })
    }
}

fn tell(console: &Console, folder: &Path, faults: &[String], otherwise: &str) {
    if faults.is_empty() {
        console.result(format_args!("{}: {otherwise}", folder.display()));
    }
    faults.iter().for_each(|fault| console.output(format_args!("{}: {fault}", folder.display())));
}

/// Why the report is not one of this study and its files as they stand.
fn stale_inputs(study: &Study, folder: &Path) -> Result<Vec<String>> {
    if !folder.join(MANIFEST).exists() {
        let holds_reports = report::reports_below(folder).is_ok_and(|reports| !reports.is_empty());
        let hint = if holds_reports { "; for one study, --out is its report's own folder" } else { "" };
        return Ok(vec![format!("there is no report of {}{hint}", study.path.display())]);
    }
    let now = Manifest::new(study, &study.hash_inputs()?);
    let then = Manifest::read(folder)?;
    let study_file = study.path.display().to_string();
    let inputs =
        now.inputs.iter().filter(|&(name, hash)| then.inputs.get(name) != Some(hash)).map(|(name, _)| name);
    let changed = (now.study != then.study).then_some(&study_file).into_iter().chain(inputs);
    let mut faults: Vec<String> =
        changed.map(|name| format!("{name} has changed since the report was made")).collect();
    if now.overrides != then.overrides {
        let options =
            if then.overrides.is_empty() { "no overrides".to_owned() } else { then.overrides.join(" ") };
        faults.push(format!("the report was made with {options}"));
    }
    faults.extend((!then.complete).then(|| "the writing of the report was interrupted".to_owned()));
    faults.extend(
        then.files.iter().filter(|name| !folder.join(name).exists()).map(|name| format!("{name} is missing")),
    );
    Ok(faults)
}

/// How the report in `folder` differs from one written afresh to `fresh`.
fn differences(runner: Runner, folder: &Path, fresh: &Path) -> Result<Vec<String>> {
    let kept = Manifest::read(folder)?.files;
    let formats = [("report.html", Format::Html), ("tables.tex", Format::Tex)];
    let formats = formats.into_iter().filter(|(name, _)| kept.iter().any(|file| file == name));
    write_report(runner, fresh, &Vec::from_iter(formats.map(|(_, format)| format)))?;
    let compared = Compared::read(String::new(), folder, fresh)?;
    if !compared.changes.is_empty() {
        let review =
            Review { reports: vec![compared], added: Vec::new(), removed: Vec::new(), is_strict: true };
        return Ok(vec![blocks(["a rerun gives other results".to_owned(), review.tables()]) + "\n"]);
    }
    let names: IndexSet<String> = kept.into_iter().chain(Manifest::read(fresh)?.files).collect();
    Ok(names
        .iter()
        .filter(|name| !name.ends_with(".csv") || *name == "verdicts.csv")
        .filter_map(|name| text_fault(folder, fresh, name.as_ref()))
        .collect())
}

fn text_fault(kept: &Path, fresh: &Path, name: &Path) -> Option<String> {
    let is_drawing = name.extension().is_some_and(|extension| extension == "svg" || extension == "html");
    let fault = match [kept, fresh].map(|folder| fs::read_to_string(folder.join(name))) {
        [Ok(old), Ok(new)] => {
            format!("differs from a rerun's at line {}", first_difference(&old, &new, is_drawing)?)
        }
        [_, Ok(_)] => "is missing".to_owned(),
        [_, Err(_)] => "is not made by a rerun".to_owned(),
    };
    Some(format!("{} {fault}", name.display()))
}

/// The index and the front pages are made again in a copy of the reports.
fn stale_pages(root: &Path, papers: &IndexMap<PathBuf, PathBuf>, copy: &Path) -> Result<Vec<String>> {
    copy_tree(root, copy).map_err(|cause| Error::writing(copy, cause))?;
    let inner = |folder: &PathBuf| folder.strip_prefix(root).unwrap_or(folder).to_owned();
    let copied = papers.iter().map(|(reports, studies)| (copy.join(inner(reports)), studies.clone()));
    report::refresh_index(copy, &copied.collect())?;
    let pages = papers.keys().map(inner).chain([PathBuf::new()]).map(|folder| folder.join("README.md"));
    Ok(pages.filter_map(|page| text_fault(root, copy, &page)).collect())
}

/// Leaves out hidden files and links.
fn copy_tree(from: &Path, to: &Path) -> std::io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in visible_entries(from)? {
        match entry.file_type()? {
            kind if kind.is_dir() => copy_tree(&entry.path(), &to.join(entry.file_name()))?,
            kind if kind.is_file() => drop(fs::copy(entry.path(), to.join(entry.file_name()))?),
            _ => {}
        }
    }
    Ok(())
}
