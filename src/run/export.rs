//! A study's current replicates as one Parquet file.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use polars::prelude::PolarsError;

use super::parquet;
use super::runner::Runner;
use crate::error::{Error, Result};
use crate::system::disk::write_whole_with;

/// Replicates in one row group, which bounds the memory that an export needs.
const GROUP_REPLICATES: usize = 5_000;

/// The grid's columns are those of the study as it stands, whatever they were when a batch was stored.
pub fn export_replicates(runner: &Runner, path: &Path) -> Result<()> {
    write_whole_with(path, |file| write_row_groups(runner, file, path))
}

fn write_row_groups(runner: &Runner, file: &mut File, path: &Path) -> Result<()> {
    let failed = |cause: PolarsError| Error::writing(path, cause);
    let mut buffered = BufWriter::new(file);

    let no_rows = parquet::frame(&runner.entries[0][0].keys, &[]).map_err(failed)?;
    let mut writer = parquet::writer(&mut buffered).batched(no_rows.schema()).map_err(failed)?;

    for (cell, entries) in runner.study.cells.iter().zip(&runner.entries) {
        for entry in entries {
            let mut group = Vec::new();
            let mut batches = entry.records(cell.replicates).peekable();

            while let Some(batch) = batches.next() {
                group.extend(batch?);
                if group.len() >= GROUP_REPLICATES || batches.peek().is_none() {
                    let mut frame = parquet::frame(&entry.keys, &group).map_err(failed)?;
                    writer.write_batch(frame.rechunk_mut()).map_err(failed)?;
                    group.clear();
                }
            }
        }
    }

    writer.finish().map_err(failed)?;
    drop(writer);
    buffered.flush().map_err(|cause| Error::writing(path, cause))
}
