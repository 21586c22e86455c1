//! Parquet, Stata and R files and workbooks, as their own programs wrote them.

use proptest::prelude::*;

use super::*;
use crate::data::Column;

const PEOPLE: [&str; 10] = [
    "pandas_114.dta",
    "pandas_117.dta",
    "pandas_119.dta",
    "haven.dta",
    "people.rds",
    "plain.rds",
    "people.rda",
    "workspace.rda",
    "people.xls",
    "people.ods",
];
const OTHERS: [&str; 10] = [
    "encoded_nodes.dta",
    "series.rds",
    "survey.dta",
    "times.dta",
    "survey.rds",
    "recipes.rds",
    "formulas.xlsx",
    "long_ids.parquet",
    "periods.parquet",
    "cases/parquet-time-zone/berlin.parquet",
];

fn from_fixtures(section: &str, needs: &[&str]) -> Result<Dataset> {
    let folder = repository().join("tests/fixtures/tables");
    settings::<Source>(section).load(&folder, &Needs::default().with_columns(needs))
}

#[track_caller]
fn table(path: &str, more: &str) -> Dataset {
    from_fixtures(&format!("table: {{path: {path}, {more}}}"), &[]).unwrap_or_else(|error| panic!("{error}"))
}

fn is_text(data: &Dataset, name: &str) -> bool {
    matches!(data.table.get(name), Some(Column::Text(_)))
}

#[test]
fn every_format_gives_the_same_table() {
    for name in PEOPLE {
        // In a workbook, as in text, people type NA for a missing value.
        let is_workbook = name.ends_with("xls") || name.ends_with("ods");
        let data = table(name, if is_workbook { "na: []" } else { "" });

        assert_eq!(data.id(0), "1111030", "{name}");
        assert_eq!(shown(&data, "x"), "0.1 -2.5  4", "{name}");
        assert_eq!(shown(&data, "town"), "Zürich NA Bern Zürich", "{name}");
        assert_eq!(shown(&data, "level"), "low high mid low", "{name}");
        assert_eq!(shown(&data, "day"), "2024-01-31 2024-02-01 2024-02-02 2024-02-03", "{name}");
    }
}

#[test]
fn value_labels_serve_as_codes_and_as_levels() {
    for name in ["survey.dta", "survey.rds"] {
        let data = table(name, "");
        assert_eq!(shown(&data, "region"), "north south east south north");
        assert_eq!([shown(&data, "treated"), shown(&data, "income")], ["0 1 1 0 1", "1.5  2  3"]);

        for condition in ["region == 'south'", "region == 2", "region > 'north' & region < 3"] {
            assert_eq!(shown(&table(name, &format!("steps: [{{filter: {condition}}}]")), "age"), "45 28");
        }
        assert_eq!(shown(&table(name, "steps: [{derive: {code: as.numeric(region)}}]"), "code"), "1 2 3 2 1");
        let unknown =
            from_fixtures(&format!("table: {{path: {name}, steps: [{{filter: treated == 'Yes'}}]}}"), &[]);
        assert_refused(unknown, &["has no label `Yes`", "`yes`"]);

        let doubted = from_fixtures(&format!("table: {name}"), &["age"]).unwrap();
        assert_warned(&doubted, &["999, labelled `Refused`", "`na: [Refused]`"]);
        for na in ["[NA, 999]", "Refused"] {
            assert_eq!(shown(&table(name, &format!("na: {na}")), "age"), "31 45  28 52");
        }
    }
}

#[test]
fn encoded_ids_and_periods_are_their_labels() {
    let data = from_fixtures("{table: encoded_nodes.dta, network: encoded_edges.dta}", &["x"]).unwrap();
    assert_eq!([edges(&data), shown(&data, "x")], ["2>10 10>1", "1 2 10"]);

    let filtered = "{table: {path: encoded_nodes.dta, steps: [filter: x > 1]}, network: encoded_edges.dta}";
    assert_eq!(edges(&from_fixtures(filtered, &[]).unwrap()), "2>10");

    let files = [
        ("n.dta", unpacked("encoded_nodes.dta")),
        ("t.csv", b"id\n1\n2\n10".into()),
        ("e.csv", b"from,to\n3,2".into()),
    ];
    let joined = load("table: {path: t.csv, steps: [join: {path: n.dta, by: id}]}", &files, &["x"]);
    assert_eq!(shown(&joined.unwrap(), "x"), "1 2 10");
    assert_refused(load("{table: n.dta, network: e.csv}", &files, &[]), &["`key: id_code`"]);
    assert_eq!(
        edges(&load("{table: n.dta, network: {path: e.csv, key: id_code}}", &files, &[]).unwrap()),
        "2>10"
    );

    for time in ["wave", "stage"] {
        let data = from_fixtures(&format!("panel: {{path: encoded_panel.dta, time: {time}}}"), &["value"]);
        assert_eq!(data.unwrap().panel.unwrap().values["value"], [1.0, 2.0, 3.0], "{time}");
    }
}

#[test]
fn the_dates_of_stata_and_the_periods_of_pandas_are_read() {
    let cases = [
        ("times.dta", "tw", "2020w51 2020w52 2021w01"),
        ("times.dta", "tm", "2020-11 2020-12 2021-01"),
        ("times.dta", "tq", "2020-Q3 2020-Q4 2021-Q1"),
        ("times.dta", "tc", "2020-12-31 23:00:00 2021-01-01 00:00:00 2021-01-01 01:00:00"),
        ("periods.parquet", "Y", "2023 2024"),
        ("periods.parquet", "Q", "2023-Q4 2024-Q1"),
        ("periods.parquet", "W", "2023-12-25 2024-01-01"),
        ("periods.parquet", "W-FRI", "2023-12-23 2023-12-30"),
        ("periods.parquet", "D", "2023-12-31 2024-01-01"),
    ];
    for (name, time, periods) in cases {
        let data = from_fixtures(&format!("panel: {{path: {name}, time: {time}}}"), &[]).unwrap();
        assert_eq!((data.panel.unwrap().periods.join(" "), data.warnings), (periods.to_owned(), Vec::new()));
    }
}

#[test]
fn what_r_stores_as_a_recipe_is_worked_out() {
    let data = table("recipes.rds", "");
    assert_eq!([data.id(0), data.id(2)], ["3", "5"]);
    assert!(is_text(&data, "code"));
    let columns = ["code", "sorted", "scaled", "flag"].map(|name| shown(&data, name));
    assert_eq!(columns, ["10 20 10", "1.5 2.5 3.5", "-1 0 1", "1  0"]);
    assert!(shown(&data, "hour").ends_with("01:00:00+01:00 2024-03-31 03:00:00+02:00"));
    assert_noted(&data, "neither numbers, text nor dates: `nested`");
    assert_eq!(shown(&table("row_names.rds", ""), "x"), "2 3 1");
}

#[test]
fn a_series_from_zoo_keeps_its_dates() {
    let data = from_fixtures("{panel: series.rds, missing: drop}", &["value"]).unwrap();
    assert_eq!(data.panel.unwrap().periods, ["2024-01-01", "2024-01-02", "2024-01-03", "2024-01-04"]);
}

#[test]
fn a_typed_file_can_list_nominations() {
    let data = from_fixtures("network: {path: nominations.dta, format: adjacency_list}", &[]).unwrap();
    assert_eq!((edges(&data).as_str(), data.warnings.len()), ("11>12 11>13 12>11", 0));
}

#[test]
fn a_workspace_has_a_choice_of_object() {
    assert_noted(
        &table("workspace.rda", ""),
        "`people` of workspace.rda was read, and not `helper`, `form` and `weights`",
    );
    assert_eq!(shown(&table("workspace.rda", "sheet: weights"), "V2"), "1 0");
    assert_refused(
        from_fixtures("table: {path: workspace.rda, sheet: peple}", &[]),
        &["did you mean `people`?"],
    );
    assert_refused(from_fixtures("network: neighbours.rds", &[]), &["class `nb`", "write.nb.gal"]);
}

#[test]
fn parquet_keeps_its_types() {
    let case = |name: &str| table(&format!("cases/parquet-{name}/nodes.parquet"), "");
    let types = case("types");
    assert!(is_text(&types, "region") && shown(&types, "cont").starts_with("NA EU AS"));
    assert!(is_text(&table("coded.parquet", ""), "group"));
    assert_eq!(shown(&case("decimal"), "price"), "1.1 1.1 1.1");
    assert_eq!(case("range-index").ids.unwrap()[..], ["101", "102", "103"]);

    let null_row = from_fixtures("table: cases/parquet-null-row/nodes.parquet", &["y"]);
    assert_refused(null_row, &["nodes.parquet:2:", "`y` is empty"]);
}

#[test]
fn long_ids_keep_all_their_digits() {
    let cases = [
        ("id", "9223372036854775799"),
        ("unsigned", "18446744073709551614"),
        ("wide", "1000000000000000000000000000001"),
    ];
    for (column, second) in cases {
        let data =
            table("long_ids.parquet", &format!("id: {column}, steps: [{{filter: {column} >= {second}}}]"));
        assert_eq!((&*data.id(0), shown(&data, "x").as_str()), (second, "2 3"));
    }

    let as_groups = from_fixtures("table: long_ids.parquet", &["unsigned", "code"]).unwrap();
    assert_warned(&as_groups, &["`unsigned` has whole numbers too long"]);
    assert_warned(&as_groups, &["`code` holds numbers stored as text"]);
    let steps = "[{derive: {unsigned: factor(unsigned), code: as.numeric(code)}}]";
    let settled =
        from_fixtures(&format!("table: {{path: long_ids.parquet, steps: {steps}}}"), &["unsigned", "code"])
            .unwrap();
    assert!(settled.warnings.is_empty() && is_text(&settled, "unsigned") && !is_text(&settled, "code"));
}

#[test]
fn times_with_a_zone_are_those_of_the_same_frame_as_text() {
    for (name, periods) in
        [("shanghai", "{from: 2024-03-29, to: 2024-03-31}"), ("berlin", "{}"), ("months", "{}")]
    {
        let [typed, text] = ["parquet", "csv"].map(|extension| {
            let section =
                format!("panel: {{path: cases/parquet-time-zone/{name}.{extension}, periods: {periods}}}");
            content(&from_fixtures(&section, &["value"]).unwrap())
        });
        assert_eq!(typed, text);
    }
}

#[test]
fn a_formula_without_its_result_is_refused_where_it_matters() {
    let zeroed = from_fixtures("table: cases/xlsx-uncomputed-formulas/nodes.xlsx", &["y"]);
    assert_refused(zeroed, &["nodes.xlsx:4:", "=B4*2", "recalculate"]);
    assert_refused(from_fixtures("table: formulas.xlsx", &["y"]), &["formulas.xlsx:2:", "=B2*2"]);
    assert!(from_fixtures("table: formulas.xlsx", &["x"]).is_ok());
}

#[test]
fn numbers_typed_as_text_in_a_workbook_are_placed() {
    assert_refused(
        from_fixtures("table: formulas.xlsx", &["sales"]),
        &["formulas.xlsx:2:", "`4,52`", "`decimal: comma`"],
    );
    assert_eq!(shown(&table("formulas.xlsx", "decimal: comma"), "sales"), "4.52 3.1");
}

#[test]
fn a_second_sheet_with_the_same_columns_is_not_skipped_in_silence() {
    let cases = [("table", "people 2019", "people 2020"), ("network", "wave 1", "wave 2")];
    for (input, first, second) in cases {
        let read =
            |more: &str| from_fixtures(&format!("{input}: {{path: waves.xlsx, {more}}}"), &[]).unwrap();
        let setting = format!("sheet: {first}");

        assert_warned(&read(""), &[&format!("not `{second}`, with the same columns"), &setting]);
        assert_eq!(read(&setting).warnings, [""; 0]);
        assert_eq!(content(&read(&setting)), content(&read("")));
    }
}

#[test]
fn other_formats_are_refused_by_name() {
    let starts: [(&[u8], &str); 4] = [
        (b"$FL2@(#)", "SPSS"),
        (b"ARROW1\0\0", "Feather"),
        (b"[\n {\"id\": 1}]", "JSON"),
        (b"<html><table>", "HTML"),
    ];
    for (start, name) in starts {
        assert_refused(load("table: t.xls", &[("t.xls", start)], &[]), &[name, "export"]);
    }
}

/// Unpacked, so that damage reaches the parser and not only the checksum.
fn unpacked(name: &str) -> Vec<u8> {
    crate::data::file::File::at(&repository().join("tests/fixtures/tables").join(name)).bytes().unwrap()
}

proptest! {
    #![proptest_config(crate::testing::seeded(100))]

    #[test]
    fn damage_gives_a_table_or_a_refusal(
        changes in prop::collection::vec((0.0..1.0, prop_oneof![any::<u8>(), Just(0), Just(0x7f), Just(0xff)]), 0..4),
        kept in prop_oneof![3 => Just(1.0), 1 => 0.0..1.0],
        is_packed in prop::bool::weighted(0.2),
    ) {
        for name in PEOPLE.into_iter().chain(OTHERS) {
            let stored = || std::fs::read(repository().join("tests/fixtures/tables").join(name)).unwrap();
            let mut bytes = if is_packed { stored() } else { unpacked(name) };
            let length = bytes.len() as f64;
            for &(place, byte) in &changes {
                bytes[(place * length) as usize] = byte;
            }
            bytes.truncate((kept * length) as usize);

            if let Err(error) = load("table: damaged", &[("damaged", bytes)], &["x"]) {
                prop_assert!(error.to_string().contains("damaged"), "{name}: {error}");
            }
        }
    }
}
