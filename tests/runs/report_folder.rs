//! A report is replaced whole, and nothing of the user's is lost.

use std::process::Command;

use crate::SIMULATION;
use crate::common::{Sandbox, finish, repository};

const NOT_OURS: &str = "was not written by netstudy";

#[test]
fn a_users_file_or_link_named_figures_is_in_the_way() {
    let sandbox = Sandbox::with_columbus("");
    sandbox.write("out/figures", "mine");
    sandbox.run("run study.yaml --out out").expect(2, &["out/figures", NOT_OURS]);
    assert_eq!(Vec::from_iter(sandbox.files("out")), [("figures".to_owned(), b"mine".to_vec())]);

    std::fs::create_dir(sandbox.path("empty")).unwrap();
    sandbox.link("linked/figures", "../empty");
    sandbox.run("run study.yaml --out linked").expect(2, &["linked/figures", NOT_OURS]);
    assert!(sandbox.path("linked/figures").is_symlink());
}

#[test]
fn a_report_leaves_alone_what_it_has_no_need_to_replace() {
    let sandbox = Sandbox::with_study(SIMULATION);
    sandbox.write("out/tables", "mine");
    sandbox.succeed("run study.yaml --out out --format html");
    assert_eq!(sandbox.read("out/tables"), "mine");

    // The manifest lists this name, but what bears it now is the user's.
    std::fs::remove_file(sandbox.path("out/tables")).unwrap();
    std::fs::remove_file(sandbox.path("out/report.html")).unwrap();
    sandbox.write("out/report.html/notes.txt", "mine");
    sandbox.succeed("run study.yaml --out out");
    assert_eq!(sandbox.read("out/report.html/notes.txt"), "mine");
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn a_quota_that_shows_only_on_syncing_or_closing_keeps_the_old_report() {
    let sandbox = Sandbox::with_columbus("");
    let mock = sandbox.path("quota.so");

    // Rust itself needs this compiler, to link.
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", "-o"]).arg(&mock).arg(repository("tests/fixtures/runs/quota.c"));
    finish(&mut compiler).expect(0, &[]);

    sandbox.succeed("run study.yaml --out report");
    let before = sandbox.files("report");
    for call in ["fsync", "close"] {
        let mut run = sandbox.command("run study.yaml --out report --format html");
        finish(run.env("LD_PRELOAD", &mock).env("QUOTA_FAILS", call)).expect(3, &["cannot write here"]);
        assert!(sandbox.files("report") == before, "{call}");
    }
}

#[test]
fn runs_that_race_in_one_folder_leave_one_whole_report() {
    let sandbox = Sandbox::with_study(SIMULATION);
    let variants = ["--seed 1", "--seed 2 --format html", "--seed 3 --format tex"];
    let mut whole_reports = Vec::new();
    for options in variants {
        sandbox.succeed(&format!("run study.yaml --out alone {options}"));
        whole_reports.push(sandbox.files("alone"));
    }

    for round in 0..12 {
        let folder = format!("round{round}");
        if round % 2 == 0 {
            sandbox.write(&format!("{folder}/notes.txt"), "mine");
        }

        let start = |options| sandbox.command(&format!("run study.yaml -q --out {folder} {options}")).spawn();
        for child in variants.map(start) {
            assert!(child.unwrap().wait().unwrap().success());
        }

        let mut left = sandbox.files(&folder);
        assert_eq!(left.remove("notes.txt").is_some(), round % 2 == 0);
        assert!(whole_reports.contains(&left), "{:?}", left.keys());
    }
}

#[test]
fn a_run_waits_for_whoever_holds_the_folder() {
    let sandbox = Sandbox::with_study(SIMULATION);
    sandbox.write("out/.netstudy-lock", "");
    let lock = std::fs::File::options().write(true).open(sandbox.path("out/.netstudy-lock")).unwrap();
    lock.lock().unwrap();

    let mut waiting = sandbox.command("run study.yaml -q --out out").spawn().unwrap();
    sandbox.succeed("run study.yaml --out other --store other-store");
    sandbox.succeed("run study.yaml --out other --store other-store --seed 2");
    assert!(waiting.try_wait().unwrap().is_none() && !sandbox.path("out/report.md").exists());

    lock.unlock().unwrap();
    assert!(waiting.wait().unwrap().success() && sandbox.path("out/report.md").exists());
}
