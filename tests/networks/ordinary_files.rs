//! Files that are easy to misread give the right estimate, or say what to set so that they do.

use super::common::Sandbox;
use super::{copy_of, term};

/// The maximum-likelihood estimates of rho on the cases' networks, from NumPy.
const UNDIRECTED: f64 = 0.5032926;
const WEIGHTED: f64 = 0.4054185;
const DIRECTED: f64 = 0.3504096;
const THREE_FOLLOWEES: f64 = 0.3880570;
const GREAT_CIRCLES: f64 = 0.6171174;
/// From spatialreg.
const BY_ROW: f64 = 0.5455941;

const RUN: &str = "run study.yaml --out report";

fn case(name: &str, network: &str) -> Sandbox {
    let sandbox = copy_of(&format!("tests/fixtures/networks/cases/{name}"));
    let study = format!(
        "data: {{table: nodes.csv, network: {{{network}}}}}\nmodels: [{{kind: sar, formula: y ~ x}}]\n"
    );
    sandbox.write("study.yaml", study);
    sandbox
}

#[track_caller]
fn assert_rho(sandbox: &Sandbox, expected: f64) {
    let [rho, _] = term(sandbox, "rho");
    assert!((rho - expected).abs() < 1e-6, "{rho} for {expected}: {}", sandbox.read("study.yaml"));
}

#[track_caller]
fn assert_right(name: &str, network: &str, expected: f64) {
    let sandbox = case(name, network);
    sandbox.succeed(RUN);
    assert_rho(&sandbox, expected);
    let report = sandbox.read("report/report.md");
    assert!(!report.contains("**Warning** (data)"), "{report}");
}

/// The warning is in the terminal and in the report.
#[track_caller]
fn assert_warned(name: &str, network: &str, setting: &str) -> Sandbox {
    let sandbox = case(name, network);
    let run = sandbox.succeed(RUN);
    let terminal = run.stdout + &run.stderr;
    assert!(terminal.contains(setting), "{terminal}");

    let report = sandbox.read("report/report.md");
    assert!(
        report.lines().any(|line| line.contains("**Warning** (data)") && line.contains(setting)),
        "{report}"
    );
    sandbox
}

#[track_caller]
fn assert_refused(name: &str, network: &str, part: &str) {
    let message = case(name, network).refuse(RUN);
    assert!(message.contains(part) && !message.contains("unmatched: drop"), "{message}");
}

#[test]
fn these_are_read_as_they_are() {
    assert_right("adjacency-list", "path: g.adjlist", THREE_FOLLOWEES);
    assert_right("cytoscape-weight", "path: g.graphml, weight: weight, id: name", WEIGHTED);
    assert_right("gml", "path: g.gml", UNDIRECTED);
    assert_right("hash-ids-lost", "path: g.txt, comments: false", DIRECTED);
    assert_right("konect-sym", "path: out.club", UNDIRECTED);
    assert_right("networkx-comma", "path: g.txt, directed: false, weight: weight", WEIGHTED);
    assert_right("pandas-index-edges", "path: e.csv", DIRECTED);
    assert_right("stata-spmatrix", "path: W.txt, weight: value", WEIGHTED);
}

#[test]
fn a_warning_names_the_setting_that_gives_the_right_estimate() {
    let cases = [
        ("tie-column-ignored", "path: e.csv", "weight: tie", UNDIRECTED),
        ("pajek-relations", "path: g.net", "relation: likes", DIRECTED),
        ("pandas-0-1-header", "path: e.csv", "header: true", THREE_FOLLOWEES),
        ("spdep-gal-row-numbers", "path: w.gal", "by_row: true", BY_ROW),
        ("spdep-gal-row-numbers", "path: w.gwt", "by_row: true", BY_ROW),
        ("gal-key-ignored", "path: w.gal", "key: POLYID", UNDIRECTED),
    ];
    for (name, network, setting, expected) in cases {
        assert_warned(name, network, setting);
        assert_right(name, &format!("{network}, {setting}"), expected);
    }
    assert_rho(&assert_warned("gal-key-ignored", "path: w.gal", "key: id"), UNDIRECTED);
}

#[test]
fn a_refusal_names_the_setting_that_gives_the_right_estimate() {
    let cases = [
        ("cytoscape-ids", "path: g.graphml", "id: name", UNDIRECTED),
        ("hash-ids-lost", "path: g.txt", "comments: false", DIRECTED),
        ("zero-based-edges", "path: g.txt, directed: false", "shift: 1", UNDIRECTED),
        ("zero-based-edges", "path: g.txt, directed: false", "by_row: true", UNDIRECTED),
    ];
    for (name, network, setting, expected) in cases {
        assert_refused(name, network, setting);
        assert_right(name, &format!("{network}, {setting}"), expected);
    }
}

#[test]
fn degrees_need_the_longitude_first_and_great_circles() {
    let network = |columns: &str, distance: &str| {
        format!("coordinates: [{columns}], neighbours: {{kind: nearest, count: 3, {distance}}}")
    };
    let great_circle = "distance: great_circle";
    assert_refused("degrees", &network("latitude, longitude", great_circle), "[longitude, latitude]");
    assert_warned("degrees", &network("longitude, latitude", ""), great_circle);
    assert_right("degrees", &network("longitude, latitude", great_circle), GREAT_CIRCLES);
}

#[test]
fn these_are_refused_with_their_cause() {
    assert_refused("konect-bip", "path: out.club", "two-mode");
    assert_refused("ucinet-edgelist", "path: g.dl", "UCINET's DL format");
    assert_refused("mtx-size-comment", "path: g.mtx", "the size line");

    let mended = case("mtx-size-comment", "path: g.mtx");
    mended.write("g.mtx", mended.read("g.mtx").replace("% 24", "24")).succeed(RUN);
    assert_rho(&mended, UNDIRECTED);
}
