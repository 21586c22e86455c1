//! One file of a study's current replicates, whatever the store has been through.

use polars::prelude::*;

use crate::SIMULATION;
use crate::common::Sandbox;

fn with_grid(grid: &str) -> String {
    format!("grid: {grid}\n{SIMULATION}")
}

#[test]
fn a_grid_that_has_grown_exports_with_one_schema_and_each_replicate_once() {
    let sandbox = Sandbox::with_study(&with_grid("{cells: [{n: [5, 6]}]}"));
    sandbox.succeed("run study.yaml --replicates 7");
    sandbox.succeed("run study.yaml --seed 2");

    sandbox.write("study.yaml", with_grid("{cells: [{n: [5, 6]}, {n: many, k: [1, 2]}]}"));
    sandbox
        .run("export study.yaml --out all.parquet")
        .expect(2, &["8 stored, 8 to compute", "run the study first"]);
    sandbox.succeed("run study.yaml");
    assert!(sandbox.succeed("export study.yaml --out all.parquet").stdout.contains("16 fits"));

    let frame =
        ParquetReader::new(std::fs::File::open(sandbox.path("all.parquet")).unwrap()).finish().unwrap();
    let cell =
        |column: &str, row: usize| frame.column(column).unwrap().get(row).unwrap().str_value().into_owned();
    let rho_rows = (0..frame.height()).filter(|&row| cell("name", row) == "rho");
    let found =
        Vec::from_iter(rho_rows.map(|row| ["n", "k", "replicate"].map(|name| cell(name, row)).join(" ")));

    let cells = ["5 null", "6 null", "many 1.0", "many 2.0"];
    let expected = cells.iter().flat_map(|cell| (1..=4).map(move |replicate| format!("{cell} {replicate}")));
    assert_eq!(found, Vec::from_iter(expected));
}

#[test]
fn what_cannot_be_exported_is_refused() {
    let sandbox = Sandbox::with_columbus("");
    sandbox.run("export study.yaml --out all.parquet").expect(2, &["only a simulation"]);
    sandbox.run("export study.yaml --out nodes.csv").expect(2, &["end its name in .parquet"]);
}
