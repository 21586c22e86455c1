//! Options that several verbs share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;

use crate::library::Options;
use crate::study::MAX_REPLICATES;

const DEFAULT_STORE: &str = ".netstudy";

/// Changes to a study, which its report states at the top.
#[derive(Args)]
pub struct OverrideOptions {
    /// Use this seed in place of the study's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Use this many replicates in every cell
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_REPLICATES))]
    replicates: Option<usize>,
    /// Keep the cells, or with `model=NAME` the models, that match; may be repeated
    #[arg(long = "where", value_name = "KEY=VALUE", value_parser = key_and_value)]
    only: Vec<(String, String)>,
}

impl OverrideOptions {
    pub fn apply(&self, mut options: Options) -> Options {
        if let Some(seed) = self.seed {
            options = options.seed(seed);
        }
        if let Some(replicates) = self.replicates {
            options = options.replicates(replicates);
        }
        for (key, label) in &self.only {
            options = options.only(key, label);
        }
        options
    }
}

/// How fits are computed. Neither changes a result.
#[derive(Args)]
pub struct MachineOptions {
    /// Threads to compute on [default: one per core]
    #[arg(long, value_name = "N", value_parser = count_up_to(1024))]
    pub threads: Option<usize>,
    /// Let `kind: external` run its commands
    #[arg(long)]
    allow_external: bool,
}

impl MachineOptions {
    pub fn apply(&self, options: Options) -> Options {
        options.threads(self.threads.unwrap_or(0)).allow_external(self.allow_external)
    }
}

#[derive(Args)]
pub struct StoreOption {
    /// Where results are kept between runs
    #[arg(long = "store", id = "store", value_name = "DIR", default_value = DEFAULT_STORE)]
    pub folder: PathBuf,
}

pub fn count_up_to(most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most as u64)
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, such as n=5000")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}
