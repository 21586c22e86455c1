//! A user's own program as a process: it gets a seed and settings, and answers with a dataset.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::program::Program;
use super::{drawn, request};
use crate::data::{Dataset, Needs};
use crate::error::{Error, Result};
use crate::models::{Fit, Kind, Process, Sample, Truth};
use crate::numeric::random::Stream;
use crate::yaml::Node;

pub const KIND: Kind<dyn Process> = Kind { name: "external", read, schema: ExternalProcess::json_schema };

/// Draws the data with a command of your own, with `--allow-external` only.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct ExternalProcess {
    /// The program and its arguments: a list, or words separated by spaces. No shell is involved.
    command: Vec<String>,
    /// Passed to the program as JSON.
    #[serde(default)]
    settings: IndexMap<String, serde_json::Value>,
    /// The columns to send, of real data, the network or `variables`. Default: none.
    #[serde(default)]
    columns: Vec<String>,
    /// Files that the draws depend on, beside the code that the command names or imports.
    #[serde(default)]
    files: Vec<PathBuf>,
    /// The seconds that one draw may take. Default: 3600.
    timeout: Option<f64>,
    /// The study's folder, where the command runs.
    #[serde(skip)]
    folder: PathBuf,
}

fn read(node: &Node) -> Result<Box<dyn Process>> {
    let folder = node.place().file.parent().map(Path::to_owned).unwrap_or_default();
    let process = ExternalProcess { folder, ..node.read()? };
    process.check().map_err(|error| node.blame(error))?;
    Ok(Box::new(process))
}

impl ExternalProcess {
    fn program(&self) -> Program<'_> {
        Program { command: &self.command, files: &self.files, timeout: self.timeout }
    }
}

impl Process for ExternalProcess {
    fn check(&self) -> Result<()> {
        self.program().check()
    }

    fn needs(&self) -> Needs {
        Needs::default().with_columns(&self.columns)
    }

    fn simulate(&self, base: Dataset, rng: &mut Stream) -> Result<Sample> {
        // R's set.seed takes 31 bits at most.
        let seed = rng.random_range(0..=i32::MAX);
        let request = request::encode(&base, Some(&self.columns), &self.settings, seed)?;

        match self.program().ask(&self.folder, request, |line| drawn::decode(line, base))? {
            drawn::Answer::Failure(cause) => Err(Error::unfit(cause)),
            drawn::Answer::Drawn { data, truth } => {
                Ok(Sample { data: *data, truth: Box::new(ByTerm(truth)) })
            }
        }
    }

    fn outside_program(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        Some(self.program().all_files(folder))
    }
}

struct ByTerm(Vec<(String, f64)>);

impl Truth for ByTerm {
    fn score(&self, _: &Dataset, fit: &mut Fit) {
        fit.set_truths(&self.0);
    }
}
