//! `netstudy diff`.

use std::path::PathBuf;

use clap::Args;

use crate::error::Result;
use crate::library::Options;
use crate::workflow::{self, Output};

const EXAMPLES: &str = "\
Examples:
  netstudy run study.yaml --out before           then edit the study, and
  netstudy run study.yaml --out after && netstudy diff before after
  netstudy diff ../main/reports reports          every report in two trees
  netstudy diff before after --html figures.html

Exit status: 0 if nothing moved beyond Monte Carlo error, and 1 if something did.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Diff {
    /// A report's folder, or a folder of reports
    old: PathBuf,
    /// The same, after the change
    new: PathBuf,
    /// Also write a page with the figures that changed, old and new side by side
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

impl Diff {
    /// Returns whether there was no real change.
    pub fn perform(self, options: Options, output: &dyn Output) -> Result<bool> {
        let review = workflow::diff(&self.old, &self.new, self.html.as_deref(), &options)?;

        output.output(&review.to_markdown());
        if let Some(page) = &self.html {
            output.message(&format_args!("Figures side by side: {}", page.display()));
        }
        Ok(!review.has_real_change())
    }
}
