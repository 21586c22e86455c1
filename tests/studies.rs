//! Every study under `studies/`, at two replicates, against its snapshots: the report, and each figure.

mod common;

use std::panic::{AssertUnwindSafe, catch_unwind};

use common::{Sandbox, files, finish, repository};

#[test]
fn every_study_matches_its_snapshots() {
    let studies: Vec<String> =
        files(&repository("studies")).into_keys().filter(|name| name.ends_with(".yaml")).collect();
    assert!(!studies.is_empty());

    let changed: Vec<String> = studies.iter().flat_map(|study| changed_files(study)).collect();
    assert!(changed.is_empty(), "see these with `make review-snapshots`:\n{}", changed.join("\n"));
}

/// Goes on after a mismatch, so that one run shows every change.
fn changed_files(study: &str) -> Vec<String> {
    let sandbox = Sandbox::new();
    let run =
        finish(sandbox.command("run --replicates 2 --out report").arg(repository("studies").join(study)));
    assert_eq!(run.status, 0, "{study}: {}", run.stderr);

    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(format!("snapshots/{}", study.trim_end_matches(".yaml")));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);

    let mut changed = Vec::new();
    for (file, bytes) in sandbox.files("report") {
        if catch_unwind(AssertUnwindSafe(|| settings.bind(|| compare(&file, bytes)))).is_err() {
            changed.push(format!("{study}: {file}"));
        }
    }
    changed
}

/// A figure's snapshot is a file of its own, `NAME.snap.svg`, which a git host shows as a picture.
fn compare(file: &str, bytes: Vec<u8>) {
    if let Some(figure) = file.strip_prefix("figures/") {
        insta::assert_binary_snapshot!(figure, bytes);
    } else if file == "report.md" {
        insta::assert_snapshot!(file, String::from_utf8(bytes).unwrap());
    }
}
