use crate::common::Sandbox;
use crate::value;

const STUDY: &str = "
replicates: 6
grid: {rho: {from: -0.2, to: 0.2, by: 0.4}}
simulate:
  network: {kind: geometric, nodes: 50, radius: 0.25}
  variables:
    x: gamma(2, 1) + position_x
    e: student_t(5)
    y: spread($rho, x + e)
  fixed: [network, x]
  hidden: [e]
  observe: {drop_edges: 0.1, add_edges: 0.1, sample_nodes: 0.9}
  truth: {rho: $rho, x: $rho^2}
models: [{kind: sar, formula: y ~ .}]
tables: {t: {show: [mean(truth(x))]}}
";

#[test]
fn threads_and_shards_change_no_byte() {
    let sandbox = Sandbox::new();
    sandbox.write("s.yaml", STUDY).succeed("run s.yaml --threads 1 --store one --out a");
    sandbox.succeed("run s.yaml --shard 2/2 --store two");
    sandbox.succeed("run s.yaml --threads 3 --store two --out b");

    assert_eq!(sandbox.files("a"), sandbox.files("b"));
    assert_eq!(value(&sandbox.read("a/summary.csv"), &["-0.2", "mean(truth(x))"], "value"), 0.04);
}

#[test]
fn a_replay_refits_what_the_replicate_saw() {
    let sandbox = Sandbox::new();
    sandbox.write("s.yaml", STUDY.replace("mean(truth(x))", "mean(rho)"));
    sandbox.succeed("run s.yaml --replicates 1 --out a");
    sandbox.succeed("replay s.yaml --where rho=0.2 --replicate 1 --out odd");
    sandbox.succeed("run odd --out b");

    let simulated = value(&sandbox.read("a/summary.csv"), &["0.2", "mean(rho)"], "value");
    let refitted = value(&sandbox.read("b/terms.csv"), &["rho"], "estimate");
    assert!((simulated - refitted).abs() < 1e-6, "{simulated} and {refitted}");
}

#[test]
fn the_starter_runs() {
    let sandbox = Sandbox::new();
    sandbox.succeed("new simulation demo");
    sandbox.succeed("run demo --replicates 3 --out a");
    assert!(value(&sandbox.read("a/summary.csv"), &["0.3", "rmse(x)"], "value") < 0.2);
}

#[test]
fn a_template_is_read_whatever_its_extension() {
    for name in ["text.MD", "text.txt", "my text.jinja"] {
        let sandbox = Sandbox::new();
        sandbox.write(name, "The template's own words.").write("s.yaml", format!("{STUDY}report: {name}"));
        sandbox.succeed("run s.yaml --replicates 2 --out a");
        assert!(sandbox.read("a/report.md").contains("own words"));
    }
}
