//! Small inputs that trip other tools for this job.

mod common;

use std::collections::HashMap;
use std::process::Command;

use common::{Sandbox, finish};

const RUN: &str = "run study.yaml --out out";
const JOINED: &str = "table: nodes.csv, network: edges.csv";
const UNDIRECTED: &str = "table: nodes.csv, network: {path: edges.csv, directed: false}";
const SIX_NODES: &str = "id,x,y\na,1,2.1\nb,4,3.9\nc,2,1.2\nd,8,9.5\ne,5,4.4\nf,7,8.3\n";
const SIX_EDGES: &str = "from,to\na,b\nb,c\nc,d\nd,e\ne,f\n";

fn study(data: &str, model: &str, nodes: &str, edges: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("nodes.csv", nodes).write("edges.csv", edges);
    sandbox.write("study.yaml", format!("data: {{{data}}}\nmodels:\n  - {{kind: sar, {model}}}\n"));
    sandbox
}

/// The text of one of a run's files.
fn output(sandbox: &Sandbox, name: &str) -> String {
    sandbox.succeed(RUN);
    sandbox.read(&format!("out/{name}"))
}

/// The third column of `terms.csv` or `stats.csv`, by the second.
fn values(sandbox: &Sandbox, name: &str) -> HashMap<String, f64> {
    let value = |line: &str| {
        let cells = Vec::from_iter(line.split(','));
        Some((cells[1].to_owned(), cells[2].parse().ok()?))
    };
    output(sandbox, name).lines().filter_map(value).collect()
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[track_caller]
fn assert_estimates(sandbox: &Sandbox, expected: &[(&str, f64)]) {
    let terms = values(sandbox, "terms.csv");
    for &(term, value) in expected {
        assert!((terms[term] - value).abs() < 1e-3, "{term} should be {value} in {terms:?}");
    }
}

/// Four copies of a network on nodes a, b and c, in which y = rho W y + x + theta W x almost exactly,
/// so that the estimates are the truth. W is given as (row, column, weight).
fn exact_data(weights: &[(usize, usize, f64)], rho: f64, theta: f64) -> String {
    let lag = |v: [f64; 3], i| weights.iter().filter(|w| w.0 == i).map(|w| w.2 * v[w.1]).sum::<f64>();
    let mut nodes = String::from("id,x,y\n");
    for (copy, x) in
        [[1.0, 4.0, 2.0], [8.0, 5.0, 7.0], [3.0, 9.0, 1.0], [6.0, 2.0, 2.0]].into_iter().enumerate()
    {
        let noise = |i: usize| 1e-4 * ((7 * copy + 3 * i) as f64).sin();
        let step = |y| [0, 1, 2].map(|i| rho * lag(y, i) + x[i] + theta * lag(x, i) + noise(i));
        let y = (0..200).fold([0.0; 3], |y, _| step(y));
        nodes.extend((0..3).map(|i| format!("{}{copy},{},{}\n", ["a", "b", "c"][i], x[i], y[i])));
    }
    nodes
}

/// `lines` for each copy in `exact_data`, with its number in place of `#`.
fn copies(lines: &str) -> String {
    (0..4).map(|copy| lines.replace('#', &copy.to_string())).collect()
}

#[test]
fn an_isolate_keeps_a_zero_row_through_to_the_impacts() {
    let nodes = exact_data(&[(0, 1, 1.0), (1, 0, 1.0)], 0.5, 0.0);
    let sandbox = study(UNDIRECTED, "formula: y ~ x", &nodes, &copies("a#,b#\n"));
    assert_estimates(&sandbox, &[("rho", 0.5), ("direct[x]", 11.0 / 9.0), ("total[x]", 5.0 / 3.0)]);
    assert_says(&output(&sandbox, "report.md"), &["4 isolates", "`c0`"]);
}

#[test]
fn dropping_a_node_says_whom_it_isolates() {
    let nodes = SIX_NODES.replace("b,4,", "b,,");
    assert_says(
        &study(UNDIRECTED, "formula: y ~ x", &nodes, SIX_EDGES).refuse(RUN),
        &["`b`", "missing: drop"],
    );

    let dropped = study(&format!("{UNDIRECTED}, missing: drop"), "formula: y ~ x", &nodes, SIX_EDGES);
    assert_says(&output(&dropped, "report.md"), &["1 node (`b`)", "isolated 1 other: `a`"]);
    let never_there =
        study(UNDIRECTED, "formula: y ~ x", &SIX_NODES.replace("b,4,3.9\n", ""), "c,d\nd,e\ne,f\n");
    assert_eq!(output(&dropped, "terms.csv"), output(&never_there, "terms.csv"));
}

#[test]
fn each_missing_value_is_placed() {
    let sandbox = study(JOINED, "formula: y ~ x", "id,x,y\na,1,1.2\nb,2,\nc,3,NaN\nd,4,inf\n", "a,b\n");
    let places = [
        "nodes.csv:3",
        "line 3, id `b`: `y` is empty",
        "line 4, id `c`: `y` is `NaN`",
        "line 5, id `d`: `y` is `inf`",
    ];
    assert_says(&sandbox.refuse(RUN), &places);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn the_order_of_rows_changes_nothing() {
    let outputs = [[0, 1, 2, 3, 4], [4, 0, 3, 1, 2]].map(|order| {
        let nodes = order.map(|row| ["1,1,2.1\n", "2,4,3.9\n", "3,2,1.2\n", "4,8,9.5\n", "10,5,4.4\n"][row]);
        let edges = order.map(|row| ["1,2\n", "2,10\n", "10,3\n", "3,4\n", "4,2\n"][row]);
        let sandbox =
            study(JOINED, "formula: y ~ x", &format!("id,x,y\n{}", nodes.concat()), &edges.concat());
        ["terms.csv", "stats.csv", "per_node.csv", "report.md"].map(|name| output(&sandbox, name))
    });
    assert_eq!(outputs[0], outputs[1]);
    let ids = outputs[0][2].lines().map(|line| line.split(',').nth(1).unwrap());
    assert_eq!(Vec::from_iter(ids), ["id", "1", "2", "3", "4", "10"]);
}

#[test]
fn unmatched_ids_are_counted_on_both_sides() {
    let sandbox = study("table: nodes.csv, network: w.gwt", "formula: y ~ 1", "id,y\n11,1\n12,2\n13,4\n", "");
    sandbox.write("w.gwt", "0 3 towns id\n11 12 1\n11 99 1\n");
    assert_says(&sandbox.refuse(RUN), &["w.gwt:3", "w.gwt has 1 id (`99`)", "nodes.csv has 1 id (`13`)"]);
}

#[test]
fn ids_keep_their_zeros() {
    let sandbox = study(
        JOINED,
        "formula: y ~ x",
        &SIX_NODES.replace("a,", "01001,"),
        &SIX_EDGES.replace("a,", "01001,"),
    );
    assert_says(&output(&sandbox, "per_node.csv"), &[",01001,"]);
    sandbox.write("edges.csv", SIX_EDGES.replace("a,", "1001,"));
    assert_says(&sandbox.refuse(RUN), &["edges.csv:2", "`01001`", "leading zeros"]);
}

#[test]
fn every_gal_header_gives_the_same_network() {
    let sandbox = study("table: nodes.csv, network: w.gal", "formula: y ~ x", SIX_NODES, "");
    let body = "a 1\nb\nb 2\na c\nc 1\nb\n";
    let expected = output(&study(UNDIRECTED, "formula: y ~ x", SIX_NODES, "a,b\nb,c\n"), "terms.csv");
    for header in ["3", "0 3 towns ID", "0 3 my towns ID", "0 3 \"my towns\" ID"] {
        assert_eq!(output(sandbox.write("w.gal", format!("{header}\n{body}")), "terms.csv"), expected);
    }
    assert_says(&sandbox.write("w.gal", format!("4\n{body}")).refuse(RUN), &["w.gal:1", "says 4 nodes"]);
}

#[test]
fn the_study_says_what_a_third_column_means() {
    let readings =
        [("weight: 3", 0.1, "weights are"), ("distance: 3", 0.9, "inverses"), ("", 0.5, "went unused")];
    for (setting, share, note) in readings {
        let nodes = exact_data(&[(0, 1, share), (0, 2, 1.0 - share)], 0.5, 0.0);
        let data = format!("table: nodes.csv, network: {{path: edges.csv, {setting}}}");
        let sandbox = study(&data, "formula: y ~ x", &nodes, &copies("a# b# 1\na# c# 9\n"));
        assert_estimates(&sandbox, &[("rho", 0.5), ("x", 1.0), ("sigma2", 0.0)]);
        assert_says(&output(&sandbox, "report.md"), &[note]);
    }
}

#[test]
fn nodes_come_from_the_table() {
    for edges in ["a,b\n", "a,b,1\nc,c,0\n"] {
        let sandbox = study(UNDIRECTED, "formula: y ~ 0", "id,y\na,1\nb,3\nc,2\n", edges);
        assert_eq!(values(&sandbox, "stats.csv")["n"], 3.0);
        assert_says(&output(&sandbox, "report.md"), &["1 isolate", "`c`"]);
    }
}

#[test]
fn the_report_states_the_standardisation_and_the_range_of_rho() {
    let sandbox = study(UNDIRECTED, "formula: y ~ x", SIX_NODES, "a,b\nb,c\n");
    assert_says(&output(&sandbox, "report.md"), &["standardised by row", "-1 to 1", "undirected"]);
}

#[test]
fn a_singular_design_names_its_columns() {
    let nodes = "id,y,x1,x2,north,south,same\na,2,1,2,1,0,7\nb,3,4,8,1,0,7\nc,1,2,4,0,1,7\nd,9,8,16,0,1,7\ne,4,5,10,1,0,7\nf,8,7,14,0,1,7\n";
    for columns in [["x1", "x2"], ["north", "south"], ["1", "same"]] {
        let sandbox = study(UNDIRECTED, &format!("formula: y ~ {}", columns.join(" + ")), nodes, SIX_EDGES);
        let names = columns.map(|name| if name == "1" { String::new() } else { format!("`{name}`") });
        assert_says(&sandbox.refuse(RUN), &[&names[0], &names[1]]);
    }
}

#[test]
fn rho_at_a_bound_is_flagged() {
    // y = 1.2 W y + x on a ring, solved along the ring's Fourier modes.
    let x = [1.0, 4.0, 2.0, 8.0, 5.0, 7.0];
    let angle = |k: usize, apart: usize| (std::f64::consts::TAU * (k * apart) as f64 / 6.0).cos();
    let inverse = |apart| (0..6).map(|k| angle(k, apart) / (1.0 - 1.2 * angle(k, 1)) / 6.0).sum::<f64>();
    let y = |i: usize| (0..6).map(|j| inverse(i.abs_diff(j)) * x[j]).sum::<f64>();
    let nodes = String::from_iter((0..6).map(|i| format!("{i},{},{}\n", x[i], y(i))));
    let edges = String::from_iter((0..6).map(|i| format!("{i},{}\n", (i + 1) % 6)));
    let sandbox = study(UNDIRECTED, "formula: y ~ 0 + x", &format!("id,x,y\n{nodes}"), &edges);
    assert_eq!(values(&sandbox, "stats.csv")["near_bound"], 1.0);
    assert_says(&output(&sandbox, "report.md"), &["a bound of its valid range"]);

    // An intercept in the fit would absorb the level, which is what shows how near the bound rho is.
    let simulated = "simulate:\n  network: {kind: lattice, rows: 4, columns: 4}\n  process: {kind: sar, rho: 0.999, intercept: 1, coefficients: [5]}\n\
                     replicates: 5\nmodels: [{kind: sar, formula: y ~ 0 + x1}]\n";
    assert_says(&output(sandbox.write("study.yaml", simulated), "summary.csv"), &["mean(near_bound),1,"]);
}

#[test]
fn impacts_do_not_assume_that_rows_sum_to_one() {
    let path = [(0, 1, 1.0), (1, 0, 1.0), (1, 2, 1.0), (2, 1, 1.0)];
    let binary = |model: &str, rho, theta| {
        study(
            UNDIRECTED,
            &format!("standardise: none, {model}"),
            &exact_data(&path, rho, theta),
            &copies("a#,b#\nb#,c#\n"),
        )
    };
    assert_estimates(&binary("formula: y ~ x, lagged: x", 0.0, 1.0), &[("indirect[x]", 4.0 / 3.0)]);
    assert_estimates(&binary("formula: y ~ x", 0.5, 0.0), &[("total[x]", 10.0 / 3.0)]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_large_lattice_stays_sparse() {
    let sandbox = Sandbox::new();
    let study = "simulate:\n  network: {kind: lattice, rows: 270, columns: 270}\n  process: {kind: sar, rho: 0.5, coefficients: [1]}\n\
                 replicates: 1\nmodels: [{kind: sar, formula: y ~ x1}]\n";
    sandbox.write("study.yaml", study);
    // One dense copy would take 42 GB, and the run may have 2.
    let script = format!("ulimit -v 2000000 && exec \"$0\" {RUN} --threads 1");
    let finished = finish(
        Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_netstudy")])
            .current_dir(sandbox.path("")),
    );
    assert_eq!(finished.status, 0, "{}", finished.stderr);
    assert_says(&sandbox.read("out/summary.csv"), &["coverage(rho)", "coverage(total[x1])"]);
}

#[test]
fn the_spelling_of_a_number_changes_no_seed_and_no_key() {
    let study = |rho: &str| {
        format!(
            "simulate:\n  network: {{kind: lattice, rows: 4, columns: 4}}\n  process: {{kind: sar, coefficients: [1], rho: {rho}}}\n\
             replicates: 3\nmodels: [{{kind: sar, formula: y ~ x1}}]\n"
        )
    };
    let sandbox = Sandbox::new();
    let summary = output(sandbox.write("study.yaml", study("0.001")), "summary.csv");
    let stored = sandbox.files(".netstudy");
    for spelling in ["1e-3", "1.0e-3"] {
        assert_eq!(output(sandbox.write("study.yaml", study(spelling)), "summary.csv"), summary);
        assert!(sandbox.files(".netstudy").keys().eq(stored.keys()));
    }
    assert_says(
        &sandbox.write("study.yaml", study("0.1, roh: 1")).refuse(RUN),
        &["study.yaml:3", "`roh`", "`rho`"],
    );
    assert_says(&sandbox.write("study.yaml", study("0.1, rho: 0.2")).refuse(RUN), &["study.yaml:3", "twice"]);
}

#[test]
fn names_are_not_truth_values_or_numbers() {
    let sandbox =
        study("", "", &SIX_NODES.replace("id,x,y", "no,n,y"), &SIX_EDGES.replace("from,to", "on,off"));
    let study = "\u{feff}data:\n  table: {path: nodes.csv, id: no}\n  network: {path: edges.csv, from: on, to: off}\n\
                 models:\n  - {name: NO, kind: sar, formula: y ~ n}\n  - {name: 007, kind: sar, formula: n ~ y}\n";
    assert_says(
        &output(sandbox.write("study.yaml", study.replace('\n', "\r\n")), "terms.csv"),
        &["\nNO,n,", "\n007,y,"],
    );
}
