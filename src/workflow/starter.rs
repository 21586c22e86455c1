//! Writing a small study that runs as it is.

use std::path::{Path, PathBuf};

use crate::data::{Dataset, export};
use crate::error::{Error, Result};
use crate::library::Options;
use crate::models::{FAMILIES, Starter};
use crate::run::{draw_sample, replicate_key};
use crate::study::{Simulation, schema};
use crate::system::disk::write_new_files;
use crate::yaml;

const STUDY: &str = "study.yaml";
const SCHEMA: &str = "schema.json";
const SEED: u64 = 2024;

pub struct WrittenStarter {
    pub study: PathBuf,
    pub data_files: Vec<String>,
    pub runs_a_program: bool,
}

pub fn starter_kinds() -> impl Iterator<Item = &'static str> {
    starters().map(|(kind, _)| kind)
}

fn starters() -> impl Iterator<Item = (&'static str, &'static Starter)> {
    FAMILIES.iter().filter_map(|family| Some((family.name, family.starter.as_ref()?)))
}

pub fn write_starter(kind: &str, folder: &Path, options: &Options) -> Result<WrittenStarter> {
    let found = starters().find(|(known, _)| *known == kind);
    let (_, starter) = found.ok_or_else(|| Error::input(format!("unknown kind `{kind}`")))?;

    let simulation = Simulation::read(yaml::parse(starter.simulate, kind.as_ref())?)?;
    let sample = draw_sample(&simulation, &Dataset::default(), &replicate_key(SEED, &simulation, 1))?;
    let data = export(&sample.data).files;
    let data_files = data.iter().map(|(name, _)| name.clone()).collect();

    let study = format!("# yaml-language-server: $schema={SCHEMA}\n{}", starter.study);
    let mut files = vec![(STUDY.to_owned(), study), (SCHEMA.to_owned(), schema())];
    files.extend(data);
    files.extend(starter.script.map(|(name, text)| (name.to_owned(), text.to_owned())));

    let files = Vec::from_iter(files.into_iter().map(|(name, text)| (name, text.into_bytes())));
    options.enter_alone(|| write_new_files(folder, &files))?;
    Ok(WrittenStarter { study: folder.join(STUDY), data_files, runs_a_program: starter.script.is_some() })
}
