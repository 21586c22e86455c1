//! Every study under `studies/`, at two replicates, against its snapshots: the report, and each figure.

mod common;

use common::{Sandbox, files, finish, repository};

#[test]
fn every_study_matches_its_snapshots() {
    let studies: Vec<String> =
        files(&repository("studies")).into_keys().filter(|name| name.ends_with(".yaml")).collect();
    assert!(!studies.is_empty());
    let mut changed = Vec::new();
    for study in studies {
        let sandbox = Sandbox::new();
        let run = finish(
            sandbox.command("run --replicates 2 --out report").arg(repository("studies").join(&study)),
        );
        assert_eq!(run.status, 0, "{study}: {}", run.stderr);
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(format!("snapshots/{}", study.trim_end_matches(".yaml")));
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        for file in
            sandbox.files("report").into_keys().filter(|file| file == "report.md" || file.ends_with(".svg"))
        {
            let (name, text) =
                (file.trim_start_matches("figures/").to_owned(), sandbox.read(&format!("report/{file}")));
            // Going on after a mismatch lets one run show every change.
            if std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                settings.bind(|| insta::assert_snapshot!(name, text))
            }))
            .is_err()
            {
                changed.push(format!("{study}: {file}"));
            }
        }
    }
    assert!(changed.is_empty(), "see these with `make review-snapshots`:\n{}", changed.join("\n"));
}
