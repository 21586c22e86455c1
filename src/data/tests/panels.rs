use super::*;
use crate::data::PeriodRange;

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
    assert_eq!(settings::<PeriodRange>("{from: Feb 2024}").within(data.panel().unwrap()).unwrap(), 2..4);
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
