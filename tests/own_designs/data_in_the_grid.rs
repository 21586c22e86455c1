use crate::common::Sandbox;

fn table(prefix: &str, rows: usize) -> String {
    let row =
        |i: usize| format!("{prefix}{i},{},{},{},{}\n", i * 7 % 11, i * i % 13, i % 5, (i * 5 + i * i) % 17);
    "id,east,north,x,y\n".to_owned() + &String::from_iter((0..rows).map(row))
}

fn study(grid: &str, file: &str, count: &str) -> String {
    format!(
        "{grid}\ndata:\n  table: {file}\n  \
         network: {{coordinates: [east, north], neighbours: {{kind: nearest, count: {count}}}}}\n\
         models: [{{kind: sar, formula: y ~ x}}]"
    )
}

#[test]
fn each_cell_is_fitted_to_its_own_data() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", table("a", 20)).write("b.csv", table("b", 30));
    sandbox.write("grid.yaml", study("grid: {town: [a, b], k: [2, 3]}", "${town}.csv", "$k"));
    sandbox.write("alone.yaml", study("", "b.csv", "3"));
    sandbox.succeed("run grid.yaml alone.yaml --out r");

    for file in ["terms.csv", "per_node.csv"] {
        let grid = sandbox.read(&format!("r/grid/{file}"));
        for row in sandbox.read(&format!("r/alone/{file}")).lines().skip(1) {
            let values = row.strip_prefix("sar,").unwrap();
            assert!(grid.contains(&format!("sar[b, 3]\",{values}")), "{row} is not in {grid}");
        }
    }
    assert!(sandbox.read("r/grid/report.md").contains("With town = b"));

    sandbox.write("b.csv", table("b", 31));
    let again = sandbox.succeed("run grid.yaml --out r");
    assert!(format!("{again:?}").contains("2 stored, 2 to compute"), "{again:?}");
}
