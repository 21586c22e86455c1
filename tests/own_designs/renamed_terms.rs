use crate::common::Sandbox;
use crate::value;

fn study(rename: &str) -> String {
    format!(
        "
replicates: 4
simulate:
  network: {{kind: lattice, rows: 7, columns: 7}}
  process: {{kind: sar, rho: 0.4, coefficients: [2]}}
models:
  - {{kind: sar, formula: y ~ x1}}
  - {{kind: linear, name: iv, formula: y ~ lag(y) + x1, endogenous: lag(y), instruments: lag(x1), rename: {rename}}}
  - {{kind: linear, name: plain, formula: y ~ lag(y) + x1, endogenous: lag(y), instruments: lag(x1)}}
tables:
  gain: {{terms: [rho], show: [bias], versus: sar}}
  means: {{terms: [rho, lag(y)], show: [mean]}}
"
    )
}

#[test]
fn a_renamed_term_gets_the_truth_of_its_new_name_and_pairs_with_another_model() {
    let sandbox = Sandbox::new();
    sandbox.write("s.yaml", study("{rho: lag( y )}")).succeed("run s.yaml --out r");

    let summary = sandbox.read("r/summary.csv");
    let instrumented = value(&summary, &["plain", "mean(`lag(y)`)"], "value");
    assert!((value(&summary, &["iv", "bias(rho)"], "value") - (instrumented - 0.4)).abs() < 1e-5);

    let paired = summary.lines().find(|line| line.starts_with("iv,") && line.contains("of_model")).unwrap();
    let paired: f64 = paired.rsplit(',').nth(3).unwrap().parse().unwrap();
    assert!((paired - (instrumented - value(&summary, &["sar", "mean(rho)"], "value"))).abs() < 1e-5);

    sandbox.succeed("replay s.yaml --replicate 1 --out odd");
    sandbox.succeed("run odd --out b");
    assert!(sandbox.read("b/terms.csv").contains("iv,rho,"));
}

#[test]
fn an_edit_is_computed_again_and_a_mistake_is_told() {
    let sandbox = Sandbox::new();
    sandbox.write("s.yaml", study("{rho: lag(y)}")).succeed("run s.yaml --out r");

    let said =
        sandbox.write("s.yaml", study("{rho: lag(y), slope: x2}")).succeed("run s.yaml --out r").stderr;
    assert!(said.contains("8 stored, 4 to compute"), "{said}");
    assert!(sandbox.read("r/report.md").contains("nothing to rename"));

    let refusal = sandbox.write("s.yaml", study("{x1: lag(y)}")).refuse("run s.yaml --out r");
    assert!(refusal.contains("two terms called `x1`"), "{refusal}");
}
