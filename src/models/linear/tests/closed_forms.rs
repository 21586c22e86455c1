//! Against brute force, and against fits that must be the same.

use super::{linear, table};
use crate::data::{Dataset, Panel, Table};
use crate::models::Fit;
use crate::network::Network;
use crate::numeric::random::normals;
use crate::testing::{assert_close, drawn_network, stream, term, topics};

#[track_caller]
fn assert_same(first: &Fit, first_name: &str, second: &Fit, second_name: &str) {
    let numbers = |fit, name| term(fit, name).numbers();
    for (a, b) in numbers(first, first_name).iter().zip(&numbers(second, second_name)[..6]) {
        assert_close(*a, *b, 1e-8 * b.abs().max(1.0));
    }
}

fn with_normals(mut data: Dataset, names: &[&str]) -> Dataset {
    let mut rng = stream(1);
    for name in names {
        let values = normals(&mut rng, data.nodes());
        data.table.set(*name, values);
    }
    data
}

#[test]
fn separate_cliques_of_one_size_give_the_clustered_errors() {
    // Each is a directed star, so two steps must run against an edge and then along one.
    let edges = (0..200).filter(|node| node % 5 != 0).map(|node| (node, node / 5 * 5)).collect();
    let mut data = with_normals(Dataset::from_network(Network::from_edges(200, edges, true)), &["x", "y"]);
    data.table.set("star", Vec::from_iter((0..200).map(|node| f64::from(node / 5))));

    let along_network = linear("formula: y ~ x, std_errors: {network: 2}", &data);
    let clustered = linear("formula: y ~ x, std_errors: {cluster: star}", &data);
    assert_same(&along_network, "x", &clustered, "x");
}

#[test]
fn errors_along_a_lattice_are_the_sum_over_near_pairs() {
    let data = with_normals(drawn_network("{kind: lattice, rows: 12, columns: 12}", 1), &["y"]);
    let fit = linear("formula: y ~ 1, std_errors: {network: 2}", &data);
    let residuals = fit.per_node.numbers("residual").unwrap();

    let is_near = |i: usize, j: usize| (i / 12).abs_diff(j / 12) + (i % 12).abs_diff(j % 12) <= 2;
    let pairs: Vec<(usize, usize)> =
        (0..144 * 144).map(|at| (at / 144, at % 144)).filter(|&(i, j)| is_near(i, j)).collect();
    let sum: f64 = pairs.iter().map(|&(i, j)| residuals[i] * residuals[j]).sum();

    let all_pairs = 144.0 * 144.0;
    assert_close(term(&fit, "(Intercept)").std_error, (sum / (all_pairs - pairs.len() as f64)).sqrt(), 1e-12);
}

#[test]
fn weakly_connected_effects_give_the_fit_of_their_indicators() {
    // Workers move only to the next firm, and the last firms are cut off from the rest.
    let mut data = with_normals(Dataset::numbered(240), &["x", "y"]);
    data.table.set("worker", Vec::from_iter((0..240).map(|row| f64::from(row / 4))));
    data.table
        .set("firm", Vec::from_iter((0..240).map(|row| f64::from((row + 2) / 4 + i32::from(row >= 200)))));

    let absorbed = linear("formula: y ~ x, absorb: [worker, firm], std_errors: classical", &data);

    // Together the two effects give each pair of rows a level of its own.
    data.table.set("pair", Vec::from_iter((0..240).map(|row| f64::from(row / 2))));
    let explicit = linear("formula: y ~ x + factor(pair), std_errors: classical", &data);
    assert_same(&absorbed, "x", &explicit, "x");
}

#[test]
fn a_subset_leaves_the_lags_as_they_are() {
    let mut data =
        with_normals(drawn_network("{kind: erdos_renyi, nodes: 80, probability: 0.05}", 1), &["x", "y"]);
    let network = data.network().unwrap().row_standardised();
    let lagged = network.multiply(data.table.numbers("x").unwrap());
    data.table.set("by_hand", lagged);

    let fit = linear("formula: y ~ lag(x), subset: x > 0", &data);
    assert_same(&fit, "lag(x)", &linear("formula: y ~ by_hand, subset: x > 0", &data), "by_hand");
    assert!(fit.stats["n"] < 60.0);
}

#[test]
fn a_panel_gives_the_fit_of_its_rows_written_out() {
    const NODES: usize = 40;
    const PERIODS: usize = 6;

    let mut y = normals(&mut stream(1), NODES * PERIODS);
    y[2 * NODES + 7] = f64::NAN;
    let mut data = Dataset::numbered(NODES);
    let periods = (1..=PERIODS).map(|period| period.to_string()).collect();
    data.panel = Some(Panel { periods, values: [("y".to_owned(), y.clone())].into() });

    let rows: Vec<usize> = (NODES..y.len()).filter(|&row| !(y[row] + y[row - NODES]).is_nan()).collect();
    let column = |value: &dyn Fn(usize) -> f64| Vec::from_iter(rows.iter().map(|&row| value(row)));
    let long = Table::default()
        .with("y", column(&|row| y[row]))
        .with("before", column(&|row| y[row - NODES]))
        .with("node", column(&|row| (row % NODES) as f64))
        .with("t", column(&|row| (row / NODES) as f64));

    let panel = linear("formula: y ~ previous(y), absorb: [id, period], std_errors: {cluster: id}", &data);
    let by_hand = linear(
        "formula: y ~ before, absorb: [node, t], std_errors: {cluster: node}",
        &Dataset::from_table(long),
    );

    assert_same(&panel, "previous(y)", &by_hand, "before");
    assert_eq!(panel.stats["n"], 198.0);
    assert_eq!(topics(&panel), ["short panel"]);
}

#[test]
fn instruments_that_cannot_tell_two_terms_apart_are_weak() {
    // Each term alone is predicted very well, but by the same combination of the instruments.
    let settings = "formula: y ~ d1 + I(d1 + d2 - z3 + 0.5 * z2), endogenous: d1 + I(d1 + d2 - z3 + 0.5 * z2), \
                    instruments: z1 + z2";
    let fit = linear(settings, &table());

    assert!(
        linear("formula: y ~ d1, endogenous: d1, instruments: z1 + z2", &table()).stats["first_stage_f"]
            > 50.0
    );
    assert!(fit.stats["first_stage_f"] < 10.0);
    assert!(topics(&fit).contains(&"weak instruments"));
}

#[test]
fn periods_that_are_whole_numbers_give_a_trend() {
    let mut data = Dataset::numbered(2);
    let periods = ["2000", "2005", "2010"].map(String::from).to_vec();
    let y = vec![0.0, 2.0, 10.0, 12.0, 20.0, 22.0];
    data.panel = Some(Panel { periods, values: [("y".to_owned(), y)].into() });

    assert_close(term(&linear("formula: y ~ period", &data), "period").estimate, 2.0, 1e-9);
    assert_close(linear("formula: y ~ factor(period)", &data).terms[2].estimate, 20.0, 1e-9);
}
