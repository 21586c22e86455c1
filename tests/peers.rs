//! The shipped R and Python methods against the built-in `sar`, and our contiguity against spdep's;
//! reports in LaTeX and in a browser: `make test-peers`.

mod common;
#[path = "peers/manuscript.rs"]
mod manuscript;

use common::{Sandbox, finish, repository};

#[test]
fn spatialreg_numpy_and_sar_agree_on_the_same_simulated_data() {
    let sandbox = Sandbox::new();
    let run = finish(
        sandbox.command("run --allow-external --out report").arg(repository("examples/external/sar.yaml")),
    );
    assert_eq!(run.status, 0, "{}", run.stderr);
    println!("{}", run.stdout);
    let summary = sandbox.read("report/summary.csv");
    let value = |model: &str, measure: &str| -> f64 {
        let start = format!("{model},{measure},");
        let row = summary
            .lines()
            .find_map(|line| line.strip_prefix(&start))
            .unwrap_or_else(|| panic!("no {start}\n{}", sandbox.read("report/report.md")));
        assert!(row.ends_with(",20,0"), "{start}{row}");
        row.split(',').next().unwrap().parse().unwrap()
    };
    let shared = ["bias(rho)", "empirical_se(rho)", "bias(x1)", "rmse(x1)", "mean(log_lik)"];
    let comparisons = shared.iter().flat_map(|measure| [("spatialreg", measure), ("numpy", measure)]);
    for (peer, measure) in
        comparisons.chain([("spatialreg", &"model_se(rho)"), ("spatialreg", &"coverage(rho)")])
    {
        let (ours, theirs) = (value("sar", measure), value(peer, measure));
        assert!(
            (ours - theirs).abs() <= 1e-5 * ours.abs().max(1.0),
            "{measure}: {ours} against {peer}'s {theirs}"
        );
    }
}

#[test]
fn the_starter_for_an_outside_method_runs() {
    let sandbox = Sandbox::new();
    assert!(sandbox.succeed("new external demo").stdout.contains("--allow-external"));
    sandbox.succeed("run demo --allow-external --out report");
    let terms = sandbox.read("report/terms.csv");
    let row = terms.lines().find_map(|row| row.strip_prefix("least_squares,x1,")).unwrap();
    let numbers: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
    // The true slope is 2, and leaving out the network adds a little.
    assert!((numbers[0] - 2.0).abs() < 4.0 * numbers[1] && numbers[1] < 0.2, "{row}");
}

#[test]
fn polars_and_pandas_read_the_export_of_a_grid_that_has_grown() {
    const STUDY: &str = "\
replicates: 3
simulate:
  network: {kind: lattice, rows: 5, columns: 5}
  process: {kind: sar, rho: 0.3, intercept: 1, coefficients: [2]}
models: [{kind: sar, formula: y ~ x1}]
";
    let sandbox = Sandbox::new();
    for grid in
        ["[{n: [5, 6]}]", "[{n: [5, 6]}, {n: 7, k: [1, 2]}]", "[{n: [5, 6, many]}, {n: 7, k: [1, 2]}]"]
    {
        sandbox.write("study.yaml", format!("{STUDY}grid: {{cells: {grid}}}"));
        sandbox.succeed("run study.yaml --out report");
    }
    sandbox.succeed("export study.yaml --out all.parquet");

    let mut python = std::process::Command::new("python3");
    python.arg(repository("tests/fixtures/runs/read_export.py")).args(["all.parquet", "report/summary.csv"]);
    let read = finish(python.current_dir(sandbox.path("")));
    assert_eq!(read.status, 0, "{}", read.stderr);
    assert_eq!(read.stdout, "polars: 5 cells, 15 estimates\npandas: 5 cells, 15 estimates\n");
}

#[test]
fn contiguity_is_that_of_spdep_on_the_maps_of_spdata() {
    let sandbox = Sandbox::new();
    let mut script = std::process::Command::new("Rscript");
    let written =
        finish(script.arg(repository("tests/fixtures/maps/spdata.R")).current_dir(sandbox.path("")));
    assert_eq!(written.status, 0, "{}", written.stderr);
    assert!(written.stdout.lines().count() >= 10, "{}", written.stdout);

    // An outside method is sent every edge.
    sandbox.write(
        "keep.sh",
        "while read -r line; do printf '%s' \"$line\" > $1; echo '{\"stats\": {\"a\": 1}}'; done",
    );
    let request = |name: &str, network: String| {
        let model = format!("{{kind: external, command: sh keep.sh {name}}}");
        sandbox.write("study.yaml", format!("data: {{network: {network}}}\nmodels: [{model}]\n"));
        sandbox.succeed("run study.yaml --allow-external --out report");
        sandbox.read(name)
    };
    for (case, line) in written.stdout.lines().enumerate() {
        let [map, rule, gal] = Vec::from_iter(line.split(' '))[..] else { panic!("{line}") };
        let ours = request(&format!("{case}.ours"), format!("{{polygons: {map}, neighbours: {rule}}}"));
        let theirs = request(&format!("{case}.theirs"), format!("{{path: {gal}, directed: false}}"));
        assert!(ours == theirs, "{line}");
    }
}
