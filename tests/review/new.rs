use crate::common::Sandbox;

#[test]
fn every_kind_gets_a_study_that_runs_in_an_empty_folder() {
    let refusal = Sandbox::new().refuse("new nothing demo");
    let kinds = refusal.split_once("[possible values: ").unwrap().1.split_once(']').unwrap().0;
    for kind in kinds.split(',').map(str::trim).filter(|&kind| kind != "external") {
        let sandbox = Sandbox::new();
        sandbox.expect(&format!("new {kind} demo"), 0, &["netstudy run demo/study.yaml"]);
        sandbox.succeed("run demo --out report");

        let results = if kind == "simulation" { "report/summary.csv" } else { "report/terms.csv" };
        assert!(sandbox.read(results).lines().count() > 1, "{kind} has no results");

        let report = sandbox.read("report/report.md");
        assert!(report.contains("\n## Findings\n") && report.contains("**Figure 1.**"), "{report}");
        assert!(sandbox.read("demo/study.yaml").starts_with("# yaml-language-server: $schema=schema.json\n"));
        assert_eq!(sandbox.read("demo/schema.json"), sandbox.succeed("schema").stdout);
    }
}

#[test]
fn nothing_of_the_users_is_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("demo/nodes.csv", "mine");
    sandbox.expect("new sar demo", 2, &["nodes.csv: this file exists already"]);
    assert_eq!(sandbox.files("demo").len(), 1);
    sandbox.expect("new snri other", 2, &["a similar value exists: 'snir'"]);
}

#[test]
fn shells_complete_verbs_options_and_kinds() {
    for shell in ["bash", "zsh"] {
        Sandbox::new().expect(
            &format!("completions {shell}"),
            0,
            &["verify", "--inputs-only", "grouped_nar"],
        );
    }
}
