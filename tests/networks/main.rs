//! Whole runs on networks and maps as other programs save them.

#[path = "../common/mod.rs"]
mod common;
mod maps;
mod ordinary_files;

use common::{Sandbox, files, repository};

/// A sandbox with a copy of every file in a folder of the repository.
fn copy_of(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, bytes) in files(&repository(folder)) {
        sandbox.write(&name, bytes);
    }
    sandbox
}

/// A term's estimate and standard error in the report of a study with one model.
fn term(sandbox: &Sandbox, name: &str) -> [f64; 2] {
    let terms = sandbox.read("report/terms.csv");
    let row = terms.lines().find_map(|row| row.strip_prefix(&format!("sar,{name},"))).unwrap();
    let mut numbers = row.split(',').map(|cell| cell.parse().unwrap());
    [numbers.next().unwrap(), numbers.next().unwrap()]
}
