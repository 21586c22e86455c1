use crate::common::Sandbox;
use crate::value;

const STUDY: &str = "
replicates: 3
simulate:
  process: {kind: external, command: sh draw.sh}
  variables: {y: 'spread(0.2, 2 * x + normal(0, 0.001))'}
models: [{kind: sar, formula: y ~ x}]
";

fn script(truth: f64) -> String {
    let reply = format!(
        r#"{{"nodes": {{"x": [3, 1, 4, 1, 5, 9]}}, "edges": {{"from": [1, 2, 3, 4, 5, 6], "to": [2, 3, 4, 5, 6, 1]}}, "truth": {{"x": {truth}}}}}"#
    );
    format!("touch ran\nwhile read -r request; do echo '{reply}'; done\n")
}

#[test]
fn it_runs_only_with_leave() {
    let sandbox = Sandbox::new();
    sandbox.write("s.yaml", STUDY).write("draw.sh", script(2.0));

    assert!(sandbox.refuse("run s.yaml").contains("--allow-external"));
    assert!(sandbox.refuse("replay s.yaml --replicate 1 --out odd").contains("--allow-external"));
    sandbox.succeed("check s.yaml");
    assert!(!sandbox.path("ran").exists());

    sandbox.succeed("replay s.yaml --replicate 1 --out odd --allow-external");
    sandbox.succeed("run odd");
}

#[test]
fn its_data_and_truth_are_used_and_an_edit_is_noticed() {
    let sandbox = Sandbox::new();
    for truth in [2.0, 5.0] {
        sandbox.write("s.yaml", STUDY).write("draw.sh", script(truth));
        sandbox.succeed("run s.yaml --allow-external --out r");

        let bias = value(&sandbox.read("r/summary.csv"), &["bias(x)"], "value");
        assert!((bias - (2.0 - truth)).abs() < 0.01, "{bias}");
    }
}
