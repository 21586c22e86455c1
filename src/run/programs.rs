//! The outside programs that a study runs: leave to run them, and whether their code is known.

use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use crate::error::Result;
use crate::study::{Cell, NamedModel, Study};
use crate::yaml::Node;

/// These run code that lies elsewhere, so their own bytes say nothing about a method.
const INTERPRETERS: &[&str] = &[
    "bash", "dash", "env", "java", "julia", "matlab", "node", "octave", "perl", "pypy", "python", "r",
    "rscript", "ruby", "sh", "stata", "uv", "zsh",
];

struct Program<'a> {
    /// Such as "the model `mine`".
    owner: String,
    settings: &'a Node,
    /// The files whose bytes decide its results, from the study's folder.
    files: Vec<PathBuf>,
}

/// Those behind one model's results in one cell.
fn programs<'a>(study: &Study, cell: &'a Cell, named: &'a NamedModel) -> Vec<Program<'a>> {
    let mut programs = Vec::new();
    if let Some(simulation) = &cell.simulation
        && let Some(files) = simulation.outside_program(study.folder())
    {
        programs.push(Program {
            owner: "the process".to_owned(),
            settings: simulation.written_process(),
            files,
        });
    }
    if let Some(files) = named.model.outside_program(study.folder()) {
        programs.push(Program {
            owner: format!("the model `{}`", named.name),
            settings: &named.settings,
            files,
        });
    }
    programs
}

fn all_programs(study: &Study) -> impl Iterator<Item = Program<'_>> {
    study.fits().flat_map(|(cell, named)| programs(study, cell, named))
}

pub fn program_files(study: &Study, cell: &Cell, named: &NamedModel) -> Vec<PathBuf> {
    programs(study, cell, named).into_iter().flat_map(|program| program.files).collect()
}

pub fn all_program_files(study: &Study) -> IndexSet<PathBuf> {
    all_programs(study).flat_map(|program| program.files).collect()
}

/// A study can arrive in a pull request, so it runs no program without leave.
pub fn require_no_program(study: &Study) -> Result<()> {
    let Some(Program { owner, settings, .. }) = all_programs(study).next() else { return Ok(()) };
    Err(settings
        .error(format!("{owner} runs a program of its own"))
        .hint("read the study and its scripts, then pass --allow-external"))
}

/// A warning for each program whose code was not found, so that an edit to it would go unnoticed.
pub fn unknown_code_warnings(study: &Study) -> Vec<String> {
    let unknown = all_programs(study).filter(|program| program.files.iter().all(|file| is_interpreter(file)));
    let owners = IndexSet::<String>::from_iter(unknown.map(|program| program.owner));

    let warning = |owner| {
        format!(
            "the code that {owner} runs was not found, so its stored results may be stale after an edit. \
             List its files under `files`."
        )
    };
    owners.iter().map(warning).collect()
}

/// `/usr/bin/python3.12` is one, and `python.py` is not.
fn is_interpreter(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let unversioned =
        name.trim_end_matches(".exe").trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    INTERPRETERS.contains(&unversioned)
}
