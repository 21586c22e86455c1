//! Writing a simulation's stored replicates as one file.

use std::path::Path;

use crate::error::{Error, Result};
use crate::library::{Options, Study};
use crate::run::{Plan, Runner, export_replicates};
use crate::system::access::resolve;

/// Returns the number of fits written.
pub fn export(study: &Path, store: &Path, file: &Path, options: &Options) -> Result<usize> {
    if file.extension().is_none_or(|extension| extension != "parquet") {
        return Err(Error::input("an export is a Parquet file")
            .hint("end its name in .parquet")
            .in_file(file));
    }

    let study = Study::read(study, options)?;
    if !study.is_simulation() {
        return Err(Error::input("only a simulation has replicates to export")
            .hint("the results of real data are in the report's CSV files")
            .in_file(study.path()));
    }

    options.enter(|| {
        let runner = Runner::new(study.inner.clone(), store)?;
        if runner.input_paths().iter().any(|input| resolve(input) == resolve(file)) {
            return Err(Error::input(
                "the export would replace this file, which is one of the study's inputs",
            )
            .hint("choose another with --out")
            .in_file(file));
        }

        let plan = Plan::new(&runner, None)?;
        if plan.missing() > 0 {
            return Err(Error::input(format!("the store lacks some of this study's {plan}"))
                .hint("run the study first, with the same options")
                .in_file(study.path()));
        }

        export_replicates(&runner, file)?;
        Ok(plan.wanted)
    })
}
