//! The manual is held to the product: its examples work, its commands exist and its links lead somewhere.
#![cfg(unix)]

mod commands;
#[path = "../common/mod.rs"]
mod common;
mod examples;
mod links;

use common::{files, repository};

struct Page {
    /// From the repository's root.
    path: String,
    text: String,
}

/// A fenced block of a page.
struct Block {
    /// Such as `docs/data.md:8`.
    place: String,
    text: String,
}

/// The README, and every page under `docs/`.
fn pages() -> Vec<Page> {
    let names = files(&repository("docs")).into_keys().filter(|name| name.ends_with(".md"));
    let paths = names.map(|name| format!("docs/{name}")).chain(["README.md".to_owned()]);

    paths.map(|path| Page { text: std::fs::read_to_string(repository(&path)).unwrap(), path }).collect()
}

/// The manual's blocks in one language.
fn blocks(language: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    for page in pages() {
        let mut lines = page.text.lines().zip(1..);
        while let Some((line, number)) = lines.next() {
            let Some((indent, named)) = line.split_once("```").filter(|(indent, _)| indent.trim().is_empty())
            else {
                continue;
            };

            let inside = lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != "```");
            let text = inside.flat_map(|line| [line.strip_prefix(indent).unwrap_or(line), "\n"]).collect();
            if named == language {
                blocks.push(Block { place: format!("{}:{number}", page.path), text });
            }
        }
    }
    blocks
}

/// Fails with all the faults at once, or if so little was tried that the search for it must be broken.
#[track_caller]
fn assert_no_faults(tried: usize, faults: &[String]) {
    assert!(tried >= 10, "only {tried} were found");
    assert!(faults.is_empty(), "\n{}", faults.join("\n\n"));
}
