use super::*;
use crate::data::Column;
use crate::formula::Formula;

fn table(text: &str, settings: &str) -> Result<Dataset> {
    load(&format!("table: {{path: t.csv, {settings}}}"), &[("t.csv", text)], &["x"])
}

#[track_caller]
fn x(text: &str, settings: &str) -> Vec<f64> {
    table(text, settings)
        .unwrap_or_else(|error| panic!("{text}: {error}"))
        .table
        .numbers("x")
        .unwrap()
        .to_vec()
}

#[test]
fn layouts_need_no_setting() {
    let spellings = [
        "id,x\na,1234.5\nb,-2\n",
        "ID ; X\r\nb ; -2\r\na ; 1.234,5",
        "sep=|\nid|x\na|1,234.5\nb|−2\n",
        "id\tx\tname\na\t1234,5\tSmith, J\nb\t-2\t\n",
        "  id      x\n   a 1234.5\n   b     -2\n",
        "Prices, by town\nSource: a survey\n\nid,x\n\na,\"$1,234.50\"\n# checked, twice\nb,(2)\n,\n",
        "Prices,,,\n,,,\nid,x,,\na,1234.5,,\nb,-2,,\n",
        "id,x\na,1234.5,\nb,-2,\n",
        "\"\",\"x\"\n\"a\",1234.5\n\"b\",-2\n",
        "\"x\" \"z\"\n\"a\" 1234.5 0\n\"b\" -2 0\n",
        "# id,x\na,1.2345e3\nb,-2\n",
        "#id,x\na,1234.5\nb,-2\n",
        "x\n1234.5\n-2\n",
    ];
    for text in spellings {
        assert_eq!(x(text, ""), [1234.5, -2.0], "{text}");
    }
}

#[test]
fn a_long_file_keeps_its_rows_in_order_and_tells_its_first_fault() {
    let mut lines = Vec::from_iter((1..=100_000).map(|row| format!("{row},{}", 2 * row)));
    let text = |header: &str, lines: &[String]| format!("{header}\n{}\n", lines.join("\n"));
    assert_eq!(x(&text("id,x", &lines), ""), Vec::from_iter((1..=100_000).map(|row| f64::from(2 * row))));

    let edges = |lines: &[String]| load("network: e.csv", &[("e.csv", text("from,to", lines))], &[]);
    assert_eq!(edges(&lines).unwrap().network().unwrap().entry_count(), 100_000);

    lines[70_000] = "1,2,3".to_owned();
    assert_refused(edges(&lines), &["e.csv:70002:", "3 cells"]);
    for earlier in [69_990, 60_000] {
        lines[earlier] = "1,".to_owned();
        assert_refused(edges(&lines), &[&format!("e.csv:{}:", earlier + 2)]);
    }
}

#[test]
fn a_stray_cell_is_an_error_and_not_a_factor() {
    let text = "id,x,note\na,1,3\nb,2..5,see\nc,3,4\n";
    assert_refused(table(text, ""), &["t.csv:3: `x` holds `2..5`", "`text`"]);
    assert!(matches!(table(text, "text: x").unwrap().table.get("x"), Some(Column::Text(_))));
    assert_refused(table("x\n?\n?\n?\n1.5\n2.5\n", ""), &["t.csv:2:", "3 such cells", "`na`"]);
    assert!(table("x\nred\nblue\n4\n", "").is_ok());
}

#[test]
fn an_unclear_decimal_mark_is_refused() {
    let text = "id;x\na;1.234\nb;12\n";
    assert_refused(table(text, ""), &["t.csv:2:", "`1.234`", "`decimal: comma`"]);
    assert_eq!(x(text, "decimal: comma"), [1234.0, 12.0]);
    assert_eq!(x(text, "decimal: point"), [1.234, 12.0]);
    assert_refused(table("id,x\na,1.234\nb,2.345\nc,\"3,5\"\n", ""), &["t.csv:4:", "decimal mark"]);
}

#[test]
fn a_row_that_starts_with_a_hash_needs_a_setting() {
    let text = "id,x\n#a,1\nb,2\n";
    assert_refused(table(text, ""), &["t.csv:2:", "`comments: true`"]);
    assert_eq!(x(text, "comments: true"), [2.0]);
    assert_eq!(x(text, "comments: false"), [1.0, 2.0]);
}

#[test]
fn a_ragged_row_is_refused() {
    assert_refused(table("id,x,y\na,1,2\nb,1,5,\nc,1,2\n", ""), &["t.csv:3:", "4 cells"]);
    assert_refused(table("id,x,y\na,1,2\nb,1\nc,1,2\n", ""), &["t.csv:3:", "2 cells"]);
    assert_refused(table("id,x\na,1,5\nb,2,5\nc,3,5\n", ""), &["t.csv:2:", "3 cells"]);
}

#[test]
fn missing_values_matter_only_where_needed() {
    let text = "id,x,z\nNA,1,\nb,NA,1\nc,.,1\nd,#N/A,1\ne,-999.0,1\n";
    assert_refused(table(text, ""), &["3 values", "line 5, id `d`: `x` is `#N/A`"]);
    let section = "{table: {path: t.csv, na: [NA, ., '#N/A', -999]}, missing: drop}";
    let data = load(section, &[("t.csv", text)], &["x"]).unwrap();
    assert_eq!((data.nodes(), data.id(0).as_ref()), (1, "NA"));
}

#[test]
fn a_column_taken_from_the_dot_is_not_needed() {
    let is_needed = |formulas: &[&str]| {
        let needs = formulas.iter().map(|formula| Formula::parse(formula).unwrap().needs());
        needs.fold(Needs::default(), Needs::and).includes("pay")
    };
    assert!(!is_needed(&["y ~ . - pay - 1 + log(a)", "y ~ a", "y ~ . - a - pay"]));
    for formula in ["y ~ .", "y ~ . - pay + log(pay)", "y ~ a - pay + .", "y ~ .^2 - pay", "pay ~ . - pay"] {
        assert!(is_needed(&[formula]) && is_needed(&["y ~ . - pay", formula]), "{formula}");
    }
}

#[test]
fn truth_values_are_ones_and_zeros() {
    assert_eq!(x("x\nTRUE\nFalse\n", ""), [1.0, 0.0]);
}

#[test]
fn repeated_ids_and_needed_columns_are_refused() {
    assert_refused(table("id,x\na,1\nb,2\na,3\n", ""), &["t.csv:4:", "also on line 2"]);
    assert_refused(table("id,x,x\na,1,2\n", ""), &["columns 2 and 3"]);
    assert_eq!(x("id,x,note,note\na,1,2,3\n", ""), [1.0]);
}

#[test]
fn a_pinned_file_must_not_change() {
    let pin = "sha256: daff832f802000e645771a60983c76c963f6ee602a6230e45237bd360e91cc1a";
    assert_eq!(x("x\n1\n", pin), [1.0]);
    assert_refused(table("x\n2\n", pin), &["SHA-256"]);
}

#[test]
fn a_workbook_has_a_choice_of_sheet() {
    let files = [("c.xlsx", fixture("columbus.xlsx"))];
    let data = load("{table: {path: c.xlsx, sheet: nodes}, network: c.xlsx}", &files, &[]).unwrap();
    assert_eq!(data.network().unwrap().entry_count(), 230);
    assert_noted(&data, "The sheet `Edges` of c.xlsx");
    assert_noted(&data, "starts on line 4");
    assert_refused(load("table: {path: c.xlsx, sheet: Nods}", &files, &[]), &["did you mean `Nodes`?"]);
}

#[test]
fn a_missing_file_is_named_as_written() {
    let error = load("table: node.csv", &[("nodes.csv", "")], &[]).unwrap_err();
    assert_eq!(error.to_string(), "node.csv: there is no such file\nhint: did you mean `nodes.csv`?");
}

#[test]
fn a_row_of_totals_is_not_taken_for_a_node() {
    assert_refused(table("id,x\na,1\nb,2\nc,4\nTotal,7\n", ""), &["t.csv:5", "totals of the other rows"]);
    assert_refused(table("x,y,z\n1,1,2\n2,0,2\n4,5,2\n7,6,6\n", ""), &["t.csv:5", "totals"]);
    assert_eq!(x("id,x\na,1\nb,2\nc,4\nd,7\n", ""), [1.0, 2.0, 4.0, 7.0]);
    assert_eq!(x("id,x\na,1\nb,2\nc,4\nTotal,3\n", "").len(), 4);
}
