//! One report, before and after.

use std::path::Path;

use super::figures::{FigureChange, changed_figures};
use crate::error::{Error, Result};
use crate::report::Manifest;
use crate::summary::diff::Changes;
use crate::text::examples;

pub struct Compared {
    /// Its path in the tree, or nothing if it is compared alone.
    pub name: String,
    old: Manifest,
    new: Manifest,
    pub changes: Changes,
    pub figures: Vec<FigureChange>,
}

impl Compared {
    pub fn read(name: String, old_folder: &Path, new_folder: &Path) -> Result<Self> {
        let old = manifest_of_whole_report(old_folder)?;
        let new = manifest_of_whole_report(new_folder)?;

        let changes = Changes::between(old_folder, new_folder)?;
        let figures = changed_figures(&name, (old_folder, &old), (new_folder, &new))?;
        Ok(Self { name, old, new, changes, figures })
    }

    pub fn has_other_draws(&self) -> bool {
        self.old.seed != self.new.seed || self.changes.other_replicates
    }

    /// Real data have no Monte Carlo error, but a bootstrap or a random split moves with the seed.
    pub fn is_reseeded_real_data(&self) -> bool {
        let has_same_inputs = self.old.study == self.new.study && self.old.inputs == self.new.inputs;
        self.changes.exact > 0 && self.old.seed != self.new.seed && has_same_inputs
    }

    /// What the manifests say was changed.
    pub fn causes(&self) -> Option<String> {
        let Self { old, new, .. } = self;
        let mut causes = Vec::new();

        if old.study != new.study {
            causes.push("the study".to_owned());
        }
        if old.seed != new.seed {
            causes.push(format!("the seed ({} to {})", old.seed, new.seed));
        }
        if options_beside_seed(old) != options_beside_seed(new) {
            causes.push(format!("the options ({} to {})", options_text(old), options_text(new)));
        }
        causes.extend(new.inputs_changed_since(old).cloned());

        (!causes.is_empty()).then(|| examples(causes, 6))
    }
}

fn options_beside_seed(manifest: &Manifest) -> Vec<&String> {
    manifest.overrides.iter().filter(|option| !option.starts_with("--seed")).collect()
}

fn options_text(manifest: &Manifest) -> String {
    if manifest.overrides.is_empty() { "none".to_owned() } else { manifest.overrides.join(" ") }
}

fn manifest_of_whole_report(folder: &Path) -> Result<Manifest> {
    let damaged = |cause: &str, path: &Path| Error::input(cause).hint("run its study again").in_file(path);

    let manifest = Manifest::read(folder)?;
    if !manifest.complete {
        return Err(damaged("the writing of this report was interrupted", folder));
    }

    let mut tables =
        manifest.files.iter().filter(|name| name.ends_with(".csv")).map(|name| folder.join(name));
    if let Some(missing) = tables.find(|path| !path.exists()) {
        return Err(damaged("this file of the report is missing", &missing));
    }
    Ok(manifest)
}
