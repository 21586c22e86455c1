//! `netstudy new`.

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;

use super::console::Console;
use crate::data::{Dataset, export};
use crate::error::{Error, Result};
use crate::models::{FAMILIES, Starter};
use crate::run::{draw_sample, replicate_key};
use crate::study::{Simulation, schema};
use crate::system::disk::write_new_files;
use crate::text::examples;
use crate::yaml;

const SCHEMA: &str = "schema.json";
const SEED: u64 = 2024;

#[derive(Args)]
#[command(after_help = "Example:\n  netstudy new sar demo && netstudy run demo")]
pub struct New {
    /// The model that the study fits
    #[arg(value_parser = PossibleValuesParser::new(starters().map(|(kind, _)| kind)))]
    kind: String,
    /// The folder for study.yaml and its simulated data
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

fn starters() -> impl Iterator<Item = (&'static str, &'static Starter)> {
    FAMILIES.iter().filter_map(|family| Some((family.name, family.starter.as_ref()?)))
}

impl New {
    pub fn perform(self, console: &Console) -> Result<()> {
        let found = starters().find(|(kind, _)| *kind == self.kind);
        let (_, starter) = found.ok_or_else(|| Error::input(format!("unknown kind `{}`", self.kind)))?;
        let simulation = Simulation::read(yaml::parse(starter.simulate, self.kind.as_ref())?)?;
        let sample = draw_sample(&simulation, &Dataset::default(), &replicate_key(SEED, &simulation, 1))?;
        let study = format!("# yaml-language-server: $schema={SCHEMA}\n{}", starter.study);
        let data = export(&sample.data).files;
        let names = examples(data.iter().map(|(name, _)| name), data.len());
        let files = [("study.yaml".to_owned(), study), (SCHEMA.to_owned(), schema())].into_iter().chain(data);
        let files = files.chain(starter.script.map(|(name, text)| (name.to_owned(), text.to_owned())));
        write_new_files(&self.folder, &Vec::from_iter(files.map(|(name, text)| (name, text.into_bytes()))))?;
        let study = self.folder.join("study.yaml");
        console.result(format_args!(
            "Wrote {0}, with simulated data in {names}.\nRun it with: netstudy run {0}{1}",
            study.display(),
            if starter.script.is_some() { " --allow-external" } else { "" }
        ));
        Ok(())
    }
}
