use crate::common::Sandbox;

const STUDY: &str = "studies/paper/simulation.yaml";

fn before_and_after(change: impl Fn(&Sandbox), options: &str) -> Sandbox {
    let sandbox = Sandbox::with_studies();
    sandbox.succeed("run studies --out old");
    change(&sandbox);
    sandbox.succeed(&format!("run studies --out new {options}"));
    sandbox
}

#[test]
fn other_draws_alone_are_no_real_change() {
    let sandbox = before_and_after(|_| {}, "");
    sandbox.expect("diff old new", 0, &["No result changed", "2 reports"]);
    for options in ["--seed 2", "--seed 3", "--seed 4", "--replicates 10"] {
        sandbox.succeed(&format!("run studies --out new {options}"));
        let output = sandbox.expect("diff old new", 0, &["No real change", "only within Monte Carlo error"]);
        assert!(!output.contains("same seed"), "{output}");
    }
}

#[test]
fn a_changed_design_is_a_real_change() {
    let sandbox = before_and_after(|sandbox| sandbox.edit(STUDY, "mean: 5", "mean: 0.2"), "");
    sandbox.expect("diff old new", 1, &["Moved beyond Monte Carlo error", "| paper/simulation | n = 40"]);
    sandbox.expect("diff old/paper/simulation new/paper/simulation", 1, &["Changed: the study."]);
    sandbox.expect("diff old/paper/real new/paper/real", 0, &[]);
}

#[test]
fn a_small_move_with_the_same_seed_is_pointed_out() {
    let sandbox = before_and_after(|sandbox| sandbox.edit(STUDY, "rho: 0.8", "rho: 0.8001"), "");
    sandbox.expect("diff old new", 0, &["With the same seed"]);
}

#[test]
fn cells_and_reports_that_come_and_go_are_listed() {
    let change = |sandbox: &Sandbox| {
        sandbox.edit(STUDY, "[40, 60]", "[50, 40]");
        sandbox.write("studies/paper/more.yaml", crate::REAL_DATA);
    };
    let output = before_and_after(change, "").expect("diff old new", 1, &["3 parts added or removed"]);
    for (what, change) in [("n = 50", "added"), ("n = 60", "removed"), ("paper/more", "added")] {
        assert!(output.lines().any(|line| line.contains(what) && line.contains(change)), "{output}");
    }
}

#[test]
fn real_data_may_differ_in_last_digits_only() {
    let sandbox = before_and_after(|_| {}, "");
    sandbox.scale("new/paper/real/terms.csv", "rho", 2, 1.0 + 1e-7);
    sandbox.expect("diff old new", 0, &["No result changed"]);
    sandbox.scale("new/paper/real/terms.csv", "rho", 2, 1.001);
    sandbox.scale("new/paper/real/terms.csv", "INC", 3, 2.0);
    sandbox.scale("new/paper/real/per_node.csv", "sar,7,", 2, 1.1);
    let output = sandbox.expect("diff old new", 1, &["3 results moved", "no input, so the code"]);
    let places =
        ["sar: INC, std_error", "sar: rho", "of 1 node, most of all 7"].map(|what| output.find(what));
    assert!(places[0].is_some() && places.is_sorted(), "{output}");
}

#[test]
fn a_verdict_that_turns_counts_unless_the_draws_changed() {
    let sandbox = Sandbox::with_studies();
    sandbox.write("studies/paper/printed.csv", "n,measure,value\n40,mean(n),40\n");
    sandbox.edit(STUDY, "figures:", "published: printed.csv\nfigures:");
    for options in ["--out old", "--out same", "--out reseeded --seed 2"] {
        sandbox.succeed(&format!("run {STUDY} {options}"));
    }
    sandbox.edit("old/verdicts.csv", "agrees", "differs");
    sandbox.expect("diff old same", 1, &["1 verdict changed", "differs (40)", "agrees (40)"]);
    sandbox.expect("diff old reseeded", 0, &["Verdicts that changed", "no: other draws"]);
}

#[test]
fn what_is_not_a_whole_report_is_refused() {
    let sandbox = before_and_after(|_| {}, "");
    sandbox.expect("diff old nowhere", 2, &["nowhere: cannot read this folder"]);
    sandbox.expect("diff studies studies", 2, &["there is no report here"]);
    sandbox.expect("diff old new/paper/real", 2, &["old: this is not a report"]);
    sandbox.edit("new/paper/simulation/summary.csv", ",40,0\n", ",forty,0\n");
    sandbox.expect("diff old new", 2, &["summary.csv:2: `replicates` is `forty`"]);
    std::fs::remove_file(sandbox.path("new/paper/real/stats.csv")).unwrap();
    sandbox.expect("diff old new", 2, &["stats.csv: this file of the report is missing"]);
}

#[test]
fn figures_that_changed_are_named_and_shown_side_by_side() {
    let added = "figures:\n  kept: {kind: line, x: n, y: mean(n)}\n";
    let sandbox = Sandbox::with_studies();
    sandbox.edit(STUDY, "figures:\n", added);
    sandbox.succeed("run studies --out old");
    assert!(!sandbox.expect("diff old old", 0, &[]).contains("Figures"));

    sandbox.edit(
        STUDY,
        "y: mean(tpr)}",
        "y: mean(tpr), y_label: '<b>found</b>'}\n  more: {kind: line, x: n, y: mean(n)}",
    );
    sandbox.succeed("run studies --out new");
    let output = sandbox.expect("diff old new --html pairs.html", 0, &["## Figures that changed"]);
    let row = |name: &str| output.lines().find(|line| line.contains(name));
    assert!(row("figures/found.svg").unwrap().contains("changed"));
    assert!(row("figures/more.svg").unwrap().contains("added"));
    assert_eq!(row("figures/kept.svg"), None);

    let page = sandbox.read("pairs.html");
    assert!(page.contains("<h2>paper/simulation/figures/found.svg (changed)</h2>"));
    assert_eq!(page.matches("<img ").count(), 3);
    assert!(!page.contains("<svg") && !page.contains("<b>"));
}
