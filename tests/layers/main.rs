//! The table of modules in docs/architecture.md is true of the source.

mod common;

use common::{files, repository};

/// The names in backticks, without a slash.
fn names(cell: &str) -> Vec<&str> {
    cell.split('`').skip(1).step_by(2).map(|name| name.trim_end_matches('/')).collect()
}

#[test]
fn each_module_uses_only_those_that_its_row_names() {
    let page = std::fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let rows = page.lines().map(|line| Vec::from_iter(line.split('|'))).filter(|cells| cells.len() == 5);
    let rows = Vec::from_iter(rows.filter(|cells| cells[1].ends_with("/` ") && !cells[1].contains("src")));
    let modules = Vec::from_iter(rows.iter().flat_map(|cells| names(cells[1])));
    assert!(modules.len() >= 10);
    let mut breaches = Vec::new();
    for cells in rows.iter().filter(|cells| cells[3].trim() != "anything") {
        let (module, allowed) = (names(cells[1])[0], names(cells[3]));
        for (file, bytes) in files(&repository("src").join(module)) {
            let text = String::from_utf8(bytes).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let is_breach = |other: &&&str| {
                **other != module && !allowed.contains(other) && code.contains(&format!("crate::{other}::"))
            };
            let used = modules.iter().filter(is_breach).filter(|_| !file.contains("tests"));
            breaches.extend(used.map(|other| format!("{module}/{file} uses {other}")));
        }
    }
    assert!(breaches.is_empty(), "{}", breaches.join("\n"));
}
