use super::{column, draw, read, refusal, replicate};

const NETWORK: &str = "network: {kind: block, nodes: 30, blocks: 2, within: 0.3, between: 0.1}";

/// If this text changed, as with another way to print floats, every study would draw other data.
#[test]
fn seeds_follow_a_fixed_spelling_of_the_design() {
    let identity = |process: &str| {
        let section =
            format!("network: {{kind: lattice, rows: 3, columns: 3}}\nprocess: {{kind: sar, {process}}}");
        read(&section).unwrap().seed_identity
    };

    let network = r#"{"columns":3.0,"kind":"lattice","rows":3.0}"#;
    let expected = format!(r#"[{network},"sar",{{"coefficients":0.25,"intercept":1e+21,"rho":1e-7}}]"#);
    assert_eq!(identity("rho: 1e-7, intercept: 1e21, coefficients: [1 / 4]"), expected);
    assert_eq!(identity("coefficients: 0.25, intercept: 10^21, rho: 0.0000001"), expected);
}

#[test]
fn adding_a_variable_changes_no_other_draw() {
    let with = |variables: &str| {
        draw(&format!("{NETWORK}\nprocess: {{kind: sar, rho: 0.3}}\nvariables: {variables}"))
    };
    let few = with("{x: student_t(4)}");
    let more = with("{a: student_t(4), x: student_t(4)}\nhidden: a\ntruth: {x: 1}");

    assert_eq!(few.network, more.network);
    assert_eq!(column(&few, "y"), column(&more, "y"));
    assert_eq!(column(&few, "x"), column(&more, "x"));
    assert_ne!(column(&more, "a"), column(&more, "x"));
}

#[test]
fn the_store_tells_apart_all_that_changes_a_result() {
    let sections = [
        "variables: {x: poisson(1)}",
        "variables: {x: poisson(2)}",
        "variables: {x: poisson(1)}\nhidden: x",
        "variables: {x: poisson(1)}\nfixed: x",
        "variables: {x: poisson(1)}\ntruth: {x: 1}",
        "variables: {x: poisson(1)}\nobserve: {drop_edges: 0.1}",
        "series: {x: poisson(1)}\nperiods: 2",
        "series: {x: poisson(1)}\nperiods: 3",
        "series: {x: poisson(1)}\nperiods: 3\nburn_in: 1",
    ];
    let identity = |section: &str| read(&format!("{NETWORK}\n{section}")).unwrap().identity;

    assert_eq!(std::collections::HashSet::from(sections.map(identity)).len(), sections.len());
    assert_eq!(identity(sections[0]), identity("variables: {x: poisson( 1.0 )}"));
}

#[test]
fn what_is_fixed_is_the_same_in_every_replicate() {
    let twice = |fixed: &str| {
        let section = format!("{NETWORK}\nvariables: {{x: student_t(4), e: student_t(4)}}\nfixed: {fixed}");
        let [first, second] = [1, 2].map(|number| replicate(&section, number).data);
        let is_same = |name| column(&first, name) == column(&second, name);
        [first.network == second.network, is_same("block"), is_same("x"), is_same("e")]
    };

    assert_eq!(twice("[network, x]"), [true, true, true, false]);
    assert_eq!(twice("[network]"), [true, true, false, false]);
    assert_eq!(twice("[x]"), [false, false, true, false]);
}

#[test]
fn a_fixed_variable_cannot_rest_on_what_is_drawn_anew() {
    let message = |variables: &str| refusal(&format!("{NETWORK}\nvariables: {variables}\nfixed: x"));
    assert!(message("{x: 2 * u, u: poisson(1)}").contains("list `u` too"));
    assert!(message("{x: in_degree}").contains("list `network` too"));
    assert!(message("{x: block}").contains("list `network` too"));
}
