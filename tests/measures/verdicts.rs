//! Printed values through the real binary.

use crate::common::Sandbox;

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
        ("no count,mean(tpr),0.984", "inconclusive,\"Our replicates were all equal"),
        ("doubled,mean(selected),2.000", "agrees_inferred,Doubled."),
        ("tiny,mean(n) / 3000,1e-3", "differs,Too small."),
        ("private,anything,1", "not_run,No data."),
    ];
    let printed = String::from_iter(cells.iter().map(|(row, _)| format!("{row}\n")));
    sandbox.write("study.yaml", STUDY).write("printed.csv", format!("case,measure,value\n{printed}"));
    sandbox.succeed("run study.yaml --out report");
    let verdicts = sandbox.read("report/verdicts.csv");
    assert_eq!(verdicts.lines().next(), Some("case,measure,published,ours,mcse,verdict,note,tolerance"));
    assert_eq!(verdicts.lines().count(), 6);
    for (row, (_, ending)) in verdicts.lines().skip(1).zip(cells) {
        assert!(row.contains(ending), "{row}");
    }
    assert!(sandbox.read("report/report.md").contains("These verdicts mix readings"));
}

#[test]
fn a_factor_that_no_setting_uses_is_pointed_out() {
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", STUDY.split("published").next().unwrap().replace("$mean", "50"));
    assert!(sandbox.succeed("run study.yaml").stdout.contains("no setting uses `$mean`"));
}

/// The one covariate's slope is 2, and its estimates have a spread of about 0.1.
const REGRESSION: &str = "\
replicates: 200
simulate:
  network: {kind: lattice, rows: 10, columns: 10}
  process: {kind: sar, rho: 0, coefficients: [2]}
models: [{kind: linear, formula: y ~ x1}]
";

/// The `verdict` of each printed cell.
fn verdicts(sandbox: &Sandbox) -> Vec<String> {
    let text = sandbox.read("report/verdicts.csv");
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let column = reader.headers().unwrap().iter().position(|name| name == "verdict").unwrap();

    reader.records().map(|row| row.unwrap()[column].to_owned()).collect()
}

#[test]
fn noise_does_not_buy_agreement_and_precision_settles_it() {
    // The inverse of an error has tails so heavy that its root mean square settles nowhere.
    let printed = "case,measure,value\n\
                   heavy tails,sqrt(mean(1 / (x1 - 2)^2)),30\n\
                   precise match,mean(x1),2.00\n\
                   precise miss,mean(x1),2.10\n";

    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", format!("{REGRESSION}published: printed.csv")).write("printed.csv", printed);
    sandbox.succeed("run study.yaml --out report");

    assert_eq!(verdicts(&sandbox), ["inconclusive", "agrees", "differs"]);
}

#[test]
fn a_bias_is_judged_against_the_spread_of_its_estimate() {
    // A paper of four replicates leaves a tolerance of about 0.15.
    let published = "published: {path: printed.csv, replicates: 4}";
    let run = |rows: &str| {
        let sandbox = Sandbox::new();
        sandbox.write("study.yaml", format!("{REGRESSION}{published}"));
        sandbox.write("printed.csv", format!("measure,value\n{rows}")).succeed("run study.yaml --out report");
        verdicts(&sandbox).remove(0)
    };

    assert_eq!(run("bias(x1),0.001\n"), "agrees");
    assert_eq!(run("bias(x1),0.080\n"), "inconclusive");
    assert_eq!(run("bias(x1),0.080\n100 * empirical_se(x1),50\n"), "agrees");
}

#[test]
fn a_table_is_laid_out_as_printed_and_each_reading_is_counted() {
    let published = "\
published:
  path: printed.csv
  rows: [panel]
  measures: {Mean: mean(x1), Size: mean(n)}
  alternatives:
    doubled: [{where: {measure: Mean}, use: {measure: 2 * mean(x1)}}]
";
    let printed = "panel,measure,value\nA,Mean,2.0\nA,Size,100\nB,Mean,4.0\nB,Size,100\nC,Mean,4.0\n";

    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", format!("{REGRESSION}{published}")).write("printed.csv", printed);
    sandbox.succeed("run study.yaml --out report");

    let report = sandbox.read("report/report.md").split_whitespace().collect::<Vec<_>>().join(" ");
    for row in [
        "| panel | Mean | Size |",
        "| A | 2.0 ≈ 2.0 | 100 ≈ 100 |",
        "| B | **4.0 ≠ 2.0** | 100 ≈ 100 |",
        "| as judged above | 3 | 0 | 2 |",
        "| doubled | 4 | 0 | 1 |",
    ] {
        assert!(report.contains(row), "{row}\n{report}");
    }
    assert!(!report.contains("mix readings"));
}

#[test]
fn printed_tables_are_numbered_with_the_rest_and_state_a_reading_once() {
    let published = "\
published:
  - {path: printed.csv, caption: Table 7 of the paper., readings: [{inferred: Rows are nodes.}]}
  - printed.csv
";
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", format!("{REGRESSION}{published}tables: {{own: {{show: mean(n)}}}}"));
    sandbox.write("printed.csv", "panel,measure,value\nA,mean(n),100\nB,mean(n),500\n");
    sandbox.succeed("run study.yaml --out report --format tex");

    let report = sandbox.read("report/report.md");
    for part in [
        "**Table 1.** Own.",
        "**Table 2.** The printed values beside ours. Table 7 of the paper.\n",
        "**Table 3.** The printed values beside ours.\n",
        "rests on an inferred reading: see note 2.\n2. **Inferred reading** (1 cell). Rows are nodes.",
    ] {
        assert!(report.contains(part), "{part}\n{report}");
    }

    assert!(sandbox.read("report/tables/printed-2.tex").contains(r"\label{tab:printed-2}"));
    assert!(sandbox.read("report/verdicts.csv").contains("rests on an inferred reading: Rows are nodes."));
}

#[test]
fn a_verdict_keeps_its_colour_when_the_others_are_absent() {
    const BLUE: &str = "#0072B2";
    const RED: &str = "#D55E00";

    let figure = |value: f64| {
        let rows: String = (1..=6).map(|panel| format!("{panel},mean(n),{value}\n")).collect();
        let sandbox = Sandbox::new();
        sandbox.write("study.yaml", format!("{REGRESSION}published: printed.csv"));
        sandbox.write("printed.csv", format!("panel,measure,value\n{rows}"));

        sandbox.succeed("run study.yaml --out report");
        sandbox.read("report/figures/against-print.svg")
    };

    let agreeing = figure(100.0);
    assert!(agreeing.contains(BLUE) && !agreeing.contains(RED));

    let differing = figure(500.0);
    assert!(differing.contains(RED) && !differing.contains(BLUE));
}

#[test]
fn cells_are_counted_by_any_list_of_true_verdicts() {
    let sandbox = Sandbox::new();
    sandbox.write("printed.csv", "panel,measure,value\nA,mean(n),100\nB,mean(n),500\n");
    let count = |verdicts: &str| {
        let text = format!("report: |\n  Counted {{{{ count_cells(verdict={verdicts}) }}}}.");
        sandbox.write("study.yaml", format!("{REGRESSION}published: printed.csv\n{text}"))
    };

    count("['agrees'] + ['differs']").succeed("run study.yaml --out report");
    assert!(sandbox.read("report/report.md").contains("Counted 2."));

    assert!(count("'difers'").refuse("run study.yaml").contains("did you mean `differs`"));
    assert!(count("[]").refuse("run study.yaml").contains("is empty"));
}

#[test]
fn headers_are_matched_in_any_case() {
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", format!("{REGRESSION}published: printed.csv"));

    // With one replicate behind it, the printed value would be within the tolerance.
    sandbox
        .write("printed.csv", "Measure,Value,Replicates\nmean(x1),2.10,1\n")
        .succeed("run study.yaml --out report");
    assert_eq!(verdicts(&sandbox), ["agrees"]);

    sandbox.write("printed.csv", "Model,measure,value\nols,mean(x1),2.0\n");
    assert!(sandbox.refuse("run study.yaml").contains("no result for model = ols"));
}

#[test]
fn printed_numbers_are_read_as_in_data_files() {
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", format!("{REGRESSION}published: printed.csv"));

    for (measure, printed, read) in [
        ("-mean(x1)", "\u{2212}2.0", "-2"),
        ("mean(n) * 28.505", "\"2,850.5\"", "2850.5"),
        ("mean(n) * 0.0031", "\"0,310\"", "0.31"),
        ("mean(n) * 0.0095", "95%", "0.95"),
    ] {
        sandbox.write("printed.csv", format!("measure,value\n{measure},{printed}\n"));
        sandbox.succeed("run study.yaml --out report");

        let judged = sandbox.read("report/verdicts.csv");
        assert!(judged.contains(&format!(",{read},")), "{printed}: {judged}");
        assert_eq!(verdicts(&sandbox), ["agrees"], "{printed}");
    }

    sandbox.write("printed.csv", "measure,value\nmean(x1),2.0\nbias(x1),NA\n");
    assert!(sandbox.refuse("run study.yaml").contains("the value is missing"));
}

#[test]
fn a_front_page_computes_its_claims_and_the_index_lists_them() {
    let study = REGRESSION.replace("rows: 10", "rows: $rows") + "grid: {rows: [3, 10, 30]}";
    let front = r#"{{ claim("The error falls with n", falling(numbers("sizes", "rmse(x1)"))) }} As it should.
{{ claim("The slope is 3", number("sizes", "bias(x1)", rows=30) > 0.5) }}
"#;

    let sandbox = Sandbox::new();
    sandbox.write("studies/paper/sizes.yaml", study).write("studies/paper/index.md", front);
    sandbox.succeed("run studies");

    let claims = ["- **Holds:** *The error falls with n.*", "- **Does not hold:** *The slope is 3.*"];
    assert!(sandbox.read("reports/paper/README.md").contains(&claims.join(" As it should.\n")));
    assert!(sandbox.read("reports/README.md").contains(&claims.join("\n")));
}

/// A treatment this rare often reaches nobody, and then its slope cannot be fitted.
#[test]
fn a_front_page_counts_each_failed_fit_once() {
    let study = "\
replicates: 50
grid: {chance: [0.02, 0.03, 0.5]}
simulate: {nodes: 40, variables: {treated: bernoulli($chance), y: 'normal(0, 1)'}}
models: [{kind: linear, formula: y ~ treated, std_errors: classical}]
";
    let front = r#"{% for chance in [0.02, 0.03, 0.5, [0.02, 0.03]] %}{{ count_failed("rare", chance=chance) }} {% endfor %}"#;

    let sandbox = Sandbox::new();
    sandbox.write("studies/paper/rare.yaml", study).write("studies/paper/index.md", front);
    sandbox.succeed("run studies");

    let page = sandbox.read("reports/paper/README.md");
    let counts: Vec<usize> = page.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    assert!((12..35).contains(&counts[0]) && (5..25).contains(&counts[1]), "{page}");
    assert_eq!(counts[2..4], [0, counts[0] + counts[1]]);
}
