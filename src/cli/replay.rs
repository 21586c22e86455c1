//! `netstudy replay`.

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::options::{OverrideOptions, count_up_to};
use crate::data::export;
use crate::error::{Error, Result};
use crate::run::{draw_sample, replicate_key};
use crate::study::{Cell, MAX_REPLICATES, Study};
use crate::system::disk::write_new_files;
use crate::text::count;

#[derive(Args)]
#[command(
    after_help = "Example:\n  netstudy replay study.yaml --where n=500 --replicate 17 --out odd && netstudy run odd"
)]
pub struct Replay {
    /// A simulation study
    study: PathBuf,
    /// The replicate, counted from 1
    #[arg(long, value_name = "R", value_parser = count_up_to(MAX_REPLICATES))]
    replicate: usize,
    /// The folder for the data and for study.yaml
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    overrides: OverrideOptions,
}

impl Replay {
    pub fn perform(self, console: &Console) -> Result<()> {
        let study = Study::read(&self.study, &self.overrides.overrides())?;
        let refuse = |cause: String| Error::input(cause).in_file(&self.study);
        let cell = match study.cells.as_slice() {
            [cell] => cell,
            cells => {
                let example =
                    cells[0].levels.iter().map(|(factor, label)| format!("--where {factor}={label}"));
                return Err(refuse(format!("{} match, and a replay needs one", count(cells.len(), "cell")))
                    .hint(format!("choose one, as in {}", Vec::from_iter(example).join(" "))));
            }
        };
        let simulation = cell
            .simulation
            .as_ref()
            .ok_or_else(|| refuse("only a simulation has replicates to replay".to_owned()))?;
        if self.replicate > cell.replicates {
            return Err(refuse(format!("this cell has only {}", count(cell.replicates, "replicate")))
                .hint("raise it with --replicates"));
        }
        let key = replicate_key(study.seed, simulation, self.replicate);
        let exported = export(&draw_sample(simulation, &study.load_data()?, &key)?.data);
        let mut files: Vec<(String, Vec<u8>)> =
            exported.files.into_iter().map(|(name, text)| (name, text.into())).collect();
        files.push(("study.yaml".to_owned(), self.refit(&study, cell, &key, &exported.section).into()));
        files.extend(scripts(&study)?);
        write_new_files(&self.out, &files)?;
        console.result(format_args!("Refit it with: netstudy run {}", self.out.join("study.yaml").display()));
        Ok(())
    }

    fn refit(&self, study: &Study, cell: &Cell, key: &blake3::Hash, data: &str) -> String {
        let quoted = |text: &str| serde_json::Value::from(text).to_string();
        let levels = Some(cell.description())
            .filter(|levels| !levels.is_empty())
            .map(|levels| format!(" of {levels}"));
        let title = format!("{}: replicate {}{}", study.title, self.replicate, levels.unwrap_or_default());
        let mut text = format!("title: {}\nreplay_key: \"{key}\"\ndata: {data}\nmodels:\n", quoted(&title));
        for named in &cell.models {
            let mut model = format!("  - kind: {}\n    name: {}\n", named.kind, quoted(&named.name));
            for (key, value) in named.settings.entries().unwrap_or_default() {
                model += &format!("    {}: {}\n", key.to_flow(), value.to_flow());
            }
            text += &model.replace('$', "$$");
        }
        text
    }
}

/// Copies of the scripts that outside methods name beside the study.
fn scripts(study: &Study) -> Result<Vec<(String, Vec<u8>)>> {
    let names = study.fits().flat_map(|(_, named)| named.model.outside_program(study.folder())).flatten();
    let inside = |name: &PathBuf| {
        name.is_relative() && !name.components().any(|part| part == std::path::Component::ParentDir)
    };
    let read = |name: PathBuf| {
        let path = study.folder().join(&name);
        Ok((
            name.to_string_lossy().into_owned(),
            std::fs::read(&path).map_err(|cause| Error::reading(&path, cause))?,
        ))
    };
    names.filter(inside).map(read).collect()
}
