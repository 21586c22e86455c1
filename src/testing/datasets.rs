//! Datasets to fit or to simulate on.

use super::basics::{keys, stream};
use crate::data::{Dataset, Needs, Source};
use crate::network::generate::Generator;

/// Reads a `data` section whose paths start at `folder`, such as `data/columbus`.
pub fn load(folder: &str, source: &str) -> Dataset {
    load_columns(folder, source, &[])
}

/// Likewise, with the columns that a model would ask for. A panel keeps only those.
pub fn load_columns(folder: &str, source: &str, columns: &[&str]) -> Dataset {
    let source: Source = keys(source);
    let needs = Needs::default().with_columns(columns);
    source.load(folder.as_ref(), &needs).unwrap_or_else(|error| panic!("{error}"))
}

/// Numbered nodes on a network from a generator, such as `kind: lattice, rows: 5, columns: 5`.
pub fn drawn_network(generator: &str, seed: u64) -> Dataset {
    let generator: Generator = keys(generator);
    Dataset::from_network(generator.draw(&mut stream(seed)))
}
