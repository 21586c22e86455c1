//! Whole datasets read from files.

mod export;

use std::path::Path;

use super::{Dataset, Needs, Source};
use crate::error::Result;
use crate::testing::settings;

/// Loads `section` from a folder of `files`, for models that need `columns`.
fn load<T: AsRef<[u8]>>(section: &str, files: &[(&str, T)], columns: &[&str]) -> Result<Dataset> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    settings::<Source>(section).load(folder.path(), &Needs::default().with_columns(columns))
}

fn shipped(name: &str, section: &str) -> Dataset {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("data").join(name);
    settings::<Source>(section).load(&folder, &Needs::default()).unwrap()
}

/// Everything but the notes, in a form in which NaN equals itself.
fn content(data: &Dataset) -> String {
    format!("{:?}", (&data.ids, &data.table, &data.network, &data.panel))
}
