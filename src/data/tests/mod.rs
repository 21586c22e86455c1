//! Whole datasets read from files.

mod damage;
mod doubts;
mod hints;
mod joins;
mod networks;
mod panels;
mod round_trips;
mod steps;
mod tables;
mod typed_files;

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

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(repository().join("tests/fixtures/formats").join(name)).unwrap()
}

fn shipped(name: &str, section: &str) -> Dataset {
    settings::<Source>(section).load(&repository().join("data").join(name), &Needs::default()).unwrap()
}

/// Everything but the notes, in a form in which NaN equals itself.
fn content(data: &Dataset) -> String {
    let columns = data.table.columns().map(|(name, column)| (name, column, data.table.is_hidden(name)));
    format!("{:?}", (&data.ids, data.nodes(), Vec::from_iter(columns), &data.network, &data.panel))
}

/// Such as `a>b a>c:2`, with weights other than 1.
fn edges(data: &Dataset) -> String {
    let edge = |(from, to, weight)| {
        format!(
            "{}>{}{}",
            data.id(from),
            data.id(to),
            if weight == 1.0 { String::new() } else { format!(":{weight}") }
        )
    };
    Vec::from_iter(data.network().unwrap().entries().map(edge)).join(" ")
}

#[track_caller]
fn assert_refused(result: Result<Dataset>, parts: &[&str]) {
    let message = result.expect_err("it was read").to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[track_caller]
fn assert_noted(data: &Dataset, part: &str) {
    assert!(data.notes.iter().any(|note| note.contains(part)), "{:#?}", data.notes);
}

#[track_caller]
fn assert_warned(data: &Dataset, parts: &[&str]) {
    let has_all = |warning: &String| parts.iter().all(|part| warning.contains(part));
    assert!(data.warnings.iter().any(has_all), "{:#?}", data.warnings);
}

/// A column of the table with spaces between its cells, of which a missing one is empty.
#[track_caller]
fn shown(data: &Dataset, name: &str) -> String {
    let column = data.table.column(name).unwrap();
    let is_missing = |row: usize| column.as_numbers().is_some_and(|values| values[row].is_nan());
    Vec::from_iter((0..data.nodes()).map(|row| if is_missing(row) { "".into() } else { column.label(row) }))
        .join(" ")
}
