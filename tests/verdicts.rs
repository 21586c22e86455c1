//! Printed values through the real binary.

mod common;

use common::Sandbox;

/// The influence is so strong that every replicate finds exactly the right nodes.
const STUDY: &str = "\
replicates: 10
grid: {mean: [50, 60]}
simulate:
  network: {kind: lattice, rows: 30, columns: 30}
  process: {kind: snir, influential: 1, rho: 0.9, mean: $mean, extra_edges: true}
models: [{kind: snir, steps: 1}]
published:
  path: printed.csv
  replicates: 100
  readings:
    - use: {mean: 50}
    - {where: {case: doubled}, use: {mean: 50, measure: 2 * mean(selected)}, inferred: Doubled.}
  notes: [{where: {case: tiny}, note: Too small.}]
  not_run: [{where: {case: private}, note: No data.}]
";

#[test]
fn each_kind_of_cell_gets_its_verdict_and_note() {
    let sandbox = Sandbox::new();
    let cells = [
        ("indicator,mean(exact),0.98", "agrees,"),
        ("no count,mean(tpr),0.984", "differs,Cause unknown."),
        ("doubled,mean(selected),2.000", "agrees_inferred,Doubled."),
        ("tiny,mean(n) / 3000,1e-3", "differs,Too small."),
        ("private,anything,1", "not_run,No data."),
    ];
    let printed = String::from_iter(cells.iter().map(|(row, _)| format!("{row}\n")));
    sandbox.write("study.yaml", STUDY).write("printed.csv", format!("case,measure,value\n{printed}"));
    sandbox.succeed("run study.yaml --out report");
    let verdicts = sandbox.read("report/verdicts.csv");
    assert_eq!(verdicts.lines().next(), Some("case,measure,published,ours,mcse,verdict,note"));
    assert_eq!(verdicts.lines().count(), 6);
    for (row, (_, ending)) in verdicts.lines().skip(1).zip(cells) {
        assert!(row.ends_with(ending), "{row}");
    }
}

#[test]
fn a_factor_that_no_setting_uses_is_pointed_out() {
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", STUDY.split("published").next().unwrap().replace("$mean", "50"));
    assert!(sandbox.succeed("run study.yaml").stdout.contains("no setting uses `$mean`"));
}
