//! The keys of the `simulate` section.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::observe::Observe;
use crate::error::{Error, Result, require, require_between};
use crate::formula::Expression;
use crate::network::generate::Generator;
use crate::system::limits::require_memory;

/// In `fixed`, this stands for the network.
pub const NETWORK: &str = "network";

/// A chain of variables is followed by recursion.
const MAX_VARIABLES: usize = 2_000;
const MAX_PERIODS: usize = 10_000_000;

/// How to draw a dataset.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SimulateSection {
    /// Drawn anew for each replicate. Leave it out to use the network under `data`, or none.
    pub network: Option<Generator>,
    /// The number of rows, in a study without a network or data.
    pub nodes: Option<usize>,
    /// Columns by name, such as `x: normal(0, 1)`. Each may use the others, in any order.
    #[serde(default)]
    pub variables: IndexMap<String, Expression>,
    /// Like `variables`, but evaluated in each period, with `previous(y)` starting from zero.
    #[serde(default)]
    pub series: IndexMap<String, Expression>,
    /// The number of periods of `series` that are kept.
    pub periods: Option<usize>,
    /// The number of periods simulated, and dropped, before those. Default: 0.
    pub burn_in: Option<usize>,
    /// A ready-made process, or a program of your own.
    #[schemars(with = "Option<serde_json::Value>")]
    pub process: Option<IgnoredAny>,
    /// Each term's true value: a number, or an expression such as `mean(y1 - y0)`.
    #[serde(default)]
    pub truth: IndexMap<String, Expression>,
    /// The columns that a model sees only if it names them.
    #[serde(default)]
    pub hidden: Vec<String>,
    /// `network` and any variables that are drawn once for all replicates.
    #[serde(default)]
    pub fixed: Vec<String>,
    /// How the data that models see fall short of the true ones.
    pub observe: Option<Observe>,
}

impl SimulateSection {
    pub fn check(&self) -> Result<()> {
        if let Some(generator) = &self.network {
            generator.check().map_err(|error| error.about("network"))?;
        }
        if let Some(nodes) = self.nodes {
            require(self.network.is_none(), "nodes", "cannot stand beside `network`, which has its own")?;
            require_between("nodes", nodes, 1, u32::MAX as usize - 1)?;
            require_memory(
                8.0 * nodes as f64 * (self.variables.len() + 4) as f64,
                "the simulated variables",
            )?;
        }
        if let Some(observe) = &self.observe {
            observe.check().map_err(|error| error.about("observe"))?;
        }

        if self.process.is_none()
            && self.variables.is_empty()
            && self.series.is_empty()
            && self.observe.is_none()
        {
            return Err(Error::input("`simulate` needs `variables`, `series` or a `process`"));
        }
        self.check_periods()?;
        self.check_names()
    }

    fn check_periods(&self) -> Result<()> {
        for (key, value, least) in [("periods", self.periods, 1), ("burn_in", self.burn_in, 0)] {
            let Some(value) = value else { continue };
            require(!self.series.is_empty(), key, "applies to `series`, and there are none")
                .map_err(|error| error.hint("move the variables that change over time under `series`"))?;
            require_between(key, value, least, MAX_PERIODS)?;
        }
        Ok(())
    }

    fn check_names(&self) -> Result<()> {
        for (key, definitions, reserved) in [
            ("variables", &self.variables, &["id", NETWORK][..]),
            ("series", &self.series, &["id", "time", "period"]),
        ] {
            require(
                definitions.len() <= MAX_VARIABLES,
                key,
                format_args!("may number {MAX_VARIABLES} at most"),
            )?;
            if let Some(name) = reserved.iter().find(|&&name| definitions.contains_key(name)) {
                return Err(Error::setting(name, "has a meaning already")
                    .hint("choose another name")
                    .about(key));
            }
        }

        if let Some(name) = self.series.keys().find(|&name| self.variables.contains_key(name)) {
            return Err(Error::setting(name, "is both a variable and a series").about("series"));
        }

        let can_be_fixed = || self.variables.keys().map(String::as_str).chain([NETWORK]);
        match self.fixed.iter().find(|&name| !can_be_fixed().any(|known| known == name)) {
            Some(name) => {
                Err(Error::setting("fixed", format!("lists `{name}`, which is not under `variables`"))
                    .suggest(name, can_be_fixed()))
            }
            None => Ok(()),
        }
    }

    /// Every expression of `variables`, `series` and `truth`.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.variables.values().chain(self.series.values()).chain(self.truth.values())
    }

    pub fn defines(&self, name: &str) -> bool {
        self.variables.contains_key(name) || self.series.contains_key(name)
    }
}
