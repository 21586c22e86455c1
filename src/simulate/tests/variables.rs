use super::{column, draw, read, refusal, replicate, truth_of};
use crate::data::{Dataset, Table};

const LATTICE: &str = "network: {kind: lattice, rows: 2, columns: 3}";

#[test]
fn variables_use_each_other_in_any_order() {
    let data = draw(&format!("{LATTICE}\nvariables: {{z: lag_sum(y), y: 10 * x + row, x: out_degree}}"));
    assert_eq!(column(&data, "y"), [21.0, 31.0, 21.0, 22.0, 32.0, 22.0]);
    assert_eq!(column(&data, "z")[0], 31.0 + 22.0);
    assert!(data.table.is_hidden("row") && !data.table.is_hidden("x"));
}

#[test]
fn a_variable_can_feed_a_process_or_use_its_outcome() {
    let data = draw(&format!(
        "{LATTICE}\nvariables: {{after: 2 * x, x: node}}\nprocess: {{kind: shuffle, column: x, within: row}}"
    ));
    let x = column(&data, "x");

    assert_eq!(x[..3].iter().sum::<f64>(), 6.0);
    assert_ne!(x, [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    assert!(column(&data, "after").iter().zip(x).all(|(after, x)| *after == 2.0 * x));
}

#[test]
fn a_real_covariate_is_used_and_the_report_says_so() {
    let x1 = vec![0.0, 1.0, 1.0, 0.0, 1.0, 0.0];
    let real = Dataset::from_table(Table::default().with("x1", x1.clone()).with("y", vec![7.0; 6]));
    let simulation = read(&format!(
        "{LATTICE}\nvariables: {{e: 10 * x1}}\nprocess: {{kind: sar, rho: 0, coefficients: [2, 0], noise: e}}"
    ));
    let simulation = simulation.unwrap();
    let data = simulation.draw(&real, 1, 1).unwrap().data;

    assert_eq!(column(&data, "y"), Vec::from_iter(x1.iter().map(|x| 12.0 * x)));
    assert_eq!(
        simulation.provenance(&real).join(" "),
        "The process is given `x1` from the data. The process is given `e` as the study defines. \
         The process draws `x2` and `y`. Simulated values replace the data's `y`."
    );
}

#[test]
fn stated_truths_join_those_of_the_process() {
    let section = "process: {kind: sar, rho: 0.5, coefficients: [2]}\ntruth: {x1: mean(node), I(a+b): -1}";
    let sample = replicate(&format!("{LATTICE}\n{section}"), 1);

    assert_eq!(["rho", "x1", "I(a + b)"].map(|term| truth_of(&sample, term)), [0.5, 3.5, -1.0]);
    assert!(truth_of(&sample, "other").is_nan());
}

#[test]
fn mistakes_are_explained() {
    for (section, message) in [
        ("variables: {a: b, b: c, c: a}", "`a` uses `b`, which uses `c`, which uses `a`, in a circle"),
        ("variables: {y: 0.5 * lag(y)}", "write `y: spread(rho, x)`"),
        ("variables: {y: 'spread(1, 1)'}", "is unstable"),
        ("variables: {size: 1, y: sixe}", "did you mean `size`?"),
        ("variables: {x: 1}\nhidden: [z]", "`hidden` lists `z`"),
        ("variables: {x: 1}\nfixed: [z]", "`fixed` lists `z`"),
        ("variables: {x: 1}\nnodes: 5", "cannot stand beside `network`"),
        ("variables: {x: node}\ntruth: {x: x}", "as in `mean(x)`"),
        ("variables: {x: 1}\ntruth: {x: poisson(1)}", "cannot be drawn in `truth`"),
        ("variables: {y: 1}\nprocess: {kind: sar, rho: 0}", "`y` is written by the process too"),
        ("truth: {x: 1}", "needs `variables`, `series` or a `process`"),
    ] {
        let refusal = refusal(&format!("{LATTICE}\n{section}"));
        assert!(refusal.contains(message), "{refusal}");
    }
    assert!(refusal("variables: {x: 1}").contains("give `nodes`"));
}
