//! A user's own program as a model: a line of JSON in and a line out for each dataset.

mod reply;
mod request;
mod sources;
mod worker;

use std::path::{Path, PathBuf};
use std::time::Duration;

use indexmap::IndexMap;
use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Context, Family, Fit, Kind, Model, Starter};
use crate::data::{Dataset, Needs};
use crate::error::{Error, Fault, Result, require};

pub static FAMILY: Family = Family {
    name: "external",
    models: &[Kind::model::<External>("external")],
    processes: &[],
    starter: Some(Starter {
        study: include_str!("starter.yaml"),
        simulate: "{network: {kind: lattice, rows: 15, columns: 15}, \
                   process: {kind: sar, rho: 0.5, intercept: 1, coefficients: [2]}}",
        script: Some(("method.py", include_str!("starter.py"))),
    }),
};

const DEFAULT_TIMEOUT_SECONDS: f64 = 3600.0;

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
    fn words(&self) -> Vec<String> {
        match self.command.as_slice() {
            [line] => line.split_whitespace().map(str::to_owned).collect(),
            words => words.to_vec(),
        }
    }
}

impl Model for External {
    fn check(&self) -> Result<()> {
        require(!self.words().is_empty(), "command", "is empty")?;
        let wants_shell =
            matches!(self.command.as_slice(), [line] if line.contains(['\'', '"', '|', '<', '>', ';', '&']));
        require(
            !wants_shell,
            "command",
            "is not run by a shell, so quotes, pipes and redirections would not work",
        )
        .map_err(|error| error.hint("write it as a list, such as [python3, my method.py]"))?;
        require(
            self.timeout.is_none_or(|seconds| seconds > 0.0 && seconds < 1e9),
            "timeout",
            "must be a positive number of seconds",
        )
    }

    fn needs(&self) -> Needs {
        Needs { all_columns: self.columns.is_none(), ..Needs::default() }
            .with_columns(self.columns.iter().flatten())
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        // R's set.seed takes 31 bits at most.
        let seed = context.rng.random_range(0..=i32::MAX);
        let request = request::encode(data, self.columns.as_deref(), &self.settings, seed)?;
        let timeout = Duration::from_secs_f64(self.timeout.unwrap_or(DEFAULT_TIMEOUT_SECONDS));
        match worker::ask(&self.words(), context.folder, request, timeout, |line| reply::decode(line, data)) {
            // With real data there is no next replicate to go on to.
            Err(error) if context.detailed && error.fault() == Fault::Unfit => Err(Error::run(error.cause())),
            answer => answer,
        }
    }

    fn outside_program(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        let mut files = sources::program_files(&self.words(), folder);
        files.extend(self.files.iter().cloned());
        Some(files)
    }
}
