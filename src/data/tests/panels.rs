use super::*;
use crate::data::panel::{Periods, Selection};

fn panel(text: &str, settings: &str, missing: &str) -> Result<Dataset> {
    load(&format!("{{panel: {{path: p.csv, {settings}}}, missing: {missing}}}"), &[("p.csv", text)], &["y"])
}

/// The periods found when one node has a row for each of `times`.
fn periods(times: &str, settings: &str) -> Result<Dataset> {
    let rows: String = times.split('|').map(|time| format!("a,{time},1\n")).collect();
    panel(&format!("id,time,y\n{rows}"), settings, "drop")
}

#[track_caller]
fn labels(times: &str, settings: &str) -> String {
    periods(times, settings).unwrap().panel.unwrap().periods.join(" ")
}

#[test]
fn long_and_wide_panels_agree() {
    let layouts = [
        ("id,year,y\nb,2002,4\na,2001,1\nb,2001,2\na,2002,3\n", ""),
        ("id,name,2002,2001\na,Ann,3,1\nb,Bo,4,2\n", "value: y"),
        ("id,X2001,X2002\na,1,3\nb,2,4\n", "value: y"),
        ("id,x1,y_2001,y_2002,pm10_2001,pm10_2002\na,0,1,3,0,0\nb,0,2,4,0,0\n", ""),
        ("time,b,a\n2001,2,1\n2002,4,3\n", "value: y"),
        (",2001,2002\na,1,3\nb,2,4\n", "value: y, layout: period_columns"),
    ];
    for (text, settings) in layouts {
        let panel = panel(text, settings, "refuse").unwrap().panel.unwrap();
        assert_eq!(
            (panel.periods.join(" "), &panel.values["y"]),
            ("2001 2002".into(), &vec![1.0, 2.0, 3.0, 4.0])
        );
    }
}

#[test]
fn periods_are_put_in_order_and_gaps_kept() {
    assert_eq!(labels("10|9|12", ""), "9 10 11 12");
    assert_eq!(labels("wave 10|wave 9", ""), "9 10");
    assert_eq!(labels("2000|2005|2015", ""), "2000 2005 2010 2015");
    assert_eq!(labels("202312|202401", ""), "2023-12 2024-01");
    assert_eq!(labels("2023Q4|2024Q1|2024Q3", ""), "2023-Q4 2024-Q1 2024-Q2 2024-Q3");
    assert_eq!(labels("31/12/2023|31/01/2024|31/03/2024", ""), "2023-12-31 2024-01-31 2024-02-29 2024-03-31");
    assert_eq!(
        labels("2024-01-04|2024-01-05|2024-01-08", "consecutive: true"),
        "2024-01-04 2024-01-05 2024-01-08"
    );
    assert_eq!(labels("2024-01-04 23:00|2024-01-05 00:00", ""), "2024-01-04 23:00:00 2024-01-05 00:00:00");
    assert_refused(periods("1|3|6", ""), &["6 follows 3", "`consecutive: true`"]);
    assert_refused(periods("1|2|2000000000", ""), &["not evenly spaced"]);
    assert_refused(periods("1|2|spring", ""), &["p.csv:4:", "`spring`"]);
}

#[test]
fn day_and_month_are_never_guessed() {
    let times = "01/01/2024|01/02/2024";
    assert_refused(periods(times, ""), &["p.csv:3:", "2024-02-01 or 2024-01-02", "`dates: dmy`"]);
    assert_eq!(labels(times, "dates: mdy"), "2024-01-01 2024-01-02");
    assert_eq!(labels("1/12/24|1/13/24", ""), "2024-01-12 2024-01-13");
}

#[test]
fn a_range_selects_periods() {
    let times = "2024-01-30|2024-01-31|2024-02-01|2024-02-02|2025-06-01";
    assert_eq!(labels(times, "periods: {from: 2024-01-31, to: 2024-02}"), "2024-01-31 2024-02-01 2024-02-02");
    assert_refused(periods(times, "periods: {from: 2026}"), &["covers no period", "to 2025-06-01"]);
    let data = periods(times, "periods: {to: 2024}").unwrap();
    assert_eq!(settings::<Periods>("{from: Feb 2024}").select(data.panel().unwrap()).unwrap().span, 2..4);
}

#[test]
fn gaps_and_duplicates_are_named() {
    let text = "id,time,y\na,1,1\na,2,NA\nb,2,4\nc,1,\n";
    assert_refused(panel(text, "", "refuse"), &["4 gaps", "id `b` in period 1", "`missing: drop`"]);
    let data = panel(text, "", "drop").unwrap();
    assert_eq!(format!("{:?}", data.panel().unwrap().values["y"]), "[1.0, NaN, NaN, 4.0]");
    assert_noted(&data, "1 node (`c`)");
    assert_refused(panel("id,time,y\na,1,1\na,2,1\na,4,1\n", "", "refuse"), &["skips 1 period: `3`"]);
    assert_refused(panel("id,time,y\na,1,1\na,1.0,2\n", "", "drop"), &["p.csv:3:", "also on line 2"]);
}

#[test]
fn typed_files_keep_their_dates_and_ids() {
    for (name, time) in [("panel.xlsx", "date"), ("panel.parquet", "date"), ("panel.parquet", "stamp")] {
        let section = format!("{{panel: {{path: {name}, time: {time}}}, missing: drop}}");
        let data = load(&section, &[(name, fixture(name))], &["value"]).unwrap();
        let panel = data.panel().unwrap();
        assert_eq!([data.id(0), data.id(1)], ["#b", "007"]);
        assert_eq!(panel.periods, ["2024-01-31", "2024-02-01"]);
        assert_eq!(format!("{:?}", panel.values["value"]), "[NaN, 0.1, -4.0, 2.0]");
    }
}

#[test]
fn several_ranges_keep_their_distance() {
    let winter = "periods: [{to: 2005-02}, {from: 2005-05}]";
    for months in [vec![1, 2, 3, 4, 5, 6], vec![1, 2, 5, 6]] {
        let rows = String::from_iter(months.iter().map(|month| format!("a,2005-0{month},{month}\n")));
        let data = panel(&format!("id,time,y\n{rows}"), winter, "refuse").unwrap();
        assert_eq!(format!("{:?}", data.panel().unwrap().values["y"]), "[1.0, 2.0, NaN, NaN, 5.0, 6.0]");
        assert_eq!(data.warnings, [""; 0]);
    }
    assert_eq!(
        labels("2005-11|2005-12|2006-01", "periods: [{from: 2006}, {from: 2005-12, to: 2005-12}]"),
        "2005-12 2006-01"
    );
    assert_refused(periods("1|2|3", "periods: [{to: 1}, {from: 7}]"), &["a range that covers no period"]);

    let data = periods("1|2|3|4|5", "").unwrap();
    let selection = settings::<Periods>("[{from: 2, to: 2}, {from: 4}]").select(data.panel().unwrap());
    assert_eq!(selection.unwrap(), Selection { span: 1..5, kept: vec![true, false, true, true] });
}

#[test]
fn a_year_and_its_part_are_counted_as_such() {
    assert_eq!(labels("20103|20104|20111|20113", ""), "20103 20104 20111 20112 20113");
    assert_eq!(labels("2010.4|2011.1|2011.2", ""), "2010.4 2011.1 2011.2");
    assert_eq!(labels("2010.11|2010.12|2011.01", ""), "2010.11 2010.12 2011.01");
    assert_eq!(labels("2010.9|2010.10|2010.11", ""), "2010-09 2010-10 2010-11");
    assert_eq!(labels("201951|201952|202001", ""), "201951 201952 202001");
    assert_eq!(labels("2019364|2019365|2020001", ""), "2019364 2019365 2020001");
    assert_eq!(labels("2020w51|2020w52|2021w1", ""), "2020w51 2020w52 2021w01");
    assert_eq!(labels("2020-W52|2021-W01|2021-W02", ""), "2020-12-21 2020-12-28 2021-01-04 2021-01-11");
    assert_eq!(
        labels("FY2011-12|FY2012-13|FY2013-14|FY2014-15", "periods: {from: 2012/13}"),
        "2012/13 2013/14 2014/15"
    );
    assert_eq!(labels("20104|20111|20114|20121", "periods: {to: 2011}"), "20104 20111 20112 20113 20114");
    assert_eq!(labels("2010.75|2011|2011.25", ""), "2010.75 2011 2011.25");
    assert_warned(&periods("202051|202052|202101", "").unwrap(), &["no week 53 of 2020"]);
}

#[test]
fn skipped_periods_are_diagnosed_before_dropping_is_offered() {
    let cases = [("2024-01-04|2024-01-05|2024-01-08", "only weekdays"), ("201003|201004|201101", "codes")];
    for (times, cause) in cases {
        let rows = String::from_iter(times.split('|').map(|time| format!("a,{time},1\n")));
        let message = panel(&format!("id,time,y\n{rows}"), "", "refuse").unwrap_err().to_string();
        assert!(message.find(cause).unwrap() < message.find("`missing: drop`").unwrap(), "{message}");

        assert_warned(&periods(times, "").unwrap(), &[cause, "`consecutive: true`"]);
        for settled in ["consecutive: true", "consecutive: false"] {
            assert_eq!(periods(times, settled).unwrap().warnings, [""; 0]);
        }
    }

    let one_gap = panel("id,time,y\na,1,1\na,2,1\na,4,1\n", "", "refuse").unwrap_err().to_string();
    assert!(!one_gap.contains("consecutive"), "{one_gap}");
}

#[test]
fn a_panel_that_is_mostly_gaps_is_warned_of() {
    let text = "id,time,y\na,1,1\na,2,5\na,3,2\nb,2,4\nc,3,1\n";
    assert_warned(&panel(text, "", "drop").unwrap(), &["lacks 44% of its values", "`accept: [y]`"]);
    assert_eq!(panel(text, "accept: y", "drop").unwrap().warnings, [""; 0]);
}

#[test]
fn the_other_columns_of_a_wide_panel_are_named() {
    let text = "id,name,2001,2002,2003,2004 prelim,2003 (rank),Total\na,Ann,1,2,3,4,1,6\n";
    let data = panel(text, "value: y", "refuse").unwrap();
    assert_noted(
        &data,
        "Not used from p.csv by any step or model: `name`, `2004 prelim`, `2003 (rank)` and `Total`.",
    );
    assert_warned(&data, &["`2004 prelim` and `2003 (rank)`"]);

    let settled =
        panel(text, "value: y, ignore: 2003 (rank), steps: [rename: {2004: 2004 prelim}]", "refuse").unwrap();
    assert_eq!((settled.panel.unwrap().periods.len(), settled.warnings.len()), (4, 0));
}

#[test]
fn a_matrix_loses_no_column_to_ids_or_periods() {
    let values = |text, settings: &str| panel(text, &format!("value: y, {settings}"), "refuse").unwrap();
    let by_node = values("V1,V2,V3\n1,2,3\n4,5,6\n", "layout: period_columns");
    assert_eq!(by_node.panel.unwrap().values["y"], [1.0, 4.0, 2.0, 5.0, 3.0, 6.0]);

    let counts = "Bonn,Kiel\n4,1\n1,2\n9,0\n";
    assert_warned(&values(counts, "layout: node_columns"), &["`Bonn`, was taken for a node", "`time: none`"]);
    let settled = values(counts, "time: none");
    assert_eq!((settled.nodes(), settled.warnings.len()), (2, 0));
    assert_eq!(values("Jahr,Kiel\n2003,1\n2001,2\n2002,0\n", "layout: node_columns").nodes(), 1);
}

#[test]
fn a_panel_supplies_its_own_table() {
    let long = "id,time,y,east,north,kind\nb,1,1,0,0,u\na,1,2,1,0,r\nc,1,3,5,0,u\nb,2,4,0,0,u\na,2,5,,,\nc,2,6,5,0,u\n";
    let wide = "id,east,north,kind,y_1,y_2\nb,0,0,u,1,4\na,1,0,r,2,5\nc,5,0,u,3,6\n";
    let nearest =
        "{panel: p.csv, network: {coordinates: [east, north], neighbours: {kind: nearest, count: 1}}}";
    for text in [long, wide] {
        let data = load(nearest, &[("p.csv", text)], &["y", "kind"]).unwrap();
        assert_eq!([edges(&data), shown(&data, "kind")], ["a>b b>a c>a", "r u u"]);
        assert_eq!(Vec::from_iter(data.panel().unwrap().values.keys()), ["y"]);

        let files = [("p.csv", text), ("e.csv", "1,3\n3,2\n")];
        let by_row = load("{panel: p.csv, network: {path: e.csv, by_row: true}}", &files, &["y"]).unwrap();
        assert_eq!(edges(&by_row), "b>c c>a");
    }

    let moving = long.replace("c,2,6,5", "c,2,6,7");
    assert_refused(load(nearest, &[("p.csv", moving)], &["y"]), &["p.csv:7:", "`7` here and `5` on line 4"]);
}
