//! `--watch`.

use std::fs::{self, File};
use std::process::{Child, Stdio};

use crate::common::Sandbox;
use crate::{REAL_DATA, simulation_with_command, wait_until};

struct Watcher<'a> {
    sandbox: &'a Sandbox,
    child: Child,
}

impl<'a> Watcher<'a> {
    fn start(sandbox: &'a Sandbox, arguments: &str) -> Self {
        let log = File::create(sandbox.path("said")).unwrap();
        let child = sandbox.command(arguments).stdout(Stdio::null()).stderr(log).spawn().unwrap();
        Self { sandbox, child }
    }

    #[track_caller]
    fn await_text(&self, file: &str, text: &str) {
        let holds = || fs::read_to_string(self.sandbox.path(file)).is_ok_and(|held| held.contains(text));
        wait_until(&format!("`{text}` in {file}"), holds);
    }
}

impl Drop for Watcher<'_> {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn each_save_is_followed_and_a_mistake_is_survived() {
    let sandbox = Sandbox::with_columbus("");
    sandbox.write("study.yaml", format!("{REAL_DATA}report: text.md"));
    let watcher = Watcher::start(&sandbox, "run study.yaml --out report --format html --watch");

    watcher.await_text("said", "there is no such file");
    sandbox.write("text.md", "First words.");
    watcher.await_text("report/report.html", "First words.");
    let first_version = sandbox.read("report/watch.js");

    sandbox.write("study.yaml", format!("{REAL_DATA}reprot: text.md"));
    watcher.await_text("said", "did you mean `report`?");
    assert!(sandbox.read("report/report.md").contains("First words."));

    sandbox.write("study.yaml", format!("{REAL_DATA}report: Second words."));
    watcher.await_text("report/report.html", "Second words.");
    let version = sandbox.read("report/watch.js");
    assert_ne!(version, first_version);
    assert!(sandbox.read("report/report.html").contains(version.split('"').nth(1).unwrap()));

    sandbox.write("nodes.csv", sandbox.read("nodes.csv") + "\n");
    watcher.await_text("said", "1 to compute (the data or script changed)");
    drop(watcher);

    sandbox.succeed("run study.yaml --out report --format html");
    assert!(
        !sandbox.path("report/watch.js").exists() && !sandbox.read("report/report.html").contains("<script")
    );
}

#[test]
fn a_save_during_a_long_run_starts_it_afresh() {
    let sandbox = Sandbox::with_study(&simulation_with_command("sh method.sh"));
    sandbox.write("method.sh", "echo yes > started; exec sleep 3000");
    let watcher =
        Watcher::start(&sandbox, "run study.yaml --out report --allow-external --threads 1 --watch");
    watcher.await_text("started", "yes");

    sandbox.write("method.sh", r#"while read -r _; do echo '{"stats": {"v": 7}}'; done"#);
    watcher.await_text("report/summary.csv", "mean(v),7,0,4,0");
}

#[test]
fn a_new_study_in_a_watched_folder_is_run() {
    let sandbox = Sandbox::with_columbus("studies/");
    let watcher = Watcher::start(&sandbox, "run studies --watch");
    watcher.await_text("said", "Watching for changes");

    sandbox.write("studies/more.yaml", REAL_DATA);
    watcher.await_text("reports/more/terms.csv", "rho");
}
