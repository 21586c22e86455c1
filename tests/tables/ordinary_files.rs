//! Files that are easy to misread give the right estimate, or a message whose hint leads to it.

use crate::common::{Sandbox, files, repository};
use crate::{assert_estimate, estimate};

const NAR: &str = "{kind: grouped_nar, groups: 1}";
const SAR: &str = "{kind: sar, formula: sales ~ income + age}";
/// Of the panel of twelve nodes by thirty periods, by least squares in NumPy.
const NETWORK_EFFECT: f64 = 0.403_915_9;
/// Of the panel of twenty nodes by sixteen periods.
const MOMENTUM: f64 = 0.473_577_33;

fn case(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (file, content) in files(&repository("tests/fixtures/tables/cases").join(name)) {
        sandbox.write(&file, content);
    }
    sandbox
}

fn write_study(sandbox: &Sandbox, data: &str, model: &str) {
    sandbox.write("study.yaml", format!("data: {{{data}, network: e.csv}}\nmodels: [{model}]\n"));
}

/// What the terminal shows.
#[track_caller]
fn run(sandbox: &Sandbox, data: &str, model: &str) -> String {
    write_study(sandbox, data, model);
    let finished = sandbox.succeed("run study.yaml --out report");
    finished.stdout + &finished.stderr
}

#[track_caller]
fn run_without_warning(sandbox: &Sandbox, data: &str, model: &str) {
    run(sandbox, data, model);
    let report = sandbox.read("report/report.md");
    assert!(!report.contains("(data)"), "{report}");
}

#[track_caller]
fn assert_refused(sandbox: &Sandbox, data: &str, model: &str, parts: &[&str]) {
    write_study(sandbox, data, model);
    let message = sandbox.refuse("run study.yaml --out report");
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn codes_for_quarters_and_weeks_are_consecutive() {
    for name in ["year-quarter-code", "year-week", "week-53"] {
        for missing in ["refuse", "drop"] {
            let sandbox = case(name);
            run_without_warning(&sandbox, &format!("panel: p.csv, missing: {missing}"), NAR);
            assert_estimate(&sandbox, "network[1]", NETWORK_EFFECT, 1e-6);
        }
    }
}

#[test]
fn without_a_column_of_periods_the_rows_are_the_periods() {
    let sandbox = case("panel-without-time");
    assert_refused(&sandbox, "panel: p.csv", NAR, &["`layout: node_columns`"]);
    run_without_warning(&sandbox, "panel: {path: p.csv, layout: node_columns}", NAR);
    assert_estimate(&sandbox, "network[1]", NETWORK_EFFECT, 1e-6);
}

#[test]
fn an_offset_applies_at_midnight_too() {
    let sandbox = case("midnight-offset");
    for panel in ["p.csv", "six_hourly.csv", "{path: six_hourly.csv, consecutive: true}"] {
        run_without_warning(&sandbox, &format!("panel: {panel}"), NAR);
        assert_estimate(&sandbox, "momentum[1]", MOMENTUM, 1e-6);
    }
}

#[test]
fn fiscal_years_and_footnoted_years_are_periods() {
    let sandbox = case("wide-periods-dropped");
    for panel in ["plain.csv", "p.csv", "footnoted.csv"] {
        run_without_warning(&sandbox, &format!("panel: {panel}"), NAR);
        assert_estimate(&sandbox, "momentum[1]", MOMENTUM, 1e-6);
    }
}

#[test]
fn totals_are_refused_and_the_hint_leaves_them_out() {
    let sandbox = case("totals-become-nodes");
    assert_refused(&sandbox, "panel: p.csv", NAR, &["p.csv:22", "`filter: id != 'Total'`"]);
    run_without_warning(&sandbox, "panel: {path: p.csv, steps: [filter: id != 'Total']}", NAR);
    assert_estimate(&sandbox, "momentum[1]", MOMENTUM, 1e-6);
    assert_refused(
        &sandbox,
        "panel: panel_total_column.csv",
        NAR,
        &["the column `Total`", "ignore: [\"Total\"]"],
    );

    let tables = [
        ("table_total_first.csv", "filter: id != 'Total'"),
        ("table_mean.csv", "filter: id != 'Mean'"),
        ("table_total_then_average.csv", "filter: id != 'Total', filter: id != 'Average'"),
    ];
    for (table, steps) in tables {
        assert_refused(&sandbox, &format!("table: {table}"), SAR, &["of the other rows"]);
        run_without_warning(&sandbox, &format!("table: {{path: {table}, steps: [{steps}]}}"), SAR);
        assert_estimate(&sandbox, "rho", -0.037, 5e-4);
    }
}

#[test]
fn lookalike_levels_are_one() {
    let sandbox = case("lookalike-levels");
    for table in ["t.csv", "nbsp.csv"] {
        run_without_warning(
            &sandbox,
            &format!("table: {table}"),
            "{kind: linear, formula: sales ~ 0 + region}",
        );
        let terms = sandbox.read("report/terms.csv");
        assert_eq!(
            terms.lines().filter(|line| line.contains("rich") || line.contains("York")).count(),
            1,
            "{terms}"
        );
    }
}

#[test]
fn a_warning_reaches_the_terminal_and_the_top_of_the_report_until_it_is_settled() {
    let sandbox = case("numbers-with-units");
    let terminal = run(&sandbox, "table: t.csv", SAR);
    assert!(terminal.contains("warning: `income` holds numbers with a unit"), "{terminal}");
    let report = sandbox.read("report/report.md");
    assert!(report.find("numbers with a unit").unwrap() < report.find("## Results").unwrap(), "{report}");

    run_without_warning(&sandbox, "table: {path: t.csv, accept: income}", SAR);
    run_without_warning(
        &sandbox,
        "table: {path: t.csv, steps: [derive: {income: parse_number(income)}]}",
        SAR,
    );
    let slope = estimate(&sandbox, "income");
    sandbox.write("t.csv", sandbox.read("t.csv").replace(" EUR", ""));
    run_without_warning(&sandbox, "table: t.csv", SAR);
    assert_eq!(estimate(&sandbox, "income"), slope);
}

#[test]
fn a_warning_comes_with_the_failure_that_it_may_explain() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "id,sales,income\na,1,10 EUR\nb,4,20 EUR\nc,2,30 EUR\nd,7,40 EUR\n");
    sandbox.write("e.csv", "from,to\na,b\nb,c\nc,d\nd,a\n");
    assert_refused(
        &sandbox,
        "table: t.csv",
        "{kind: sar, formula: sales ~ income}",
        &["parse_number(income)"],
    );
}

#[test]
fn a_model_of_a_table_says_that_it_takes_no_panel() {
    let model = "{kind: sar, formula: value ~ 1}";
    let sandbox = case("week-53");
    assert_refused(&sandbox, "panel: p.csv", model, &["belongs to the panel"]);
    run_without_warning(&sandbox, "panel: {path: p.csv, periods: {from: 2021-W41, to: 2021-W41}}", model);
}

#[test]
fn a_bad_setting_is_placed_in_its_own_section() {
    let sandbox = case("numbers-with-units");
    let data = "data:\n  table:\n    path: t.csv\n    delimiter: ','\n  network:\n    path: e.csv\n    delimiter: comma-ish\n";
    let message = sandbox.write("study.yaml", format!("{data}models: [{SAR}]\n")).refuse("check study.yaml");
    assert!(message.contains("study.yaml:7:"), "{message}");

    let data =
        "data:\n  table:\n    path: t.csv\n    steps:\n      - filter: age > 0\n      - filter: aeg > 0\n";
    let message = sandbox.write("study.yaml", format!("{data}models: [{SAR}]\n")).refuse("check study.yaml");
    assert!(message.contains("study.yaml:6:") && message.contains("did you mean `age`?"), "{message}");
}
