//! Networks read from files and maps, and joined to their nodes.

mod damaged_files;
mod formats;
mod maps;
mod other_programs;
mod unmatched_ids;
mod warnings;

use super::*;

fn network(name: &str, text: &str, settings: &str) -> Result<Dataset> {
    load(&format!("network: {{path: {name}, {settings}}}"), &[(name, text)], &[])
}

#[track_caller]
fn read(name: &str, text: &str, settings: &str) -> String {
    edges(&network(name, text, settings).unwrap_or_else(|error| panic!("{text}: {error}")))
}

/// A network in the file `name`, joined to the table `t.csv`. `settings` are the network's.
fn joined(table: &str, name: &str, text: &str, settings: &str) -> Result<Dataset> {
    let section = format!("{{table: t.csv, network: {{path: {name}, {settings}}}}}");
    load(&section, &[("t.csv", table), (name, text)], &[])
}

/// A file under `tests/fixtures`.
fn saved(path: &str) -> Vec<u8> {
    std::fs::read(repository().join("tests/fixtures").join(path)).unwrap()
}

/// The edges of a dataset that must have been read with no warning.
#[track_caller]
fn quiet(result: Result<Dataset>) -> String {
    let data = result.unwrap_or_else(|error| panic!("{error}"));
    assert!(data.warnings.is_empty(), "{:#?}", data.warnings);
    edges(&data)
}

/// The edges of a dataset that must have been read with one warning, which has all of `parts`.
#[track_caller]
fn warned(result: Result<Dataset>, parts: &[&str]) -> String {
    let data = result.unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(data.warnings.len(), 1, "{:#?}", data.warnings);
    assert!(parts.iter().all(|part| data.warnings[0].contains(part)), "{}", data.warnings[0]);
    edges(&data)
}
