//! Outside methods, played by shell scripts.
#![cfg(unix)]

mod common;

use common::Sandbox;

const STUDY: &str = "\
replicates: 4
simulate:
  network: {kind: lattice, rows: 3, columns: 3}
  process: {kind: snir, influential: 1, choose: in_degree, rho: 0.5, mean: 5}
models:
  - {kind: external, command: sh method.sh, settings: {tolerance: 1e-3, ids: [NO, 007], n: 2}}
";
const RUN: &str = "run study.yaml --out report --threads 1 --allow-external";

fn sandbox(script: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", STUDY).write("method.sh", script);
    sandbox
}

#[test]
fn nothing_runs_without_leave() {
    let sandbox = sandbox("touch ran");
    assert!(sandbox.refuse("run study.yaml").contains("--allow-external"));
    assert!(sandbox.succeed("check study.yaml").stdout.contains("--allow-external"));
    sandbox.succeed("replay study.yaml --replicate 1 --out one");
    assert!(!sandbox.path("ran").exists());
}

#[test]
fn one_process_serves_every_replicate_and_is_scored_like_any_model() {
    let sandbox = sandbox(
        r#"echo start >> starts
        while read -r line; do printf '%s' "$line" > request; echo '{"terms": [{"term": "rho[5]", "estimate": 0.75, "std_error": 1}]}'; done"#,
    );
    sandbox.succeed(RUN);
    assert_eq!(sandbox.read("starts"), "start\n");
    let request = sandbox.read("request");
    assert!(
        request
            .contains(r#""settings":{"ids":["NO","007"],"n":2,"tolerance":0.001},"nodes":{"id":["1","2","#),
        "{request}"
    );
    assert!(request.contains(r#""edges":{"from":["1","1","2","#), "{request}");
    let summary = sandbox.read("report/summary.csv");
    for row in ["mean(tpr),1,0,4,0", "bias(rho[5]),0.25,0,4,0", "coverage(rho[5]),1,0,4,0"] {
        assert!(summary.contains(row), "{summary}");
    }
}

#[test]
fn a_crash_a_hang_or_nonsense_fails_one_replicate_and_keeps_the_standard_error() {
    for (mishap, cause) in [
        ("exit 9", "ended without a reply (exit status: 9)"),
        ("exec sleep 600", "gave no reply in 3 s"),
        ("echo hello", "starting `hello`, is malformed"),
    ] {
        let second_time = format!(
            "if [ -e first ] && [ ! -e second ]; then touch second; echo out of luck >&2; {mishap}; fi"
        );
        let sandbox = sandbox(&format!(
            "while read -r _; do {second_time}; touch first; echo '{{\"terms\": []}}'; done"
        ));
        sandbox.write("study.yaml", STUDY.replace("settings:", "timeout: 3, settings:"));
        sandbox.succeed(RUN);
        let report = sandbox.read("report/report.md");
        assert!(
            report.contains("Replicate 2 of model = external failed") && report.contains(cause),
            "{report}"
        );
        assert!(report.contains("Its standard error ends: out of luck"), "{report}");
        assert!(sandbox.read("report/summary.csv").contains("mean(n),9,0,3,1"));
    }
}

#[test]
fn a_program_that_cannot_start_is_bad_input() {
    let sandbox = sandbox("");
    sandbox.write("study.yaml", STUDY.replace("sh method.sh", "no-such-program"));
    assert!(
        sandbox
            .refuse(RUN)
            .contains("study.yaml:6:22: model `external`: `command` cannot start `no-such-program`")
    );
}
