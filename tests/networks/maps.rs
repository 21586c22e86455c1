//! Studies that start from a map.

use super::common::{Sandbox, finish, repository};
use super::{copy_of, term};

fn columbus(rule: &str) -> Sandbox {
    let sandbox = copy_of("data/columbus");
    let data =
        format!("{{table: columbus.shp, network: {{polygons: columbus.shp, neighbours: {{kind: {rule}}}}}}}");
    sandbox.write(
        "study.yaml",
        format!("data: {data}\nmodels: [{{kind: sar, formula: CRIME ~ INC + HOVAL}}]\n"),
    );
    sandbox
}

#[test]
fn columbus_from_its_shapefile_gives_the_fit_of_spatialreg() {
    let reference = std::fs::read_to_string(repository("tests/fixtures/maps/lagsarlm.csv")).unwrap();
    for rule in ["queen", "rook"] {
        let sandbox = columbus(rule);
        sandbox.succeed("run study.yaml --out report");

        let rows = Vec::from_iter(reference.lines().filter(|row| row.starts_with(rule)));
        assert_eq!(rows.len(), 4);
        for row in rows {
            let cells = Vec::from_iter(row.split(','));
            for (ours, theirs) in term(&sandbox, cells[1]).into_iter().zip(&cells[2..]) {
                assert!((ours / theirs.parse::<f64>().unwrap() - 1.0).abs() < 1e-6, "{row}: {ours}");
            }
        }
    }
}

#[test]
fn an_edit_to_a_side_file_is_not_served_an_old_result() {
    let sandbox = columbus("queen");
    sandbox.succeed("run study.yaml --out report");
    let before = term(&sandbox, "rho");
    let manifest = sandbox.read("report/manifest.json");
    assert!(manifest.contains("columbus.dbf") && manifest.contains("columbus.shx"), "{manifest}");

    let mut table = std::fs::read(sandbox.path("columbus.dbf")).unwrap();
    let first_crime_rate = table.windows(8).position(|cell| cell == b"15.72598").unwrap();
    table[first_crime_rate] = b'9';
    sandbox.write("columbus.dbf", table).succeed("run study.yaml --out report");
    assert_ne!(term(&sandbox, "rho"), before);
}

#[test]
fn a_band_that_ties_everyone_is_refused_by_its_estimate() {
    let sandbox = Sandbox::new();
    let rows = String::from_iter((0..10_000).map(|node| format!("{},{},{node}\n", node % 100, node / 100)));
    let data = "{table: t.csv, network: {coordinates: [x, y], neighbours: {kind: band, within: 500}}}";
    sandbox.write("t.csv", format!("x,y,v\n{rows}"));
    sandbox.write("study.yaml", format!("data: {data}\nmodels: [{{kind: sar, formula: v ~ x}}]\n"));

    // Pairs that were counted as they piled up would be refused at just over the limit.
    let run = finish(sandbox.command("run study.yaml").env("NETSTUDY_MEMORY_GIB", "1"));
    assert_eq!(run.status, 2, "{}", run.stderr);
    assert!(
        run.stderr.contains("4.5 GiB") && run.stderr.contains("about 9,999 neighbours"),
        "{}",
        run.stderr
    );
}
