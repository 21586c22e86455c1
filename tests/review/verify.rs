use crate::common::Sandbox;

fn reported() -> Sandbox {
    let sandbox = Sandbox::with_studies();
    sandbox.succeed("run studies --format html,tex");
    sandbox
}

#[test]
fn fresh_reports_hold_and_are_recomputed_without_a_trace() {
    let sandbox = reported();
    sandbox.scale("reports/paper/real/terms.csv", "rho", 2, 1.0 + 1e-7);
    let before = sandbox.files(".");
    sandbox.expect("verify studies", 0, &["reports/paper/real: reproduced", "0 stored, 80 to compute"]);
    assert!(before == sandbox.files("."));
    sandbox.expect("verify studies --store .netstudy", 0, &["all stored"]);
}

#[test]
fn an_edited_result_is_found_even_within_monte_carlo_error() {
    let sandbox = reported();
    sandbox.scale("reports/paper/simulation/summary.csv", "mean(error)", 3, 1.01);
    sandbox.expect("verify studies", 1, &["a rerun gives other results", "mean(error)"]);
    sandbox.expect("verify studies --inputs-only", 0, &["up to date"]);
}

#[test]
fn edited_text_and_figures_are_found() {
    let sandbox = reported();
    sandbox.edit("reports/paper/real/report.md", "# real", "# unreal");
    sandbox.edit("reports/paper/simulation/figures/found.svg", "white", "black");
    sandbox.expect("verify studies", 1, &["report.md differs from a rerun's at line 1", "found.svg differs"]);
}

#[test]
fn a_report_older_than_its_inputs_is_found_without_fitting() {
    let sandbox = reported();
    sandbox.write("reports/README.md", sandbox.read("reports/README.md") + "Edited.\n");
    sandbox.expect("verify studies --inputs-only", 1, &["reports: README.md differs"]);

    sandbox.scale("studies/paper/nodes.csv", "1,", 1, 2.0);
    sandbox.edit("studies/paper/simulation.yaml", "mean: 5", "mean: 6");
    sandbox.write("studies/paper/more.yaml", crate::REAL_DATA);
    let phrases =
        ["nodes.csv has changed", "simulation.yaml has changed", "no report of studies/paper/more.yaml"];
    assert!(!sandbox.expect("verify studies --inputs-only", 1, &phrases).contains("to compute"));
}

#[test]
fn a_quick_look_does_not_pass_for_the_study() {
    let sandbox = Sandbox::with_studies();
    let study = "studies/paper/simulation.yaml --out quick";
    sandbox.succeed(&format!("run {study} --replicates 3"));
    sandbox.expect(&format!("verify {study}"), 1, &["was made with --replicates=3"]);
    sandbox.expect(&format!("verify {study} --replicates 3"), 0, &["reproduced"]);
}
