//! The slips of someone who writes a design for the first time.

use crate::common::Sandbox;

fn study(x: &str, truth: &str) -> String {
    format!(
        "
replicates: 3
grid: {{slope: [1, 2]}}
simulate:
  nodes: 40
  variables:
    x: {x}
    y: $slope * x + normal(0, 1)
  truth: {{{truth}: $slope}}
models: [{{kind: linear, formula: y ~ x}}]
"
    )
}

#[test]
fn a_factor_without_its_dollar_sign_gets_a_hint() {
    let refusal = Sandbox::new().write("s.yaml", study("normal(slope, 1)", "x")).refuse("run s.yaml");
    assert!(refusal.contains("write `$slope`"), "{refusal}");
}

#[test]
fn a_true_value_of_no_term_is_pointed_out() {
    for (term, is_pointed_out) in [("X", true), ("x", false)] {
        let said = Sandbox::new().write("s.yaml", study("normal(0, 1)", term)).succeed("run s.yaml");
        assert_eq!(format!("{said:?}").contains("`truth` names"), is_pointed_out, "{said:?}");
    }
}

#[test]
fn rows_that_a_draw_left_without_a_value_are_not_dropped_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.write("s.yaml", study("log(normal(0, 1))", "x")).succeed("run s.yaml --out r");
    assert!(sandbox.read("r/report.md").contains("rows with missing values"));
}
