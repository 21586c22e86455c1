//! Rows and values that are not what they seem, and the settings that settle them.

use rand::RngExt;

use super::*;

fn table(text: &str, settings: &str, needs: &[&str]) -> Result<Dataset> {
    load(&format!("{{table: {{path: t.csv, {settings}}}, missing: drop}}"), &[("t.csv", text)], needs)
}

/// The one warning, which `accept` silences.
#[track_caller]
fn warning(text: &str, accepted: &str) -> String {
    assert_eq!(table(text, &format!("accept: [{accepted}]"), &["x"]).unwrap().warnings, [""; 0]);
    let warnings = table(text, "", &["x"]).unwrap().warnings;
    assert_eq!(warnings.len(), 1, "{warnings:#?}");
    assert!(warnings[0].contains("`accept: ["), "{warnings:#?}");
    warnings[0].clone()
}

/// Amounts with two decimals, as a spreadsheet would have them.
fn amounts(rows: usize, seed: u64) -> Vec<[f64; 2]> {
    let mut stream = crate::testing::stream(seed);
    (0..rows).map(|_| [0; 2].map(|_| f64::from(stream.random_range(100..90_000)) / 100.0)).collect()
}

fn as_lines(prefix: &str, rows: &[[f64; 2]]) -> String {
    rows.iter().enumerate().map(|(id, [x, y])| format!("{prefix}{id},{x:.2},{y:.2}\n")).collect()
}

fn sums(rows: &[[f64; 2]], divisor: usize) -> [f64; 2] {
    [0, 1].map(|column| rows.iter().map(|row| row[column]).sum::<f64>() / divisor as f64)
}

#[test]
fn totals_and_means_are_found_anywhere_under_any_name() {
    let rows = amounts(20, 1);
    let [above, below] = [as_lines("a", &rows[..7]), as_lines("b", &rows[7..])];
    let total = as_lines("Germany", &[sums(&rows, 1)]);
    let mean = as_lines("typical", &[sums(&rows, 20)]);

    let in_the_middle = warning(&format!("id,x,y\n{above}{total}{below}"), "Germany0");
    assert!(in_the_middle.contains("`Germany0` (line 9) holds the totals"), "{in_the_middle}");
    assert!(warning(&format!("id,x,y\n{mean}{above}{below}"), "typical0").contains("holds the means"));
    assert_eq!(table(&format!("id,x,y\n{total}{mean}{above}{below}"), "", &["x"]).unwrap().warnings.len(), 2);

    let filtered =
        table(&format!("id,x,y\n{total}{above}{below}"), "steps: [{filter: x > 400}]", &["x"]).unwrap();
    assert_warned(&filtered, &["`Germany0`"]);
    let settled =
        table(&format!("id,x,y\n{total}{above}{below}"), "steps: [{filter: id != 'Germany0'}]", &["x"])
            .unwrap();
    assert_eq!((settled.nodes(), settled.warnings.len()), (20, 0));
}

#[test]
fn subtotals_are_found_above_or_below_their_parts() {
    let states = [("north", amounts(5, 2)), ("south", amounts(6, 3)), ("west", amounts(4, 4))];
    for is_heading in [true, false] {
        let block = |(name, rows): &(&str, Vec<[f64; 2]>)| {
            let [parts, sum] = [as_lines(&name[..1], rows), as_lines(name, &[sums(rows, 1)])];
            if is_heading { sum + &parts } else { parts + &sum }
        };
        let text = format!("id,x,y\n{}", String::from_iter(states.iter().map(block)));
        assert!(warning(&text, "north0, south0, west0").contains("`south0`"));
    }
}

#[test]
fn ordinary_tables_have_no_totals() {
    for seed in 0..150 {
        let mut stream = crate::testing::stream(seed);
        let largest = [2, 5, 30, 1000][seed as usize % 4];
        let mut cell = || stream.random_range(0..largest);
        let rows = (0..6 + seed % 40).map(|id| format!("n{id},{},{},{}\n", cell(), cell(), cell()));
        let text = format!("id,x,y,z\n{}", String::from_iter(rows));
        assert_eq!(table(&text, "", &["x"]).unwrap().warnings, [""; 0], "{text}");
    }
}

#[test]
fn a_node_with_ties_may_be_called_total() {
    let files =
        [("t.csv", "id,x\nShell,1\nTotal,2\nEni,4\nBP,8\n"), ("e.csv", "from,to\nTotal,BP\nEni,Shell\n")];
    assert_eq!(load("{table: t.csv, network: e.csv}", &files, &["x"]).unwrap().warnings, [""; 0]);
    assert!(warning(files[0].1, "Total").contains("named like a summary"));
}

#[test]
fn doubtful_values_are_named() {
    assert!(
        warning("x\n31\n-999\n-999\n", "x")
            .contains("-999 in 2 rows. If that means missing, give the table `na: [NA, -999]`")
    );
    assert!(warning("x\nsouth\nnorth\nSouth\n", "x").contains("`South` and `south`"));
    assert!(warning("x\n40 y\n51 y\n", "x").contains("numbers with a unit"));
    assert!(warning("x\n45%\n45\n0\n", "x").contains("`45%`, which were divided by 100"));
    assert!(warning("x,y\n1,1\n,2\n,3\n4,5\n", "x").contains("left out 2 of 4 nodes"));

    for clean in ["x,unused\n-80,1\n-99,-99\n12,2\n", "x\n5A\n5B\n6A\n", "x\n1st\n2nd\n3rd\n", "x\n45%\n0\n"]
    {
        assert_eq!(table(clean, "", &["x"]).unwrap().warnings, [""; 0], "{clean}");
    }
}

#[test]
fn codes_for_no_answer_stand_out_on_either_side_and_together() {
    assert!(warning("x\n3\n-98\n-99\n", "x").contains("is -99 in 1 row"));
    assert!(warning("x\n3\n-9\n-8\n-9\n", "x").contains("is -9 in 2 rows"));
    assert!(warning("x\n31\n999\n999\n", "x").contains("is 999 in 2 rows"));
    for clean in ["x\n31\n999\n", "x\n60\n99\n99\n", "x\n-9\n-9\n-5\n"] {
        assert_eq!(table(clean, "", &["x"]).unwrap().warnings, [""; 0], "{clean}");
    }
}

#[test]
fn amounts_in_several_units_are_no_categories() {
    assert!(warning("x\n1.2k\n3M\n450k\n2.5M\n80k\n", "x").contains("numbers with a unit"));
    assert_eq!(table("x\n5A\n5B\n6A\n6B\n7A\n7C\n", "", &["x"]).unwrap().warnings, [""; 0]);
}

#[test]
fn the_hints_on_units_lead_to_the_numbers() {
    let parsed = |text: &str, expression: &str| {
        table(text, &format!("steps: [{{derive: {{x: {expression}}}}}]"), &["x"])
    };
    assert_eq!(shown(&parsed("x\n2000 EUR\nEUR 3.5\n7\n", "parse_number(x)").unwrap(), "x"), "2000 3.5 7");
    assert_eq!(shown(&parsed("x\n45%\n45\n", "parse_number(x) / 100").unwrap(), "x"), "0.45 0.45");
    assert_refused(parsed("x\n2 kg\n300 g\n", "parse_number(x)"), &["t.csv:3:", "in `kg`"]);
    assert_refused(table("x\n1\n2\n3 kg\n", "", &["x"]), &["t.csv:4:", "`parse_number`"]);
}

#[test]
fn a_code_that_is_spelled_na_is_diagnosed_before_dropping_is_offered() {
    let text = "id,x\n1,EU\n2,NA\n3,AS\n4,EU\n5,AF\n";
    assert_refused(
        load("table: t.csv", &[("t.csv", text)], &["x"]),
        &["hint: `NA` in `x` looks like a code", "`na: []`"],
    );
    assert_warned(&table(text, "", &["x"]).unwrap(), &["`na: []`"]);
    for (na, nodes) in [("na: []", 5), ("na: [NA]", 4)] {
        let data = table(text, na, &["x"]).unwrap();
        assert_eq!((data.nodes(), data.dropped_nodes, data.warnings.len()), (nodes, 5 - nodes, 0));
    }
}

#[test]
fn lookalikes_are_one_level_and_one_name() {
    let text = "id,Gro\u{308}ße\n1,Zu\u{308}rich\n2,Zürich\n3,New\u{a0}York\n4,New York\n";
    let data = table(text, "", &["Größe"]).unwrap();
    assert_eq!(data.table.get("Größe").unwrap().factor().levels, ["New York", "Zürich"]);
    assert_eq!(table(text, "steps: [{filter: Größe == 'Zürich'}]", &[]).unwrap().nodes(), 2);
}

#[test]
fn whatever_is_not_used_is_named() {
    let data = table("id,x,z,,z\na,1,2,3,4\n# checked\nb,5,6,7,8\n", "", &["x"]).unwrap();
    assert_noted(&data, "Not used from t.csv by any step or model: `z`, column 4 and `z`.");
    assert_noted(&data, "as comments: 1 line among its rows (3)");
}

#[test]
fn a_repeated_header_is_named() {
    assert_refused(table("id,x\na,1\nb,2\nid,x\nc,3\n", "", &["x"]), &["t.csv:4:", "repeats the header"]);
}

#[test]
fn an_optional_column_drops_no_node() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.csv"), "id,y\na,1\nb,\n").unwrap();
    let needs = Needs::default().with_optional_columns(["y"]);

    let data = settings::<Source>("{table: t.csv, missing: drop}").load(folder.path(), &needs).unwrap();
    assert_eq!(shown(&data, "y"), "1 ");
    assert_refused(settings::<Source>("table: t.csv").load(folder.path(), &needs), &["`missing: drop`"]);
}

#[test]
fn the_shipped_data_draw_no_warning() {
    let sections = [
        ("ames", "table: table.csv"),
        ("collegemsg", "{table: nodes.csv, panel: panel.csv}"),
        ("columbus", "table: nodes.csv"),
        ("germany_pm10", "{table: nodes.csv, panel: panel.csv}"),
        ("karate", "table: nodes.csv"),
        ("lahman2016", "{table: table.csv, missing: drop}"),
        ("polblogs", "table: nodes.csv"),
    ];
    let needs = Needs { all_columns: true, ..Needs::default() };
    for (name, section) in sections {
        let data = settings::<Source>(section).load(&repository().join("data").join(name), &needs);
        assert_eq!(data.unwrap().warnings, [""; 0], "{name}");
    }
}
