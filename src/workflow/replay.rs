//! Writing one replicate's data, with a study that refits it.

use std::path::{Component, Path, PathBuf};

use crate::data::export;
use crate::error::{Error, Result};
use crate::library::Options;
use crate::run::{all_program_files, require_no_program};
use crate::study::{Cell, Study};
use crate::system::access::admit_input;
use crate::system::disk::write_new_files;
use crate::text::count;

const STUDY: &str = "study.yaml";

/// Returns the path of the new study.
pub fn replay(path: &Path, replicate: usize, folder: &Path, options: &Options) -> Result<PathBuf> {
    options.enter(|| {
        let study = Study::read(path, &options.overrides)?;
        let files = replay_files(&study, replicate, options).map_err(|error| error.in_file(path))?;

        write_new_files(folder, &files)?;
        Ok(folder.join(STUDY))
    })
}

fn replay_files(study: &Study, replicate: usize, options: &Options) -> Result<Vec<(String, Vec<u8>)>> {
    let cell = only_cell(study)?;
    let Some(simulation) = &cell.simulation else {
        return Err(Error::input("only a simulation has replicates to replay"));
    };
    if replicate > cell.replicates {
        let cause = format!("this cell has only {}", count(cell.replicates, "replicate"));
        return Err(Error::input(cause).hint("raise it with --replicates"));
    }
    if !options.allow_external && simulation.outside_program(study.folder()).is_some() {
        require_no_program(study)?;
    }

    let key = simulation.replicate_key(study.seed, replicate);
    let sample = simulation.draw(study.load_data()?.of(cell), study.seed, replicate)?;
    let exported = export(&sample.data);

    let mut title = format!("{}: replicate {replicate}", study.title);
    if !cell.description().is_empty() {
        title += &format!(" of {}", cell.description());
    }
    let refit = refitting_study(&title, cell, &key, &exported.section);

    let mut files = Vec::from_iter(exported.files.into_iter().map(|(name, text)| (name, text.into_bytes())));
    files.push((STUDY.to_owned(), refit.into_bytes()));
    files.extend(scripts(study)?);
    Ok(files)
}

fn only_cell(study: &Study) -> Result<&Cell> {
    if let [cell] = study.cells.as_slice() {
        return Ok(cell);
    }

    let levels = study.cells[0].levels.iter();
    let example = Vec::from_iter(levels.map(|(factor, label)| format!("--where {factor}={label}")));
    let cause = format!("{} match, and a replay needs one", count(study.cells.len(), "cell"));
    Err(Error::input(cause).hint(format!("choose one, as in {}", example.join(" "))))
}

fn refitting_study(title: &str, cell: &Cell, key: &blake3::Hash, data_section: &str) -> String {
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    let mut text =
        format!("title: {}\nreplay_key: \"{key}\"\ndata: {data_section}\nmodels:\n", quoted(title));

    for named in &cell.models {
        let mut model = format!("  - kind: {}\n    name: {}\n", named.kind, quoted(&named.name));
        for (setting, value) in named.settings.entries().unwrap_or_default() {
            model += &format!("    {}: {}\n", setting.to_flow(), value.to_flow());
        }
        // The grid's values are in place already, so no `$` that is left refers to one.
        text += &model.replace('$', "$$");
    }
    text
}

/// Copies of the outside methods' files that lie in or below the study's folder.
fn scripts(study: &Study) -> Result<Vec<(String, Vec<u8>)>> {
    let mut copies = Vec::new();
    for name in all_program_files(study) {
        if name.is_absolute() || name.components().any(|part| part == Component::ParentDir) {
            continue;
        }

        let path = study.folder().join(&name);
        admit_input(&path)?;
        let bytes = std::fs::read(&path).map_err(|cause| Error::reading(&path, cause))?;
        copies.push((name.to_string_lossy().into_owned(), bytes));
    }
    Ok(copies)
}
