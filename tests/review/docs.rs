//! Every YAML example that starts with `title:` is a study whose paths start at the repository's root.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{Sandbox, repository};

fn pages(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found = paths.flat_map(|path| if path.is_dir() { pages(&path) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

fn examples(page: &str) -> impl Iterator<Item = &str> {
    let blocks = page.split("```yaml\n").skip(1).filter_map(|rest| rest.split("\n```").next());
    blocks.filter(|block| block.starts_with("title:"))
}

/// The count is cut in the text, since a run with `--replicates` forgives a measure that no model gives.
fn shortened(study: &str) -> String {
    let lines = study.lines().filter(|line| !line.starts_with("replicates:"));
    let count = study.contains("\nsimulate:").then_some("replicates: 2");
    lines.chain(count).flat_map(|line| [line, "\n"]).collect()
}

#[test]
fn the_examples_run() {
    let sandbox = Sandbox::new();
    for folder in ["data", "studies"] {
        std::os::unix::fs::symlink(repository(folder), sandbox.path(folder)).unwrap();
    }
    let (mut tried, mut faults) = (0, Vec::new());
    let readme = Some(repository("README.md")).filter(|path| path.exists());
    for page in pages(&repository("docs")).into_iter().chain(readme) {
        for example in examples(&fs::read_to_string(&page).unwrap()) {
            tried += 1;
            sandbox.write("example.yaml", shortened(example));
            let finished = sandbox.run(&format!("run example.yaml --out report{tried}"));
            // An outside method needs R or Python, so its study is only read, up to where it asks for leave.
            if finished.status != 0 && !finished.stderr.contains("--allow-external") {
                faults.push(format!(
                    "{}, {}\n{}",
                    page.display(),
                    example.lines().next().unwrap(),
                    finished.stderr
                ));
            }
        }
    }
    assert!(tried > 0, "no example was found");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
