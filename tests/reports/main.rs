//! What a report says and shows, through the binary.

#[path = "../common/mod.rs"]
mod common;
mod default_report;
mod formats;
mod labels;
mod numbering;
mod pictures;

use common::{Sandbox, repository};

const COLUMBUS: &str = "data: {table: nodes.csv, network: edges.csv}\n";
const SAR: &str = "models: [{kind: sar, formula: CRIME ~ INC + HOVAL}]\n";
const TWO_MODELS: &str = "\
models:
  - {kind: sar, formula: CRIME ~ INC + HOVAL}
  - {kind: linear, name: plain, formula: CRIME ~ INC + HOVAL, std_errors: classical}
";
const SIMULATION: &str = "\
replicates: 40
simulate:
  network: {kind: lattice, rows: 5, columns: 5}
  process: {kind: sar, rho: 0.4, intercept: 1, coefficients: [2]}
models: [{kind: sar, formula: y ~ x1}]
";

/// The Columbus data, and a study made of `parts`.
fn sandbox(parts: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    for file in ["nodes.csv", "edges.csv"] {
        sandbox.write(file, std::fs::read(repository("data/columbus").join(file)).unwrap());
    }
    sandbox.write("study.yaml", parts.concat());
    sandbox
}

/// Runs the study, and returns its Markdown.
#[track_caller]
fn report(sandbox: &Sandbox) -> String {
    sandbox.succeed("run study.yaml --out report");
    sandbox.read("report/report.md")
}

/// The cells of each line of the tables.
fn rows(markdown: &str) -> Vec<Vec<&str>> {
    let lines = markdown.lines().filter_map(|line| line.strip_prefix('|')?.strip_suffix('|'));
    lines.map(|line| line.split('|').map(str::trim).collect()).collect()
}

/// The lettering of a figure.
fn texts(svg: &str) -> Vec<&str> {
    svg.lines().filter_map(|line| Some(line.strip_suffix("</text>")?.split_once('>')?.1)).collect()
}

#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` in its place:\n{text}")).1;
    }
}
