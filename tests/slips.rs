//! Slips in studies and data that could pass unseen, and leave a wrong or misleading answer.

mod common;

use std::fs;

use common::Sandbox;

const SAR: &str = "\
replicates: 6
simulate:
  network: {kind: erdos_renyi, nodes: 120, probability: 0.04}
  process: {kind: sar, rho: 0.4, coefficients: [1]}
";
const SNIR: &str = "\
replicates: 1
simulate:
  network: {kind: power_law, nodes: 200, exponent: 2.2}
  process: {kind: snir, influential: 3, rho: 0.5, mean: 5, covariates: {count: 1, coefficient: 1}}
";
const REAL: &str = "data: {table: nodes.csv, network: edges.csv}\n";

/// Forty nodes on a ring with chords. `cell` gives the last column.
fn with_data(header: &str, cell: impl Fn(usize) -> String) -> Sandbox {
    let sandbox = Sandbox::new();
    let row = |i: usize| format!("{i},{},{},{}\n", i * i % 17, i * 7 % 11, cell(i));
    let edges = |i: usize| format!("{i},{}\n{i},{}\n", (i + 1) % 40, (i * 3 + 7) % 40);
    sandbox.write("nodes.csv", format!("id,y,a,{header}\n{}", String::from_iter((0..40).map(row))));
    sandbox.write("edges.csv", format!("from,to\n{}", String::from_iter((0..40).map(edges))));
    sandbox
}

fn report(sandbox: &Sandbox, study: &str) -> String {
    sandbox.write("study.yaml", study).succeed("run study.yaml --out report");
    sandbox.read("report/report.md")
}

fn refusal(sandbox: &Sandbox, study: &str) -> String {
    sandbox.write("study.yaml", study).refuse("run study.yaml --out report")
}

#[test]
fn a_dot_leaves_out_the_truth_in_a_simulation_and_in_its_replay() {
    let sandbox = Sandbox::new();
    let text = report(&sandbox, &format!("{SNIR}models: [{{kind: sar, formula: y ~ .}}]"));
    assert!(text.contains("| x1") && !text.contains("| influential"), "{text}");
    sandbox.succeed("replay study.yaml --replicate 1 --out one");
    sandbox.succeed("run one --out again");
    assert!(sandbox.read("one/nodes.csv").contains("influential"));
    assert!(!sandbox.read("again/terms.csv").contains("influential"));
}

#[test]
fn a_table_says_whose_numbers_it_shows() {
    let models = "models: [{kind: snir}, {kind: sar, formula: y ~ x1}]";
    let text = report(&Sandbox::new(), &format!("{SAR}{models}\ntables: {{t: {{show: bias(rho)}}}}"));
    assert!(text.contains("| model") && text.contains("| sar "), "{text}");
}

#[test]
fn measures_that_cannot_mean_what_they_say_are_refused() {
    let sandbox = Sandbox::new();
    let study = |measure| {
        format!("{SAR}models: [{{kind: sar, formula: y ~ x1}}]\ntables:\n  t:\n    show: {measure}")
    };
    assert!(
        refusal(&sandbox, &study("bias(log_lik)"))
            .contains("no true value for `log_lik`; it has one for `rho`")
    );
    assert!(refusal(&sandbox, &study("rejection(likelihood_ratio)")).contains("is not a p-value"));
}

#[test]
fn one_of_several_terms_may_lack_a_truth() {
    let table = "tables: {t: {terms: [x1, log_lik], show: [mean, bias]}}";
    let text = report(&Sandbox::new(), &format!("{SAR}models: [{{kind: sar, formula: y ~ x1}}]\n{table}"));
    assert!(text.contains("| log_lik"), "{text}");
}

#[test]
fn terms_that_come_and_go_are_measured_alike_in_any_batches() {
    let sandbox = Sandbox::new();
    let study = "replicates: 30\nsimulate:\n  \
                 network: {kind: erdos_renyi, nodes: 40, probability: 0.1, followees_if_none: 3}\n  \
                 process: {kind: grouped_nar, periods: 30, groups: [{share: 0.5, momentum: 0.15}, {share: 0.5, momentum: 0.55}]}\n\
                 models: [{kind: grouped_nar, max_groups: 2, starts: 2}]";
    assert!(report(&sandbox, study).contains("Not every fit gave every value"));
    (1..=30)
        .for_each(|shard| _ = sandbox.succeed(&format!("run study.yaml --store singly --shard {shard}/30")));
    sandbox.succeed("run study.yaml --store singly --out again");
    assert!(sandbox.files("report") == sandbox.files("again"));
}

#[cfg(unix)]
#[test]
fn a_pipe_is_refused_and_not_waited_for() {
    let sandbox = Sandbox::new();
    assert!(std::process::Command::new("mkfifo").arg(sandbox.path("nodes.csv")).status().unwrap().success());
    assert!(refusal(&sandbox, &format!("{REAL}models: [{{kind: snir}}]")).contains("a pipe"));
}

#[test]
fn covariates_that_would_pass_for_something_else_are_refused() {
    let study = format!("{REAL}models: [{{kind: sar, formula: y ~ .}}]");
    assert!(refusal(&with_data("rho", |i| (i % 3).to_string()), &study).contains("write it as `I(rho)`"));
    assert!(refusal(&with_data("name", |i| format!("N{i}")), &study).contains("as in `. - name`"));
}

#[test]
fn a_code_for_no_answer_is_pointed_out_and_the_hint_works() {
    let sandbox = with_data("age", |i| if i == 5 { -999 } else { 20 + i as i32 % 9 }.to_string());
    let models = "models: [{kind: sar, formula: y ~ age}]";
    assert!(report(&sandbox, &format!("{REAL}{models}")).contains("is -999 in 1 row"));
    let mended = "data: {table: {path: nodes.csv, na: [NA, -999]}, network: edges.csv, missing: drop}";
    assert!(!report(&sandbox, &format!("{mended}\n{models}")).contains("is -999"));
    assert!(sandbox.read("report/stats.csv").contains("sar,n,39"));
}

#[test]
fn the_report_names_the_column_that_follows() {
    let sandbox = with_data("b", |i| i.to_string());
    let study = "data: {table: nodes.csv, network: {path: edges.csv, from: to, to: from}}\n\
                 models: [{kind: sar, formula: y ~ a}]";
    assert!(
        report(&sandbox, study)
            .contains("the node in `to` follows, and is influenced by, the node in `from`")
    );
}

#[test]
fn a_fit_is_not_served_once_another_model_changes_its_data() {
    let sandbox = with_data("z", |i| if i % 5 == 0 { String::new() } else { (i % 7).to_string() });
    let data = "data: {table: nodes.csv, network: edges.csv, missing: {kind: drop}}";
    for other in ["y ~ z", "y ~ A"] {
        let first = format!("{data}\nmodels:\n  - {{kind: sar, formula: y ~ . - z}}\n");
        report(&sandbox, &first);
        report(&sandbox, &format!("{first}  - {{kind: sar, name: other, formula: {other}}}"));
        sandbox.succeed("verify study.yaml --out report");
    }
}

#[test]
fn a_fit_kept_from_real_data_follows_each_replicate_s_network() {
    let sandbox = with_data("b", |i| i.to_string());
    let study = "replicates: 6\ndata: {table: nodes.csv}\nsimulate:\n  \
                 network: {kind: power_law, nodes: 40, exponent: 2}\n  \
                 process: {kind: snir, influential: 1, rho: 0.5, response: y, keep_fitted: true}\n\
                 models: [{kind: snir}]";
    report(&sandbox, study);
    sandbox.succeed("run study.yaml --store halves --shard 2/2");
    sandbox.succeed("run study.yaml --store halves --out halves_report");
    assert!(sandbox.files("report") == sandbox.files("halves_report"));
}

#[test]
fn a_batch_that_cannot_be_read_is_not_taken_for_damaged() {
    let sandbox = Sandbox::new();
    report(&sandbox, &format!("{SNIR}models: [{{kind: snir}}]"));
    let batch = sandbox.files(".netstudy").into_keys().find(|name| name.ends_with(".parquet")).unwrap();
    let path = sandbox.path(".netstudy").join(batch);
    // Permissions would not stop root.
    fs::remove_file(&path).unwrap();
    fs::create_dir(&path).unwrap();
    let run = sandbox.run("run study.yaml --out report");
    assert!(run.status == 3 && run.stderr.contains("cannot read these stored results"), "{run:?}");
}

#[test]
fn diff_sees_a_report_inside_another() {
    let sandbox = with_data("b", |i| (i % 6).to_string());
    let study = |up: &str, formula: &str| {
        format!(
            "data: {{table: {up}nodes.csv, network: {up}edges.csv}}\nmodels: [{{kind: sar, formula: {formula}}}]"
        )
    };
    sandbox.write("studies/a.yaml", study("../", "y ~ a"));
    for (formula, out) in [("y ~ a", "before"), ("y ~ b", "after")] {
        sandbox
            .write("studies/a/b.yaml", study("../../", formula))
            .succeed(&format!("run studies --out {out}"));
    }
    assert_eq!(sandbox.run("diff before after").status, 1);
}

#[test]
fn an_experiment_may_code_its_arms_freely_but_must_fit_its_design() {
    let sandbox = with_data("arm", |i| (1 + usize::from(i % 5 == 0)).to_string());
    let study = |design| {
        format!("{REAL}models: [{{kind: peer_effects, k: 1, treatment: arm == 2, outcome: y{design}}}]")
    };
    report(&sandbox, &study(""));
    assert!(sandbox.read("report/terms.csv").contains("peer_effects,peer,"));
    let refused = refusal(&sandbox, &study(", design: {kind: bernoulli, probability: 0.9}"));
    assert!(refused.contains("the data have 8 of 40 treated"), "{refused}");
}
