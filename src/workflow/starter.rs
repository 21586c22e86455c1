//! Writing a small study that runs as it is.

use std::path::{Path, PathBuf};

use crate::data::{Dataset, export};
use crate::error::{Error, Result};
use crate::library::Options;
use crate::models::{FAMILIES, Starter};
use crate::simulate::{self, Simulation};
use crate::study::schema;
use crate::system::disk::write_new_files;
use crate::yaml;

const STUDY: &str = "study.yaml";
const SCHEMA: &str = "schema.json";
const SEED: u64 = 2024;

/// It draws its own data, and so needs no files.
static SIMULATION: Starter = Starter { study: simulate::STARTER, simulate: "", script: None };

pub struct WrittenStarter {
    pub study: PathBuf,
    pub data_files: Vec<String>,
    pub runs_a_program: bool,
}

pub fn starter_kinds() -> impl Iterator<Item = &'static str> {
    starters().map(|(kind, _)| kind)
}

fn starters() -> impl Iterator<Item = (&'static str, &'static Starter)> {
    let of_families = FAMILIES.iter().filter_map(|family| Some((family.name, family.starter.as_ref()?)));
    of_families.chain([("simulation", &SIMULATION)])
}

pub fn write_starter(kind: &str, folder: &Path, options: &Options) -> Result<WrittenStarter> {
    let found = starters().find(|(known, _)| *known == kind);
    let (_, starter) = found.ok_or_else(|| Error::input(format!("unknown kind `{kind}`")))?;

    let mut data = Vec::new();
    if !starter.simulate.is_empty() {
        let simulation = Simulation::read(yaml::parse(starter.simulate, kind.as_ref())?)?;
        data = export(&simulation.draw(&Dataset::default(), SEED, 1)?.data).files;
    }
    let data_files = data.iter().map(|(name, _)| name.clone()).collect();

    let study = format!("# yaml-language-server: $schema={SCHEMA}\n{}", starter.study);
    let mut files = vec![(STUDY.to_owned(), study), (SCHEMA.to_owned(), schema())];
    files.extend(data);
    files.extend(starter.script.map(|(name, text)| (name.to_owned(), text.to_owned())));

    let files = Vec::from_iter(files.into_iter().map(|(name, text)| (name, text.into_bytes())));
    options.enter_alone(|| write_new_files(folder, &files))?;
    Ok(WrittenStarter { study: folder.join(STUDY), data_files, runs_a_program: starter.script.is_some() })
}
