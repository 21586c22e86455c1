//! What a mistake in a study is answered with. The wording is reviewed like behaviour.

mod common;

use common::Sandbox;

const STUDY: &str = "\
title: Small
replicates: 2
grid:
  n: [100, 200]
simulate:
  network: {kind: erdos_renyi, nodes: $n, probability: 5 / $n}
  process: {kind: snir, influential: 2, rho: {uniform: [0.5, 1]}, mean: 5}
models:
  - kind: snir
    formula: y ~ 1
tables:
  selection: {rows: [n], show: [mean(tpr)]}
figures:
  errors: {kind: line, x: n, y: median(error)}
report: |
  Some text.
  {{ table(\"selection\") }}
  {{ value(\"mean(tpr)\", n=100) }}
";

#[test]
fn each_mistake_gets_its_place_its_cause_and_a_hint() {
    let mut transcript = String::new();
    for (right, wrong) in [
        ("replicates: 2", "replicats: 2"),
        ("replicates: 2", "replicates: 2\nreplicates: 3"),
        ("replicates: 2", "replicates: 2.5"),
        ("replicates: 2", "replicates: 0"),
        ("[100, 200]", "[100, 200"),
        ("erdos_renyi", "erdos_reny"),
        ("nodes: $n", "nodes: $m"),
        ("nodes: $n", "nodes: 4e9"),
        ("5 / $n", "500 / $n"),
        ("5 / $n", "5 / n"),
        ("uniform", "unifrom"),
        ("[0.5, 1]", "[1, 0.5]"),
        ("influential: 2", "influential: 90"),
        ("- kind: snir", "- kind: snor"),
        ("formula: y ~ 1", "fromula: y ~ 1"),
        ("formula: y ~ 1", "nam: first"),
        ("formula: y ~ 1", "formula: y ~ 1 +"),
        ("formula: y ~ 1", "formula: Y ~ 1"),
        ("formula: y ~ 1", "formula: y ~ 1\n  - kind: snir"),
        ("formula: y ~ 1", "where: {n: 300}"),
        ("rows: [n]", "rows: [size]"),
        ("show: [mean(tpr)]", "show: [tpr]"),
        ("show: [mean(tpr)]", "show: [mean(exct)]"),
        ("show: [mean(tpr)]", "shwo: [mean(tpr)]"),
        ("kind: line", "kind: lines"),
        ("table(\"selection\")", "table(\"selecton\")"),
        ("table(\"selection\")", "tabel(\"selection\")"),
        ("table(\"selection\") }}", "table(\"selection\" }}"),
        (", n=100", ""),
        ("n=100", "n=101"),
        ("Some text.", "{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("study.yaml", STUDY.replacen(right, wrong, 1));
        let message =
            sandbox.command("run study.yaml --quiet").env("NETSTUDY_MEMORY_GIB", "8").output().unwrap();
        assert_eq!(message.status.code(), Some(2), "{wrong}");
        assert!(!sandbox.path("reports").exists());
        transcript += &format!("# {wrong:?} for {right:?}\n{}\n", String::from_utf8_lossy(&message.stderr));
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn a_study_with_any_line_removed_or_cut_short_runs_or_is_refused() {
    let lines: Vec<&str> = STUDY.lines().collect();
    for at in 0..lines.len() {
        for kept in [0, lines[at].len() / 2, lines[at].len() - 1] {
            let mut damaged = lines.clone();
            damaged[at] = &lines[at][..kept];
            let sandbox = Sandbox::new();
            let finished =
                sandbox.write("study.yaml", damaged.join("\n")).run("run study.yaml --replicates 2");
            assert!(
                finished.status == 0 || (finished.status == 2 && finished.stderr.contains("study.yaml")),
                "{finished:?}"
            );
        }
    }
}

#[test]
fn a_report_replaces_only_its_own_files() {
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", STUDY).write("out/summary.csv", "mine").write("out/figures/mine.svg", "mine");
    assert!(sandbox.refuse("run study.yaml --out out").contains("was not written by netstudy"));
    std::fs::rename(sandbox.path("out/summary.csv"), sandbox.path("out/notes.txt")).unwrap();
    sandbox.succeed("run study.yaml --out out");
    sandbox
        .write("study.yaml", STUDY.replace("  errors:", "  ../../up:"))
        .succeed("run study.yaml --out out");
    let names = Vec::from_iter(sandbox.files("out").into_keys());
    assert_eq!(
        names,
        ["figures/mine.svg", "figures/up.svg", "manifest.json", "notes.txt", "report.md", "summary.csv"]
    );

    let templated = STUDY.split("report:").next().unwrap().to_owned() + "report: out/report.md";
    assert!(
        sandbox
            .write("study.yaml", templated)
            .refuse("run study.yaml --out out")
            .contains("one of the study's inputs")
    );
}
