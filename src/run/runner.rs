//! A study with its data and its place in the store.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::entry::Entry;
use super::origin::Origin;
use super::parquet::KeyColumns;
use super::programs::{all_program_files, unknown_code_warnings};
use super::replicate;
use super::store::Store;
use crate::error::{Error, Result};
use crate::study::{Cell, Datasets, Hashes, NamedModel, Study};
use crate::system::access::{project_folder, require_inside, resolve};
use crate::system::disk::hash_file;
use crate::system::read_log::ReadLog;
use crate::system::scope::Scope;
use crate::text::examples;

pub struct Runner {
    pub study: Arc<Study>,
    pub data: Datasets,
    /// The hash of each file that the study reads, by the name that the study gives it.
    pub inputs: Hashes,
    pub store: Store,
    /// For each cell, an entry for each model.
    pub entries: Vec<Vec<Entry>>,
    /// The files of outside programs, as they stood when they were hashed.
    programs: ReadLog,
}

impl Runner {
    pub fn new(study: Arc<Study>, store: &Path) -> Result<Self> {
        let store = Store::of_study(store, &study.path);
        require_inside(store.folder())?;

        let programs = ReadLog::default();
        for name in all_program_files(&study) {
            programs.record(&study.folder().join(name));
        }
        let (data, inputs) = load_and_hash(&study)?;

        let entry = |cell: &Cell, named: &NamedModel| {
            let origin = Origin::new(&study, cell, named, data.of(cell), &inputs);
            Entry::new(store.folder(), origin, KeyColumns::new(&study, cell, named))
        };
        let cell_entries = |cell: &Cell| Vec::from_iter(cell.models.iter().map(|named| entry(cell, named)));
        let entries = study.cells.iter().map(cell_entries).collect();

        Ok(Self { study, data, inputs, store, entries, programs })
    }

    /// The study's own file and all that it reads.
    pub fn input_paths(&self) -> Vec<PathBuf> {
        let mut paths = vec![self.study.path.clone()];
        paths.extend(self.inputs.keys().map(|name| self.study.folder().join(name)));
        paths
    }

    /// Doubts that concern this machine and not the results, and so belong in no report.
    pub fn notices(&self) -> Vec<String> {
        let mut notices = unknown_code_warnings(&self.study);
        notices.extend(self.outside_inputs_warning());
        notices
    }

    /// A study can copy what it reads into its report, so its reader should know what that is.
    fn outside_inputs_warning(&self) -> Option<String> {
        if Scope::current().boundary.is_some() {
            return None;
        }

        let project = project_folder(self.study.folder())?;
        let resolved = self.input_paths().into_iter().filter_map(|path| resolve(&path));
        let outside = Vec::from_iter(resolved.filter(|path| !path.starts_with(&project)));
        if outside.is_empty() {
            return None;
        }

        let names = examples(outside.iter().map(|path| path.to_string_lossy()), outside.len());
        Some(format!(
            "this study reads from outside {}: {names}. --confine DIR refuses that.",
            project.display()
        ))
    }

    /// Call before storing results: they must be those that the entry's key stands for.
    pub fn require_true_to_key(&self) -> Result<()> {
        Scope::current().require_no_refusal()?;

        // A file that was only touched, or saved as it was, is no reason to end a long run.
        let mut saved = self.programs.changed().into_iter();
        let Some(path) = saved.find(|path| !self.is_as_hashed(path)) else { return Ok(()) };
        Err(Error::run("this file changed during the run, so the latest results were not stored")
            .hint("run it again; if the program writes this file itself, name it in `settings` and not in `command`")
            .in_file(&path))
    }

    fn is_as_hashed(&self, path: &Path) -> bool {
        let hashed = self.inputs.iter().find(|(name, _)| self.study.folder().join(name) == path);
        hashed.is_some_and(|(_, hash)| hash_file(path).is_ok_and(|now| now == *hash))
    }

    /// Runs the first replicate of a cell without storing it.
    pub fn trial(&self, cell: &Cell) -> Result<()> {
        replicate::run(&self.study, cell, self.data.of(cell), 1, &Vec::from_iter(&cell.models))?;
        Scope::current().require_no_refusal()
    }

    /// The first cause of failure, if every stored fit failed. It reads no further than the first success.
    pub fn total_failure(&self) -> Result<Option<String>> {
        let mut first_cause = None;

        for (cell, entries) in self.study.cells.iter().zip(&self.entries) {
            for entry in entries {
                if cell.simulation.is_none() {
                    let Some(cause) = entry.read_fit()?.failure else { return Ok(None) };
                    first_cause.get_or_insert(cause);
                    continue;
                }

                for batch in entry.records(cell.replicates) {
                    for record in batch? {
                        let Some(cause) = record.failure else { return Ok(None) };
                        first_cause.get_or_insert(cause);
                    }
                }
            }
        }
        Ok(first_cause)
    }
}

/// The data, with the hashes of the very bytes that they were read from.
fn load_and_hash(study: &Study) -> Result<(Datasets, Hashes)> {
    // A file that cannot be read is left for the loader, which explains it better.
    let before = study.hash_inputs().unwrap_or_default();
    let data = study.load_data()?;
    let after = study.hash_inputs()?;

    if let Some((name, _)) = after.iter().find(|&(name, hash)| before.get(name) != Some(hash)) {
        let changed = Error::run("this file changed while it was being read").hint("run it again");
        return Err(changed.in_file(&study.folder().join(name)));
    }
    Ok((data, after))
}
