//! The source has the layers that docs/architecture.md gives it, and no circle of imports.

#[path = "../common/mod.rs"]
mod common;
mod imports;

use std::collections::{BTreeMap, BTreeSet};

use common::repository;
use imports::Graph;

/// The names in backticks, without a slash.
fn names(cell: &str) -> Vec<String> {
    cell.split('`').skip(1).step_by(2).map(|name| name.trim_end_matches('/').to_owned()).collect()
}

/// The folders of the table in docs/architecture.md, from the top layer down.
fn documented_layers() -> Vec<String> {
    let page = std::fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| `src/` |")).skip(2);
    let rows = table.take_while(|line| line.starts_with('|'));

    rows.flat_map(|row| names(row.split('|').nth(1).unwrap())).collect()
}

/// A path of imports from `start` back to itself, if there is one.
fn circle_through(graph: &Graph, start: &str) -> Option<Vec<String>> {
    let mut paths = std::collections::VecDeque::from([vec![start.to_owned()]]);
    let mut seen = BTreeSet::new();

    while let Some(path) = paths.pop_front() {
        for next in graph.get(path.last().unwrap()).into_iter().flatten() {
            let longer = [&path[..], std::slice::from_ref(next)].concat();
            if next == start {
                return Some(longer);
            }
            if seen.insert(next) {
                paths.push_back(longer);
            }
        }
    }

    None
}

#[test]
fn each_folder_uses_only_those_below_it_in_the_table() {
    let layers = documented_layers();
    let depth = |file: &str| {
        let (folder, _) = file.split_once('/')?;
        Some(
            layers
                .iter()
                .position(|layer| layer == folder)
                .unwrap_or_else(|| panic!("the table lacks {folder}/")),
        )
    };

    let mut breaches = Vec::new();
    for (file, used) in imports::graph(&repository("src")) {
        let Some(own_depth) = depth(&file) else {
            assert!(["lib.rs", "main.rs"].contains(&file.as_str()), "{file} needs a folder");
            continue;
        };

        let above = used.iter().filter(|other| depth(other).is_none_or(|depth| depth < own_depth));
        breaches.extend(above.map(|other| format!("{file} uses {other}")));
    }

    assert!(breaches.is_empty(), "{}", breaches.join("\n"));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let graph = imports::graph(&repository("src"));
    assert!(graph.values().map(BTreeSet::len).sum::<usize>() > 1_000, "the imports were not found");

    // One circle for each set of files, however many of them it is found from.
    let circles = graph.keys().filter_map(|file| circle_through(&graph, file));
    let circles: BTreeMap<_, _> =
        circles.map(|circle| (BTreeSet::from_iter(circle.clone()), circle.join(" -> "))).collect();

    assert!(circles.is_empty(), "{}", Vec::from_iter(circles.into_values()).join("\n"));
}

#[test]
fn a_circle_is_found_behind_a_re_export() {
    let sandbox = common::Sandbox::new();
    sandbox
        .write("lib.rs", "mod family;")
        .write("family/mod.rs", "mod a; mod b; pub use a::A; pub struct Settings;")
        .write("family/a.rs", "pub struct A(super::b::B, crate::family::Settings);")
        .write("family/b.rs", "use super::{A as Other}; pub struct B(Box<Other>);");

    let graph = imports::graph(&sandbox.path(""));
    assert_eq!(circle_through(&graph, "family/a.rs").unwrap(), ["family/a.rs", "family/b.rs", "family/a.rs"]);
    assert_eq!(circle_through(&graph, "family/mod.rs"), None);
}

#[test]
fn nothing_outside_a_family_names_it() {
    let family = |file: &str| Some(file.strip_prefix("models/")?.split_once('/')?.0.to_owned());
    let graph = imports::graph(&repository("src"));
    let registered: BTreeSet<String> =
        graph["models/registry.rs"].iter().filter_map(|file| family(file)).collect();
    assert!(registered.len() >= 8);

    for (file, used) in graph.iter().filter(|(file, _)| !file.starts_with("models/")) {
        let named = used.iter().find(|other| family(other).is_some_and(|name| registered.contains(&name)));
        assert_eq!(named, None, "{file} uses a family");
    }
}
