//! Starting a study and reviewing a change, through the binary.

#[path = "../common/mod.rs"]
mod common;
mod diff;
mod new;
mod verify;

use common::Sandbox;

const SIMULATION: &str = "\
title: A small simulation
replicates: 40
grid: {n: [40, 60]}
simulate:
  network: {kind: erdos_renyi, nodes: $n, probability: 0.2}
  process: {kind: snir, influential: 1, rho: 0.8, mean: 5}
models: {kind: snir}
figures:
  found: {kind: line, x: n, y: mean(tpr)}
";

const REAL_DATA: &str = "\
data: {table: nodes.csv, network: edges.csv}
models: {kind: sar, formula: CRIME ~ INC + HOVAL}
";

impl Sandbox {
    /// Holds `studies/paper/simulation.yaml` and `studies/paper/real.yaml`.
    fn with_studies() -> Self {
        let sandbox = Self::new();
        for name in ["nodes.csv", "edges.csv"] {
            let bytes = std::fs::read(common::repository("data/columbus").join(name)).unwrap();
            sandbox.write(&format!("studies/paper/{name}"), bytes);
        }
        sandbox
            .write("studies/paper/simulation.yaml", SIMULATION)
            .write("studies/paper/real.yaml", REAL_DATA);
        sandbox
    }

    #[track_caller]
    fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no `{from}`:\n{text}");
        self.write(name, text.replacen(from, to, 1));
    }

    /// Multiplies a number in the first line of a CSV file that holds `row`.
    fn scale(&self, name: &str, row: &str, column: usize, factor: f64) {
        let text = self.read(name);
        let line = text.lines().find(|line| line.contains(row)).unwrap();
        let mut cells: Vec<String> = line.split(',').map(str::to_owned).collect();
        cells[column] = (cells[column].parse::<f64>().unwrap() * factor).to_string();
        self.edit(name, line, &cells.join(","));
    }

    /// Checks the exit status, and that the output holds each of `phrases`.
    #[track_caller]
    fn expect(&self, arguments: &str, status: i32, phrases: &[&str]) -> String {
        let finished = self.run(arguments);
        let output = finished.stdout + &finished.stderr;
        assert_eq!(finished.status, status, "netstudy {arguments}\n{output}");
        phrases.iter().for_each(|phrase| assert!(output.contains(phrase), "no `{phrase}` in\n{output}"));
        output
    }
}
