//! `versus`, and measures that use the cell's factors.

use crate::common::Sandbox;

/// Leaving out `z` adds its noise to the slope of `x`, and no bias.
const STUDY: &str = "\
replicates: 400
grid: {n: [50, 200]}
simulate:
  nodes: $n
  variables:
    x: normal(0, 1)
    z: normal(0, 1)
    y: 2 * x + 0.3 * z + normal(0, 1)
  truth: {x: 2}
models:
  - {kind: linear, name: full, formula: y ~ x + z}
  - {kind: linear, name: short model, formula: y ~ x}
";

fn run(tables: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", format!("{STUDY}tables:\n{tables}")).succeed("run study.yaml --out report");
    sandbox
}

/// The value and its Monte Carlo error.
fn measured(sandbox: &Sandbox, labels: [&str; 3]) -> (f64, f64) {
    let text = sandbox.read("report/summary.csv");
    let mut rows = csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap);
    let row =
        rows.find(|row| row.iter().take(3).eq(labels)).unwrap_or_else(|| panic!("no {labels:?} in\n{text}"));

    (row[3].parse().unwrap(), row[4].parse().unwrap())
}

#[test]
fn versus_gives_differences_and_ratios_with_the_errors_of_pairs() {
    let sandbox = run("  gain: {terms: [x], show: [rmse], versus: full}\n  \
                       ratio: {terms: [x], show: [mse], versus: short model, compare: ratio}\n");

    let (full, full_error) = measured(&sandbox, ["200", "full", "rmse(x)"]);
    let (short, _) = measured(&sandbox, ["200", "short model", "rmse(x)"]);
    let (gain, gain_error) = measured(&sandbox, ["200", "short model", "rmse(x) - of_model(full, rmse(x))"]);
    assert!((gain - (short - full)).abs() < 1e-6);
    assert!(gain_error < 0.6 * full_error, "{gain_error} against {full_error}");

    let (ratio, error) = measured(&sandbox, ["200", "full", "mse(x) / of_model(`short model`, mse(x))"]);
    assert!((ratio - 1.0 / 1.09).abs() < 3.0 * error, "{ratio} with the error {error}");
}

#[test]
fn a_comparison_says_what_it_is_in_its_caption_and_on_its_axis() {
    let sandbox = run("  gain: {terms: [x], show: [rmse], versus: full}\n\
                       figures:\n  ratio: {kind: line, x: n, y: mse(x), versus: full, compare: ratio}\n\
                       labels: {full: Both covariates}\n");

    let report = sandbox.read("report/report.md");
    assert!(report.contains("a model's measure minus that of Both covariates"), "{report}");
    assert!(report.contains("a model's measure divided by that of Both covariates"), "{report}");

    let figure = sandbox.read("report/figures/ratio.svg");
    assert!(figure.contains(">mse(x): short model over Both covariates<"), "{figure}");
}

#[test]
fn a_measure_may_use_the_cells_factors() {
    let sandbox = run("  scaled: {terms: [x], show: [sqrt($n) * rmse(term)]}\n");

    for n in [50, 200] {
        let (rmse, _) = measured(&sandbox, [&n.to_string(), "full", "rmse(x)"]);
        let (scaled, _) = measured(&sandbox, [&n.to_string(), "full", "sqrt($n) * rmse(x)"]);
        assert!((scaled - f64::from(n).sqrt() * rmse).abs() < 1e-4);
    }
}

#[test]
fn a_comparison_with_no_such_model_or_factor_is_refused_before_anything_runs() {
    let sandbox = Sandbox::new();

    for (table, cause) in [
        ("{show: [rmse(x)], versus: ful}", "did you mean `full`?"),
        ("{show: [rmse(x)], compare: ratio}", "`compare` needs `versus`"),
        ("{show: [$m * rmse(x)]}", "`$m` is not a factor"),
    ] {
        sandbox.write("study.yaml", format!("{STUDY}tables:\n  wrong: {table}\n"));
        let message = sandbox.refuse("run study.yaml");
        assert!(message.contains(cause) && message.contains("study.yaml:14:"), "{message}");
    }
    assert!(!sandbox.path(".netstudy").exists());
}

#[test]
fn a_missing_outcome_leaves_its_node_in_its_friends_lags() {
    let outcomes = ["1", "", "2", "5", "3", "4", "7", "2"];
    let rows = outcomes.iter().enumerate().map(|(node, y)| format!("{node},{},{y}\n", node * node % 7));
    let edges = (0..8).map(|node| format!("{node},{}\n", (node + 1) % 8));

    let sandbox = Sandbox::new();
    sandbox
        .write("nodes.csv", format!("id,x,y\n{}", String::from_iter(rows)))
        .write("edges.csv", format!("from,to\n{}", String::from_iter(edges)))
        .write("study.yaml", "data: {table: nodes.csv, network: edges.csv, missing: drop}\nmodels: [{kind: linear, formula: y ~ 0 + lag(x)}]")
        .succeed("run study.yaml --out report");

    // The lags of the seven nodes with outcomes are 1, 2, 2, 4, 1, 0 and 0, the first being node 1's x.
    let slope = (1.0 + 2.0 * 2.0 + 2.0 * 5.0 + 4.0 * 3.0 + 4.0) / 26.0;
    assert!(sandbox.read("report/terms.csv").contains(&format!("lag(x),{slope:.7}")));
}
