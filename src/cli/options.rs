//! Options that several verbs share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;

use crate::error::{Error, Result};
use crate::study::{MAX_REPLICATES, Overrides, Study};

/// Changes to a study, which its report states at the top.
#[derive(Args, Clone, Default)]
pub struct OverrideOptions {
    /// Use this seed in place of the study's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Use this many replicates in every cell
    #[arg(long, value_name = "N", value_parser = count_up_to(MAX_REPLICATES))]
    pub replicates: Option<usize>,
    /// Keep the cells, or with `model=NAME` the models, that match; may be repeated
    #[arg(long = "where", value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub only: Vec<(String, String)>,
}

pub fn count_up_to(most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most as u64)
}

fn key_and_value(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, such as n=5000")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}

impl OverrideOptions {
    pub fn overrides(&self) -> Overrides {
        let only = self.only.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        Overrides { seed: self.seed, replicates: self.replicates, only }
    }
}

/// Where and how fits are computed. None of these changes a result.
#[derive(Args, Clone)]
pub struct MachineOptions {
    /// Where results are kept between runs
    #[arg(long, value_name = "DIR", default_value = ".netstudy")]
    pub store: PathBuf,
    /// Threads to compute on [default: one per core]
    #[arg(long, value_name = "N", value_parser = count_up_to(1024))]
    pub threads: Option<usize>,
    /// Let `kind: external` models run their commands
    #[arg(long)]
    pub allow_external: bool,
}

impl MachineOptions {
    /// Does `work` on a pool of the chosen size.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        const STACK_BYTES: usize = 16 << 20;
        let builder =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0)).stack_size(STACK_BYTES);
        builder.build().map_err(|cause| Error::run(format!("cannot start threads: {cause}")))?.install(work)
    }

    /// A study can arrive in a pull request, so it runs no program without leave.
    pub fn permit(&self, study: &Study) -> Result<()> {
        match study.fits().find(|(_, named)| named.model.outside_program(study.folder()).is_some()) {
            Some((_, named)) if !self.allow_external => Err(named
                .settings
                .error(format!("the model `{}` runs a program of its own", named.name))
                .hint("read the study and its scripts, then pass --allow-external")),
            _ => Ok(()),
        }
    }
}
