//! A user's own program as a model or a process: a line of JSON in and a line out for each dataset.

mod drawn;
mod process;
mod program;
mod reply;
mod request;
mod sources;
mod worker;

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Context, Family, Fit, Kind, Model, Starter};
use crate::data::{Dataset, Needs};
use crate::error::{Error, Fault, Result};
use program::Program;

pub static FAMILY: Family = Family {
    name: "external",
    models: &[Kind::model::<External>("external")],
    processes: &[process::KIND],
    starter: Some(Starter {
        study: include_str!("starter.yaml"),
        simulate: "{network: {kind: lattice, rows: 15, columns: 15}, \
                   process: {kind: sar, rho: 0.5, intercept: 1, coefficients: [2]}}",
        script: Some(("method.py", include_str!("starter.py"))),
    }),
};

/// Runs a command of your own, with `--allow-external` only.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct External {
    /// The program and its arguments: a list, or words separated by spaces. No shell is involved.
    command: Vec<String>,
    /// Passed to the program as JSON.
    #[serde(default)]
    settings: IndexMap<String, serde_json::Value>,
    /// The columns to send, which must be complete. Default: all but the hidden ones.
    columns: Option<Vec<String>>,
    /// Files that the results depend on, beside the code that the command names or imports.
    #[serde(default)]
    files: Vec<PathBuf>,
    /// The seconds that one fit may take. Default: 3600.
    timeout: Option<f64>,
}

impl External {
    fn program(&self) -> Program<'_> {
        Program { command: &self.command, files: &self.files, timeout: self.timeout }
    }
}

impl Model for External {
    fn check(&self) -> Result<()> {
        self.program().check()
    }

    fn needs(&self) -> Needs {
        Needs { all_columns: self.columns.is_none(), ..Needs::default() }
            .with_columns(self.columns.iter().flatten())
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        // R's set.seed takes 31 bits at most.
        let seed = context.rng.random_range(0..=i32::MAX);
        let request = request::encode(data, self.columns.as_deref(), &self.settings, seed)?;
        match self.program().ask(context.folder, request, |line| reply::decode(line, data)) {
            // With real data there is no next replicate to go on to.
            Err(error) if context.detailed && error.fault() == Fault::Unfit => Err(Error::run(error.cause())),
            answer => answer,
        }
    }

    fn outside_program(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        Some(self.program().all_files(folder))
    }
}
